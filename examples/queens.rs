//! Places queens on a chessboard so that none attacks another, and counts the ways.

use cp::prelude::*;

model! {
    /// The queen of each row stands in `column[row]`.
    fn queens(n: usize) -> Board {
        var column: [0..n; n];
        all_different(&column);
        all_different((0..n).map(|row| column[row] + row));
        all_different((0..n).map(|row| column[row] - row));
    }
}

fn main() -> Result<(), cp::Error> {
    let problem = queens(8)?;
    if let Some(board) = problem.solve().solution() {
        for &queen in &board.column {
            println!("{}", (0..8).map(|column| if column == queen { " Q" } else { " ." }).collect::<String>());
        }
    }
    println!("{} solutions", problem.solver().learning(false).solutions().count());
    Ok(())
}

#[test]
fn has_the_known_numbers_of_solutions() {
    let counts: Vec<_> = (0..=8).map(|n| queens(n).unwrap().solver().solutions().count()).collect();
    assert_eq!(counts, [1, 1, 0, 0, 2, 10, 4, 40, 92]);
}
