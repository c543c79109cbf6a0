//! Solves a sudoku.

use cp::prelude::*;

#[rustfmt::skip]
const PUZZLE: [&str; 9] = [
    ".6...7.4.",
    "...1.2.39",
    "......5..",
    ".4......6",
    "..9...8..",
    "2.8....54",
    "8.3......",
    "...9....8",
    ".5.6...2.",
];

model! {
    /// In `clues`, anything but a digit is an empty cell.
    fn sudoku(clues: [&str; 9]) -> Grid {
        var cell: [[1..=9; 9]; 9];
        for (row, clues) in cell.iter().zip(clues) {
            for (cell, clue) in row.iter().zip(clues.chars()) {
                if let Some(digit) = clue.to_digit(10) {
                    cell == digit;
                }
            }
        }
        for i in 0..9 {
            all_different(&cell[i]);
            all_different(cell.iter().map(|row| row[i]));
            all_different((0..9).map(|k| cell[i / 3 * 3 + k / 3][i % 3 * 3 + k % 3]));
        }
    }
}

fn rows(grid: &Grid) -> Vec<String> {
    grid.cell.iter().map(|row| row.iter().map(i64::to_string).collect()).collect()
}

fn main() -> Result<(), cp::Error> {
    match sudoku(PUZZLE)?.solve().solution() {
        Some(grid) => println!("{}", rows(grid).join("\n")),
        None => println!("no solution"),
    }
    Ok(())
}

#[test]
fn has_one_solution() {
    let all: Vec<_> = sudoku(PUZZLE).unwrap().solver().solutions().map(|grid| rows(&grid).join(" ")).collect();
    assert_eq!(all, ["365897241 784152639 192346587 547283196 639514872 218769354 873421965 426935718 951678423"]);
}
