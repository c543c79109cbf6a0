//! Finds the shortest ruler on which no two pairs of marks are the same distance apart.

use cp::prelude::*;

model! {
    /// Needs at least three marks.
    fn golomb(n: usize) -> Ruler {
        var mark: [0..=n * n; n];
        mark[0] == 0;
        for pair in mark.windows(2) {
            pair[0] < pair[1];
        }
        all_different((0..n).flat_map(|j| (0..j).map(move |i| mark[j] - mark[i])));
        #[label("not also its mirror image")]
        mark[1] - mark[0] < mark[n - 1] - mark[n - 2];
        minimize mark[n - 1];
    }
}

fn main() -> Result<(), cp::Error> {
    let mut search = golomb(8)?.solver().solutions();
    for shorter in &mut search {
        println!("{:?}", shorter.mark);
    }
    println!("{:?}", search.outcome().status());
    Ok(())
}

#[test]
fn five_marks_need_length_eleven() {
    let outcome = golomb(5).unwrap().solve();
    assert_eq!(outcome.status(), Status::Optimal);
    assert!([[0, 1, 4, 9, 11], [0, 2, 7, 8, 11]].iter().any(|marks| outcome.solution().unwrap().mark == marks));
}
