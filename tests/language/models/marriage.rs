//! Stable marriage: no two people would both rather have each other.

use cp::prelude::*;

struct Person {
    /// The place of each possible partner on this person's list.
    rank: Vec<u8>,
}

model! {
    fn stable(men: &[Person], women: &[Person]) -> Matching {
        var wife, husband: [0..men.len(); men.len()];
        inverse(&wife, &husband);
        for m in 0..men.len() {
            let her_rank = &women[wife[m]].rank;
            for (other, rival) in men.iter().enumerate() {
                let she_prefers_him = her_rank[other] < her_rank[m];
                !(she_prefers_him && rival.rank[wife[m]] < rival.rank[wife[other]]);
            }
        }
    }
}

#[test]
fn a_latin_square_of_tastes_has_three_stable_matchings() {
    let people = |ranks: [[u8; 3]; 3]| ranks.map(|rank| Person { rank: rank.to_vec() });
    let (men, women) = (people([[0, 1, 2], [2, 0, 1], [1, 2, 0]]), people([[2, 0, 1], [1, 2, 0], [0, 1, 2]]));
    let matchings = crate::solutions(&stable(&men, &women).unwrap(), |matching| matching.wife);
    assert_eq!(matchings, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]);
}
