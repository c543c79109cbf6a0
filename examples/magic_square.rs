//! Arranges the numbers from 1 to n² so that each row, column and diagonal has the same sum.

use cp::prelude::*;

model! {
    fn magic_square(n: usize) -> Square {
        var cell: [[1..=n * n; n]; n];
        let total = n * (n * n + 1) / 2;
        all_different(cell.iter().flatten());
        for i in 0..n {
            sum(&cell[i]) == total;
            sum(cell.iter().map(|row| row[i])) == total;
        }
        sum((0..n).map(|i| cell[i][i])) == total;
        sum((0..n).map(|i| cell[i][n - 1 - i])) == total;
    }
}

fn main() -> Result<(), cp::Error> {
    if let Some(square) = magic_square(5)?.solve().solution() {
        for row in &square.cell {
            println!("{}", row.iter().map(|number| format!("{number:3}")).collect::<String>());
        }
    }
    Ok(())
}

#[test]
fn order_three_is_one_square_in_eight_positions() {
    let squares: Vec<_> = magic_square(3).unwrap().solver().solutions().map(|square| square.cell).collect();
    assert_eq!(squares.len(), 8);
    assert!(squares.contains(&vec![vec![2, 7, 6], vec![9, 5, 1], vec![4, 3, 8]]));
}
