//! Two models of SEND + MORE = MONEY.

use cp::prelude::*;
use cp::search::{Phase, Restarts, ValueChoice, VariableChoice};

use crate::table::Table;

#[derive(Clone, Copy)]
enum Addition {
    OneEquation,
    WithCarries,
}

model! {
    fn puzzle(addition: Addition) -> Puzzle {
        var letters: [0..=9; 8];
        let [s, e, n, d, m, o, r, y] = std::array::from_fn(|position| letters[position]);
        all_different_with(&letters, Consistency::Value);
        s != 0 && m != 0;
        match addition {
            Addition::OneEquation => {
                1000 * (s + m) + 100 * (e + o) + 10 * (n + r) + (d + e) == 10_000 * m + 1000 * o + 100 * n + 10 * e + y;
            }
            Addition::WithCarries => {
                var carry: [0..=1; 3];
                d + e == y + 10 * carry[0];
                carry[0] + n + r == e + 10 * carry[1];
                carry[1] + e + o == n + 10 * carry[2];
                carry[2] + s + m == o + 10 * m;
            }
        }
    }
}

/// What propagation alone leaves of each model, and the work to search all of the rest.
pub fn compare() -> Result<Table, cp::Error> {
    let mut table = Table::new(["model", "S", "E", "N", "D", "M", "O", "R", "Y", "nodes", "failures"]);
    for (name, addition) in [("one equation", Addition::OneEquation), ("with carries", Addition::WithCarries)] {
        let problem = puzzle(addition)?;
        let letters = &problem.variables().letters;
        let solver = || problem.solver().learning(false).restarts(Restarts::Never);
        let ranges = solver().propagate(|root| letters.iter().map(|x| range(root.min(x), root.max(x))).collect());
        let ranges: Vec<String> = ranges.expect("the puzzle has a solution");

        let mut search =
            solver().branch(Phase::new(letters, VariableChoice::InputOrder, ValueChoice::Min))?.solutions();
        search.count_rest();
        let work = [search.stats().nodes, search.stats().failures].map(|count| count.to_string());
        table.row(name, ranges.into_iter().chain(work));
    }
    Ok(table)
}

fn range(min: i64, max: i64) -> String {
    if min == max { min.to_string() } else { format!("{min}-{max}") }
}

#[test]
fn both_models_have_the_one_solution() {
    for addition in [Addition::OneEquation, Addition::WithCarries] {
        let all: Vec<_> = puzzle(addition).unwrap().solver().solutions().map(|found| found.letters).collect();
        assert_eq!(all, [[9, 5, 6, 7, 1, 0, 8, 2]]);
    }
}
