use cp::prelude::*;

#[test]
fn each_constraint_keeps_its_text_line_and_label() {
    let names = ["ann", "bob"];
    let first = line!();
    let problem = model! {
        var x: [0..=9; 2];
        x[0]+1 <=  x[1];
        #[label("people")]
        for i in 0..2 {
            #[label("{} is number {i}", names[i])]
            x[i] != -1;
        }
        if x[0] > 0 {
            sum(x.iter()
                .map(|v| v * 2)) // doubled
                >= 1_0;
        }
    };
    let problem = problem.unwrap();
    assert!(problem.model().origins().all(|origin| origin.file() == file!()));
    let origins: Vec<_> = problem.model().origins().map(|at| (at.line() - first, at.text(), at.label())).collect();
    let expected = [
        (3, "x[0]+1 <= x[1]", None),
        (7, "x[i] != -1", Some("people: ann is number 0")),
        (7, "x[i] != -1", Some("people: bob is number 1")),
        (10, "sum(x.iter().map(|v| v * 2)) >= 1_0", None),
    ];
    assert_eq!(origins, expected);
}
