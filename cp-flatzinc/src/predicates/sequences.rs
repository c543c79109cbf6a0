//! The global constraints on differences, counts, tables, automata and permutations.
//!
//! The library flattens matrices row by row. MiniZinc numbers states from 1, and its state 0 rejects.

use std::rc::Rc;

use cp_engine::BoolExpr;
use cp_engine::constraints::{self as global, Amount, Automaton, Consistency, Mdd};

use super::{Arguments, Predicate, relation, require_length};
use crate::error::Checked;
use crate::value::IntSet;

pub const PREDICATES: &[Predicate] = &[
    relation("fzn_alldifferent_except", 2, all_different_except),
    relation("fzn_global_cardinality", 3, |a| cardinality(a, a.ints(2)?, false)),
    relation("fzn_global_cardinality_closed", 3, |a| cardinality(a, a.ints(2)?, true)),
    relation("fzn_global_cardinality_low_up", 4, |a| cardinality(a, ranges(a)?, false)),
    relation("fzn_global_cardinality_low_up_closed", 4, |a| cardinality(a, ranges(a)?, true)),
    relation("cp_table", 2, table),
    relation("cp_regular", 6, |a| Ok(global::regular(a.ints(0)?, &deterministic(a)?))),
    relation("cp_regular_nfa", 6, nondeterministic),
    relation("cp_cost_regular", 8, cost_regular),
    relation("cp_mdd", 5, mdd),
    relation("cp_inverse", 4, inverse),
];

/// The most members of sets that are listed for one constraint.
const MAX_MEMBERS: usize = 10_000_000;

fn listed<T>(members: impl Iterator<Item = T>) -> Checked<Vec<T>> {
    let members: Vec<T> = members.take(MAX_MEMBERS + 1).collect();
    if members.len() > MAX_MEMBERS { Err(format!("its sets have over {MAX_MEMBERS} members")) } else { Ok(members) }
}

fn members(a: &Arguments, position: usize) -> Checked<Vec<i64>> {
    listed(a.get::<Rc<IntSet>>(position)?.members())
}

fn all_different_except(a: &Arguments) -> Checked<BoolExpr> {
    let (xs, except) = (a.ints(0)?, members(a, 1)?);
    Ok(match a.consistency() {
        Some(level) => global::all_different_except_with(xs, except, level),
        None => global::all_different_except(xs, except),
    })
}

fn ranges(a: &Arguments) -> Checked<Vec<impl Amount + use<>>> {
    let lows: Vec<i64> = a.get(2)?;
    let highs: Vec<i64> = require_length(3, a.get(3)?, lows.len())?;
    // A count is small, so a bound beyond the engine's range means the same as one at its edge.
    let clamped = |bound: i64| bound.clamp(-1, u32::MAX.into());
    Ok(lows.into_iter().zip(highs).map(|(low, high)| clamped(low)..=clamped(high)).collect())
}

fn cardinality(a: &Arguments, amounts: Vec<impl Amount>, closed: bool) -> Checked<BoolExpr> {
    let (xs, values) = (a.ints(0)?, a.get::<Vec<i64>>(1)?);
    Ok(match (a.consistency(), closed) {
        (Some(level), false) => global::global_cardinality_with(xs, values, amounts, level),
        (Some(level), true) => global::global_cardinality_closed_with(xs, values, amounts, level),
        (None, false) => global::global_cardinality(xs, values, amounts),
        (None, true) => global::global_cardinality_closed(xs, values, amounts),
    })
}

fn table(a: &Arguments) -> Checked<BoolExpr> {
    let (xs, cells) = (a.ints(0)?, a.get::<Vec<i64>>(1)?);
    let width = xs.len();
    if width == 0 {
        return Err("a table needs at least one variable".into());
    }
    Ok(global::table(xs, cells.chunks(width)))
}

/// The matrix of an automaton has a row for each state, and a column for each symbol from the first.
struct Matrix {
    states: usize,
    symbols: usize,
    first_symbol: i128,
}

impl Matrix {
    /// Reads the number of states and the first symbol, for a matrix of `cells` elements.
    fn new(a: &Arguments, cells: usize) -> Checked<Matrix> {
        let states =
            usize::try_from(a.get::<i64>(1)?).ok().filter(|states| *states > 0 && cells.is_multiple_of(*states));
        let states = states.ok_or("the transitions do not fit the number of states")?;
        Ok(Matrix { states, symbols: cells / states, first_symbol: a.get::<i64>(2)?.into() })
    }

    /// The automaton with a transition for each index of a cell and next state. It keeps MiniZinc's numbers.
    fn automaton(&self, a: &Arguments, moves: impl Iterator<Item = (usize, i64)>) -> Checked<Automaton> {
        let placed = moves.map(|(at, to)| (at / self.symbols + 1, self.first_symbol + (at % self.symbols) as i128, to));
        Ok(Automaton::new(self.states + 1, a.get::<i64>(4)?, members(a, 5)?, listed(placed.filter(|it| it.2 != 0))?))
    }
}

fn deterministic(a: &Arguments) -> Checked<Automaton> {
    let next: Vec<i64> = a.get(3)?;
    Matrix::new(a, next.len())?.automaton(a, next.into_iter().enumerate())
}

fn nondeterministic(a: &Arguments) -> Checked<BoolExpr> {
    let next: Vec<Rc<IntSet>> = a.get(3)?;
    let moves = next.iter().enumerate().flat_map(|(at, states)| states.members().map(move |to| (at, to)));
    Ok(global::regular(a.ints(0)?, &Matrix::new(a, next.len())?.automaton(a, moves)?))
}

fn cost_regular(a: &Arguments) -> Checked<BoolExpr> {
    let cells = a.with(3, |next| Ok(next.elements()?.len()))?;
    let (matrix, costs): (_, Vec<i64>) = (Matrix::new(a, cells)?, require_length(6, a.get(6)?, cells)?);
    let cost = |step: global::Transition| {
        costs[(step.state - 1) * matrix.symbols + (i128::from(step.symbol) - matrix.first_symbol) as usize]
    };
    Ok(global::cost_regular(a.ints(0)?, &deterministic(a)?, cost, a.int(7)?))
}

/// MiniZinc's root is node 1, and its end is node 0.
fn mdd(a: &Arguments) -> Checked<BoolExpr> {
    let (end, from) = (i128::from(a.get::<i64>(1)?), a.get::<Vec<i64>>(2)?);
    let labels: Vec<Rc<IntSet>> = require_length(3, a.get(3)?, from.len())?;
    let to: Vec<i64> = require_length(4, a.get(4)?, from.len())?;
    let node = |number: i64| if number == 0 { end } else { i128::from(number) - 1 };
    let edges = from.iter().zip(&labels).zip(&to);
    let edges = edges.flat_map(|((from, label), to)| label.members().map(|value| (node(*from), value, node(*to))));
    Ok(global::mdd(a.ints(0)?, &Mdd::new(end + 1, listed(edges)?)))
}

/// Each list comes with its first index, which is the other's least value.
fn inverse(a: &Arguments) -> Checked<BoolExpr> {
    Ok(global::inverse_with(a.indices(0, 3)?, a.indices(2, 1)?, a.consistency().unwrap_or(Consistency::Value)))
}

#[test]
fn each_predicate_has_the_solutions_that_it_should() {
    crate::testing::check_calls(
        PREDICATES.len(),
        &[
            ("fzn_alldifferent_except([x, y, z, 2], {1})", "111 113 131 311"),
            ("fzn_global_cardinality([x, y, 3], [1], [z])", "121 131 211 311 112"),
            ("fzn_global_cardinality_closed([x, y], [1, 2], [z, z])", "121 211"),
            ("fzn_global_cardinality_low_up([x, y, z], [1, 2], [2, 0], [2, 0])", "113 131 311"),
            ("fzn_global_cardinality_low_up_closed([x, y, z], [3, 2], [0, 2], [9, 9])", "222 223 232 322"),
            ("cp_table([x, y, z], [1, 2, 3, 3, 3, 1, 4, 1, 1])", "123 331"),
            ("cp_regular([x, y, z], 2, 2, [1, 2, 0, 2], 1, {2})", "223 233 333"),
            ("cp_regular_nfa([x, y, z], 2, 1, [{1}, {1, 2}, {}, {}], 1, {2})", "112 122 212 222"),
            ("cp_cost_regular([x, y], 2, 1, [1, 2, 0, 2], 1, 1..2, [0, 1, 0, 2], z)", "121 223"),
            ("cp_mdd([x, y, z], 3, [1, 2, 3], [{1, 3}, {2}, 1..2], [2, 3, 0])", "121 122 321 322"),
            ("cp_inverse([x, y], 1, [z, 2], 2)", "231"),
        ],
    );
}
