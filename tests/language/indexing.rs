use std::collections::{HashMap, VecDeque};

use cp::prelude::*;

use crate::means;

fn at<T: Copy>(cells: &[T], index: i64) -> Option<T> {
    cells.get(usize::try_from(index).ok()?).copied()
}

#[test]
fn any_sequence_of_constants() {
    let cells = [3_u8, 0, 2];
    let (vec, slice, deque, boxed) = (cells.to_vec(), &cells[..], VecDeque::from(cells), Box::<[u8]>::from(cells));
    means!(
        |x, y| {
            cells[x] == y && vec[&x] == y && slice[x as usize] == y && deque[x] == y && boxed[x] == y;
        },
        at(&cells, x).map(i64::from) == Some(y)
    );
    means!(
        |x, y| {
            !([1, 2, 3][x - y] > 1);
        },
        at(&[1, 2, 3], x - y).is_none_or(|cell| cell <= 1)
    );
    means!(
        |x, y| {
            cells[1..][x] == y;
        },
        at(&[0, 2], x) == Some(y)
    );
}

#[test]
fn unknown_cells() {
    means!(
        |x, y| {
            [y, 1, x * y][x] == 1;
        },
        at(&[y, 1, x * y], x) == Some(1)
    );
    means!(
        |x, y| {
            [4 / y, 1][x] == 1;
        },
        x == 1 || x == 0 && y >= 3
    );
    let next = [1, 2, 0];
    means!(
        |x, y| {
            next[x] * y + next[x] * next[x] == next[x] && next[y].is_in(1..3);
        },
        [(0, 0), (2, 0), (2, 1)].contains(&(x, y))
    );
    means!(
        |x, y| {
            next[next[x]] == y;
        },
        at(&next, x).and_then(|x| at(&next, x)) == Some(y)
    );
}

#[test]
fn booleans() {
    let open = vec![true, false, true];
    means!(
        |x, y| {
            open[x] && !open[y];
        },
        at(&open, x) == Some(true) && at(&open, y) != Some(true)
    );
    means!(
        |x, y| {
            [y > 0, y < 0, true][x];
        },
        at(&[y > 0, y < 0, true], x) == Some(true)
    );
}

#[test]
fn any_mix_of_known_and_unknown_indices_on_ragged_rows() {
    let rows = vec![vec![1, 2, 3], vec![], vec![4], vec![2, 2]];
    let cell = |i: i64, j: i64| at(rows.get(usize::try_from(i).ok()?)?, j);
    means!(
        |x, y| {
            rows[x][y] >= 2;
        },
        cell(x, y) >= Some(2)
    );
    for k in 0..4 {
        means!(
            |x, y| {
                rows[k][x] == y;
            },
            cell(k as i64, x) == Some(y)
        );
        means!(
            |x, y| {
                rows[x][k] == y;
            },
            cell(x, k as i64) == Some(y)
        );
    }
    let cube = [[[1, 2], [3, 4]], [[5, 6], [7, 8]]];
    means!(
        |x, y| {
            cube[x][1][y] % 3 == 1;
        },
        [(0, 1), (1, 0)].contains(&(x, y))
    );
}

#[test]
fn fields_after_an_unknown_index() {
    struct Item {
        size: (u32, u32),
        prices: Vec<i32>,
    }
    let items = [Item { size: (1, 2), prices: vec![5] }, Item { size: (3, 4), prices: vec![6, 7] }];
    let by_name = HashMap::from([("all", &items)]);
    means!(
        |x, y| {
            items[x].size.1 == y;
        },
        [(0, 2), (1, 4)].contains(&(x, y))
    );
    means!(
        |x, y| {
            by_name["all"][x].prices[y] != 6;
        },
        [(0, 0), (1, 1)].contains(&(x, y))
    );
}

#[test]
fn arrays_of_unknowns() {
    let problem = model! {
        var grid: [[0..=1; 2]; 2];
        var lit: [bool; 2];
        var i, j: 0..2;
        grid[i][j] == 1 && sum(grid.iter().flatten()) == 1;
        lit[i] && count(&lit) == 1;
    };
    let found = crate::solutions(&problem.unwrap(), |s| (s.i, s.j, s.grid.concat(), s.lit));
    let expected =
        (0..4).map(|k| (k / 2, k % 2, (0..4).map(|cell| i64::from(cell == k)).collect(), vec![k < 2, k >= 2]));
    assert_eq!(found, expected.collect::<Vec<(_, _, Vec<_>, _)>>());
}
