//! CSPLib 30: spread courses over terms, after their prerequisites, so that the heaviest term is light.

use std::collections::HashMap;

use cp::prelude::*;

struct Course {
    name: String,
    credits: u8,
    after: Vec<String>,
}

model! {
    fn balance(courses: &[Course], terms: usize) -> Curriculum {
        var term: [0..terms; courses.len()];
        let term_of: HashMap<&str, IntVar> =
            courses.iter().map(|course| course.name.as_str()).zip(term.iter().copied()).collect();
        for course in courses {
            for earlier in &course.after {
                #[label("{earlier} before {}", course.name)]
                term_of[earlier.as_str()] < term_of[course.name.as_str()];
            }
        }
        let load: Vec<_> = (0..terms)
            .map(|t| courses.iter().zip(&term).filter(|(_, term)| **term == t).map(|(course, _)| course.credits).sum::<u8>())
            .collect();
        minimize load.iter().max().unwrap();
    }
}

#[test]
fn the_heaviest_term_is_the_lightest_that_any_plan_has() {
    let data: [(&str, u8, &[&str]); 6] = [
        ("algebra", 6, &[]),
        ("calculus", 5, &["algebra"]),
        ("logic", 4, &[]),
        ("physics", 7, &["calculus"]),
        ("proofs", 3, &["logic", "calculus"]),
        ("writing", 2, &[]),
    ];
    let courses = data.map(|(name, credits, after)| Course {
        name: name.into(),
        credits,
        after: after.iter().map(|name| name.to_string()).collect(),
    });
    // Physics and proofs must share the last term.
    assert_eq!(balance(&courses, 3).unwrap().solve().objective().unwrap().value(), Some(10));
    assert_eq!(balance(&courses, 2).unwrap().solve().status(), Status::Infeasible);
}
