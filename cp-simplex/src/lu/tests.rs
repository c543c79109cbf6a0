use super::{Elimination, Lu};
use crate::matrix::Matrix;
use crate::shifts::Random;
use crate::sparse::Sparse;

fn random_matrix(random: &mut Random, rows: usize, columns: usize, density: f64) -> Matrix {
    let mut matrix = Matrix::default();
    (0..columns).for_each(|_| matrix.add_column());
    for _ in 0..rows {
        let mut term = |column| (random.share() < density).then(|| (column, [-1.0, 1.0, 2.0][random.below(3)]));
        matrix.add_row(&(0..columns).filter_map(&mut term).collect::<Vec<_>>());
    }
    matrix
}

fn column(matrix: &Matrix, variable: usize) -> Sparse {
    let mut column = Sparse::default();
    column.reset(matrix.rows());
    matrix.add_to(&mut column, variable, 1.0);
    column
}

/// Multiplies the results of both solves by the dense basis.
fn check_solves(matrix: &Matrix, basic: &[u32], lu: &mut Lu, target: &Sparse) {
    let dense: Vec<Vec<f64>> = basic.iter().map(|&variable| column(matrix, variable as usize).values).collect();
    let (mut right, mut left) = (target.clone(), target.clone());
    lu.ftran(&mut right);
    lu.btran(&mut left);
    for (index, expected) in target.values.iter().enumerate() {
        let by_columns: f64 = right.iter().map(|(position, value)| dense[position][index] * value).sum();
        let by_rows: f64 = left.iter().map(|(row, value)| dense[index][row] * value).sum();
        assert!((by_columns - expected).abs() < 1e-7 && (by_rows - expected).abs() < 1e-7);
    }
}

#[test]
fn solves_agree_with_the_dense_basis_through_repairs_and_updates() {
    let (mut random, mut elimination, mut lu) = (Random::default(), Elimination::default(), Lu::default());
    let mut updates = 0;
    for case in 0..120 {
        let rows = 1 + random.below(if case % 4 == 0 { 200 } else { 20 });
        let (columns, density) = (2 * rows, (1.0 + 3.0 * random.share()) / rows as f64);
        let matrix = random_matrix(&mut random, rows, columns, density);
        // Too few, too many or dependent.
        let mut basic: Vec<u32> = (0..(columns + rows) as u32).filter(|_| random.share() < 0.35).collect();
        elimination.factorise(&matrix, &mut basic, &mut lu);
        assert_eq!(basic.len(), rows);
        for _ in 0..20 {
            let entering = random.below(columns + rows);
            let mut vector = column(&matrix, entering);
            check_solves(&matrix, &basic, &mut lu, &vector);
            lu.ftran_entering(&mut vector);
            let Some((position, pivot)) = vector.iter().find(|entry| entry.1.abs() > 0.3) else { continue };
            lu.btran_leaving(position, &mut vector);
            lu.update(position, pivot);
            basic[position] = entering as u32;
            updates += 1;
        }
    }
    assert!(updates > 1000);
}

#[test]
fn a_slack_replaces_only_the_dependent_column() {
    let mut matrix = Matrix::default();
    (0..3).for_each(|_| matrix.add_column());
    for terms in [[(0, 1.0), (1, 1.0)], [(1, 1.0), (2, 1.0)], [(0, 1.0), (2, -1.0)]] {
        matrix.add_row(&terms);
    }
    let mut basic = vec![0, 1, 2];
    Elimination::default().factorise(&matrix, &mut basic, &mut Lu::default());
    assert_eq!(basic.iter().filter(|variable| **variable < 3).count(), 2);
}
