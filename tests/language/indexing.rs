use std::collections::{BTreeMap, HashMap, VecDeque};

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

#[test]
fn a_known_index_may_be_of_any_integer_type() {
    let (cells, row, column, last) = (vec![vec![1, 2], vec![3, 4]], 1_i64, &0_u8, -1_i32);
    means!(
        |x, y| {
            x == cells[row][column] && y == sum(&cells[last + 1]) - cells[row].len();
        },
        x == 3 && y == 1
    );
    means!(
        |x, y| {
            let mut load = [0 as IntVar; 2];
            load[row] += x;
            load[column] = y;
            load[1] > load[0];
        },
        x > y
    );
    means!(
        |x, y| {
            cells[x][row] == y;
        },
        [(0, 2), (1, 4)].contains(&(x, y))
    );
    means!(
        |x, y| {
            !(cells[x][last] == y);
        },
        true
    );
}

#[test]
#[should_panic = "index out of bounds: the index is -1"]
fn a_negative_known_index_is_out_of_bounds() {
    let before = -1_i64;
    _ = model! { var x: [0..3; 3]; x[before] == 0; };
}

#[test]
fn a_closure_without_types_may_take_an_unknown_index() {
    let cells = [[1, 2], [3, 4]];
    means!(
        |x, y| {
            let cell = |j| cells[1][j];
            cell(y) == 3 && x == 1;
        },
        (x, y) == (1, 0)
    );
}

#[test]
fn an_unknown_selects_a_row() {
    const ROWS: [[i64; 3]; 3] = [[1, 2, 0], [0, 0, -1], [2, 1, 1]];
    let (vecs, total) = (ROWS.map(Vec::from), |x| at(&ROWS, x).map(|row| row.iter().sum::<i64>()));
    let slices: Vec<&[i64]> = vecs.iter().map(|row| &row[..]).collect();
    means!(
        |x, y| {
            sum(ROWS[x]) == y && sum(&vecs[x]) == y && slices[x].iter().sum::<i64>() == y;
        },
        total(x) == Some(y)
    );
    means!(
        |x, y| {
            !(sum(&vecs[x]) == y);
        },
        total(x) != Some(y)
    );
    means!(
        |x, y| {
            let row = &ROWS[x];
            all_different(row) && row[y] > 0;
        },
        x == 0 && (y == 0 || y == 1)
    );
    means!(
        |x, y| {
            vecs[x][1..].contains(&y);
        },
        at(&ROWS, x).is_some_and(|row| row[1..].contains(&y))
    );
    means!(
        |x, y| {
            let rows = [[y, 2], [0, y]];
            increasing(&rows[x]);
        },
        x == 0 && y <= 2 || x == 1 && y >= 0
    );
    let cube = [[[1, 2], [3, 4]], [[5, 6], [7, 8]]];
    means!(
        |x, y| {
            sum(&cube[x][y]) == 11;
        },
        (x, y) == (1, 0)
    );
    means!(
        |x, y| {
            sum(cube[x].iter().flatten()) == 22 + y;
        },
        (x, y) == (1, 4)
    );
}

#[test]
fn rows_that_an_unknown_selects_need_one_length() {
    for (rows, fault) in [(vec![vec![1], vec![2, 3]], "not from 1 to 2"), (vec![vec![]; 2], "no row has an element")] {
        let error = model! { var x: 0..2; #[label("total")] sum(&rows[x]) > 0; }.unwrap_err().to_string();
        for part in [fault, "rows[x]", "total", file!()] {
            assert!(error.contains(part), "{error}");
        }
    }
}

#[test]
fn an_unknown_is_a_key_of_a_map() {
    for keys in [vec![], vec![-1], vec![0, 1, 2], vec![-2, -1, 0], vec![-3, 0, 1, 4, 1 << 50]] {
        let hashed: HashMap<i64, i64> = keys.iter().map(|&key| (key, key % 3)).collect();
        let sorted: BTreeMap<_, _> = hashed.iter().map(|(&key, &value)| (key, (value, [value, 1]))).collect();
        means!(
            |x, y| {
                hashed[&x] == y && sorted[&x].0 == y;
            },
            hashed.get(&x) == Some(&y)
        );
        means!(
            |x, y| {
                !(hashed[&(4 / x)] == y);
            },
            x == 0 || hashed.get(&(4 / x)) != Some(&y)
        );
    }
    let maps = [HashMap::from([(1_u8, true), (3, false)]), HashMap::from([(2, true)])];
    means!(
        |x, y| {
            maps[x][&y];
        },
        [(0, 1), (1, 2)].contains(&(x, y))
    );
}
