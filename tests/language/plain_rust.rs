//! Code with no unknown in it keeps its types, its inference, its borrows and its order of evaluation.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::time::Duration;

use cp::prelude::*;

/// Runs the statements as Rust and in a model, and compares what their last expressions give.
macro_rules! unchanged {
    ({ $($code:tt)* }) => {{
        let expected = format!("{:?}", { $($code)* });
        let found;
        let problem = model! {
            let value = { $($code)* };
            found = format!("{value:?}");
        };
        assert_eq!(problem.unwrap().solve().status(), Status::Feasible);
        assert_eq!(found, expected);
    }};
}

#[test]
fn untyped_integers() {
    unchanged!({
        let job = [(1, 2_u32), (3, 4)];
        (1..2).map(|k| job[k - 1].1.pow(2)).collect::<Vec<_>>()
    });
    unchanged!({ (0..9).filter(|i| i % 2 == 0 && *i > 2).map(|i| -i * i + (1 << i)).sum::<i64>() });
    unchanged!({
        let n = 200;
        let byte: u8 = if n > 5 { n + 55 } else { 0 };
        (byte, !byte & 1 | 2, byte as i8, [byte, 1])
    });
    unchanged!({
        let mut k = 0;
        k += 1;
        let mut big = 1;
        big *= 5_000_000_000_u64;
        ([5, 6][k], big, 3.max(k))
    });
    unchanged!({
        let total: usize = [1, 2].iter().sum();
        let n: u8 = "7".parse().unwrap();
        (total, u32::from(n) + 1)
    });
}

#[test]
fn closures_without_annotations() {
    unchanged!({
        let (n, v) = (3_usize, vec![4, 5, 6, 7]);
        let cell = |r, c| r * n + c;
        let get = |i| v[i] + 1;
        get(cell(1_usize, 0))
    });
    unchanged!({
        let mut last = None;
        let mut rises = 0;
        for v in [1, 3, 2] {
            if let Some(p) = last {
                if p < v {
                    rises += 1;
                }
            }
            last = Some(v);
        }
        rises
    });
    unchanged!({
        let rows: Vec<Vec<_>> = (0..2).map(|i| (0..2).map(|j| i + j).collect()).collect();
        rows
    });
    unchanged!({
        let rows = [vec![1, 2], vec![3]];
        rows.iter().map(|row| &row[row.len() - 1]).copied().collect::<Vec<_>>()
    });
}

#[test]
fn other_types() {
    unchanged!({
        let name = String::from("night");
        (name == "night", &name != "day", name[1..] < *"j", name.clone() + "s", name)
    });
    unchanged!({
        let mut text = String::new();
        text += "a";
        text += &1.5_f64.max(2.0).to_string();
        (text.contains(&text), text)
    });
    unchanged!({
        let second = Duration::from_secs(1);
        ((second * 3 - second).max(second), 0.5 * 3.0 / 2_f32, 'a' as u32 + 1)
    });
    unchanged!({
        let (a, b) = (HashSet::from([1, 2]), HashSet::from([2]));
        let k = 2;
        (&a - &b, &a & &b, a.contains(&k), a == b)
    });
    unchanged!({
        let (v, k) = (vec![Some(1), None], 1);
        (v[k] == None, v[k - 1] > v[k], (k, 2) < (1, 3), k.cmp(&2_usize))
    });
    unchanged!({
        #[derive(Debug, Clone, Copy, PartialEq)]
        enum Shift {
            Day,
            Night,
        }
        let k = 1;
        let all = [Shift::Day, Shift::Night];
        (all[k] as usize, if k > 0 { Shift::Day } else { all[k] })
    });
}

#[test]
fn places() {
    unchanged!({
        let (mut grid, i) = (vec![vec![1]; 2], 1);
        grid[i].push(2);
        grid[i][i] += grid[0][0];
        grid[i - 1][0] = 9;
        let row = &mut grid[i];
        row[0] <<= 2;
        grid
    });
    unchanged!({
        let (mut ages, name) = (HashMap::new(), "ann");
        ages.insert(name, 3);
        *ages.entry(name).or_insert(0) += 1;
        ages[name] + ages[&name]
    });
    unchanged!({
        let (names, i) = ([(String::from("a"), 1)], 0);
        let (_, n) = names[i];
        let name = &names[i].0;
        (name.len() + n, names[i].0 == "a")
    });
}

#[test]
fn branches_move_coerce_and_initialise() {
    unchanged!({
        let (text, flag) = (String::from("ab"), true);
        let size = |s: String| s.len();
        if flag { size(text) } else { size(text) + 1 }
    });
    unchanged!({
        let (text, flag) = (String::from("ab"), true);
        if flag {
            drop(text);
        } else {
            drop(text + "c");
        }
    });
    unchanged!({
        let (flag, late);
        flag = 1 > 2;
        if flag {
            late = 1;
        } else {
            late = 2;
        }
        late
    });
    unchanged!({
        let (v, a, flag) = (&vec![1], &[2, 3][..], false);
        let picked = if flag { a } else { v };
        picked.len()
    });
    unchanged!({
        let flag = true;
        let shown: Box<dyn Display> = if flag { Box::new(1) } else { Box::new("a") };
        shown.to_string()
    });
    unchanged!({
        let cell = RefCell::new(1);
        if *cell.borrow() > 0 {
            cell.replace(2);
        }
        let Some(n) = Some(cell.take()) else { panic!() };
        n
    });
    unchanged!({
        let v = Some(3);
        if let Some(n) = v
            && n > 2
        {
            n
        } else {
            0
        }
    });
    unchanged!({
        let mut n = 0;
        loop {
            n += 2;
            if n > 5 {
                break n * 2;
            }
        }
    });
}

#[test]
fn evaluation_order() {
    unchanged!({
        let mut v = [1];
        let i = 0;
        let total =
            v[i] + {
                v[i] += 1;
                0
            } + v[i] * v[i];
        (total, (0..9).all(|k| v[k] < 2))
    });
    unchanged!({
        let d = [5, 1];
        (0..2).filter(|&i| i > 0 && d[i - 1] > 3 || i == 9 && d[i] == 0).count()
    });
    unchanged!({
        let log = RefCell::new(vec![]);
        let f = |n: usize| {
            log.borrow_mut().push(n);
            n
        };
        let _ = (f(1) + f(2) * f(3) < f(4), [[0; 2]; 2][f(0)][f(1)], [f(7), 1, f(8)]);
        log.take()
    });
}

#[test]
fn what_a_collection_returns_is_not_a_constraint() {
    unchanged!({
        let mut seen = HashSet::new();
        seen.insert(1);
        seen.insert(1);
        seen.remove(&2);
        let mut v = vec![1];
        v.pop();
        (seen, v)
    });
}

#[test]
fn the_escape_passes_rust_through() {
    let problem = model! {
        var x: 0..=9;
        rust! {
            fn is_even(n: &u8) -> bool { n % 2 == 0 }
            let mut least = 0;
            is_even(&1);
            least += 3;
        }
        x >= least && x < rust!(5_u8.max("4".parse().unwrap()));
        rust!(x.ne(4));
    };
    assert_eq!(crate::solutions(&problem.unwrap(), |s| s.x), [3]);
}

#[test]
fn the_question_mark_leaves_the_enclosing_function() {
    fn least(text: &str) -> Result<i64, Box<dyn std::error::Error>> {
        let problem = model! { var x: 0..=9; #[label("least")] x >= text.parse::<u8>()?; minimize x; }?;
        Ok(problem.solve().into_solution().ok_or("none")?.x)
    }
    assert!(least("four").is_err());
    assert_eq!(least("4").unwrap(), 4);
}

#[test]
fn an_index_keeps_its_type() {
    struct Ring([u8; 3]);
    impl std::ops::Index<i32> for Ring {
        type Output = u8;

        fn index(&self, place: i32) -> &u8 {
            &self.0[place.rem_euclid(3) as usize]
        }
    }
    unchanged!({
        let (v, i, j, k) = (vec![vec![1], vec![2]], 1, 0, 1);
        (v[i][0], &v[j], v[k].len(), [size_of_val(&i), size_of_val(&j), size_of_val(&k)]).3
    });
    unchanged!({
        let (ring, back, typed) = (Ring([1, 2, 3]), -1, -2_i32);
        (ring[back], *&ring[typed], ring[typed].count_ones())
    });
    unchanged!({
        let (by_number, key) = (HashMap::from([(-5_i64, vec![1])]), -5_i64);
        (by_number[&key][0], by_number[&key].iter().count())
    });
}

#[test]
fn a_borrowed_element_lasts_as_long_as_in_rust() {
    const NAMES: [[&str; 2]; 2] = [["a", "b"], ["c", "d"]];
    unchanged!({
        let (i, make) = (1, || vec![String::from("a"), String::from("b")]);
        let constant = &NAMES[i];
        let inner = &NAMES[0][i];
        let temporary = &make()[i];
        format!("{constant:?} {inner} {temporary}")
    });
    unchanged!({
        let (cells, i) = ([1, 2], 0);
        let kept;
        {
            let rows = vec![&cells[..]];
            kept = &rows[i][i + 1];
        }
        *kept
    });
    unchanged!({
        let mut grids = vec![vec![vec![1, 2]]];
        let first: Vec<_> = grids.iter_mut().flat_map(|grid| grid[grid.len() - 1].iter()).copied().collect();
        first
    });
    unchanged!({
        let (v, mut calls) = (vec![vec![1], vec![2]], 0);
        let mut next = || {
            calls += 1;
            calls
        };
        (v[next()].to_vec(), calls)
    });
}

#[test]
fn filters_totals_and_lookups() {
    unchanged!({
        let (mut seen, mut pairs) = (Vec::new(), Vec::new());
        for k in [3_u8, 1, 3] {
            if !seen.contains(&k) && !pairs.contains(&(k, k)) {
                seen.push(k);
                pairs.push((k, 0));
            }
        }
        (seen, pairs, ["a"].contains(&"a"), (0.0..1.0).contains(&0.5), [true].contains(&false))
    });
    unchanged!({
        let log = RefCell::new(vec![]);
        let note = |n: u64| log.borrow_mut().push(n);
        let total: Duration = (1..5)
            .filter(|&n| {
                note(n);
                n % 2 == 0
            })
            .map(|n| {
                note(10 * n);
                Duration::from_secs(n)
            })
            .sum();
        (total, log.take())
    });
    unchanged!({
        let words = ["b", "aa", "c"];
        let short: usize = words.iter().filter(|word| word.len() == 1).count();
        let wrapped: u8 = 200 + 50;
        (short.pow(2), size_of_val(&wrapped), words.iter().copied().max(), (1..4).map(|k| (k, -k)).min())
    });
    unchanged!({
        let (k, second) = (&3_u8, Duration::from_secs(1));
        (
            matches!(k, 1..=3),
            matches!(*k, 0 | 4..),
            matches!(Some(k), Some(3)),
            (second * 9).clamp(second, second * 2),
            (*k).clamp(4, 5),
        )
    });
}
