//! The models that several tests look at.

use cp::prelude::*;

/// Text that would break a page, or be taken for a slot of it, if it were not escaped.
pub const MARKUP: &str = "</script><b>bold</b><!-- \"\\ /* DATA */ <img src=x onerror=alert(1)>";

model! {
    pub fn queens(n: usize) -> Board {
        var q: [0..n; n];
        all_different(&q);
        all_different((0..n).map(|i| q[i] + i));
        all_different((0..n).map(|i| q[i] - i));
    }

    pub fn golomb(n: usize) -> Ruler {
        var mark: [0..=n * n; n];
        mark[0] == 0;
        for i in 1..n {
            mark[i - 1] < mark[i];
        }
        #[label("distances")]
        all_different((0..n).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| mark[j] - mark[i]));
        minimize mark[n - 1];
    }

    /// One pigeon more than there are holes, and a constraint that has no part in that.
    pub fn pigeons(holes: usize, label: &str) -> Loft {
        var hole: [0..holes; holes + 1];
        var feed, water: 0..=9;
        feed + water == 9;
        for a in 0..=holes {
            for b in 0..a {
                #[label("{label}")]
                hole[a] != hole[b];
            }
        }
    }
}

/// `solver` with turns so short that every subsolver has some on a small model.
pub fn eager<S: cp::FromSolution>(solver: cp::Solver<S>) -> cp::Solver<S> {
    let small = [("turn_work", 2000), ("stall_failures", 5), ("plain_head_start", 0), ("plain_late_turns", 0)];
    let finders =
        [("local_head_start", 0), ("subproblem_head_start", 0), ("finder_first_turn", 2000), ("finder_hope_work", 0)];
    small.into_iter().chain(finders).fold(solver, |solver, (name, value)| solver.param(name, value).unwrap())
}
