//! The values that a list of variables can take, as literals, with those lost since a propagator last ran.

use std::ops::Range;

use crate::kernel::propagation::{Change, Context, Engine, Lazy, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};
use crate::load::Lowering;
use crate::model::{Domain, IntoIntExpr};

/// The literal `x == value` for each of `values`.
pub(super) fn value_literals(x: View, values: &[i64], engine: &mut Engine) -> Vec<Lit> {
    if engine.store().size(x) <= 4 * values.len() as u64 {
        engine.expect_holes(x);
    }
    values.iter().map(|value| engine.equals(x, *value)).collect()
}

/// The literal that `x` is none of the sorted `values`. It follows the holes, if `count` arguments with as many
/// values could all be listed.
pub(super) fn outside_literal(x: View, values: &[i64], count: usize, to: &mut Lowering) -> Lit {
    let params = &to.store().params;
    let most = (params.eager_parts / count).min(params.listed_values.into());
    let others: Option<Vec<i64>> = (to.store().size(x) <= most as u64)
        .then(|| to.store().values(x).filter(|value| values.binary_search(value).is_err()).collect());
    match others {
        Some(others) => {
            let lits = value_literals(x, &others, to.engine);
            let outside = to.literal(crate::model::any(lits));
            let inside = value_literals(x, values, to.engine);
            inside.iter().for_each(|lit| to.engine.add_clause([!outside, !*lit]));
            to.engine.add_clause(inside.into_iter().chain([outside]));
            outside
        }
        None => !to.literal(x.into_int_expr().is_in(Domain::one_of(values))),
    }
}

/// Columns of choices, each a literal. Choices are numbered through the columns, and each column keeps its live ones
/// in a sparse set.
pub(super) struct Choices {
    lits: Vec<Lit>,
    columns: Vec<u32>,
    starts: Vec<usize>,
    /// In each column's range: the live choices, then the others, the latest loss first.
    order: Vec<u32>,
    places: Vec<u32>,
    sizes: Cell,
    /// Whether every literal has been read in this branch. A guarded propagator may start at any depth.
    started: Cell,
    noticed: Vec<u32>,
    is_noticed: Vec<bool>,
}

impl Choices {
    pub fn new(lits: &[Vec<Lit>], engine: &mut Engine) -> Choices {
        let columns: Vec<u32> = (0..).zip(lits).flat_map(|(column, lits)| lits.iter().map(move |_| column)).collect();
        let order: Vec<u32> = (0..columns.len() as u32).collect();
        Choices {
            lits: lits.concat(),
            starts: (0..=lits.len() as u32).map(|column| columns.partition_point(|at| *at < column)).collect(),
            places: order.clone(),
            sizes: engine.new_cells(lits.iter().map(|lits| lits.len() as i64)),
            started: engine.new_cells([0]),
            noticed: Vec::new(),
            is_noticed: vec![false; order.len()],
            order,
            columns,
        }
    }

    pub fn len(&self) -> usize {
        self.lits.len()
    }

    pub fn width(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn lit(&self, choice: u32) -> Lit {
        self.lits[choice as usize]
    }

    #[inline]
    pub fn column(&self, choice: u32) -> usize {
        self.columns[choice as usize] as usize
    }

    /// Every choice of `column`, live or not.
    #[inline]
    pub fn all(&self, column: usize) -> Range<u32> {
        self.starts[column] as u32..self.starts[column + 1] as u32
    }

    #[inline]
    pub fn live(&self, column: usize, store: &Store) -> &[u32] {
        &self.order[self.starts[column]..][..store.cell(self.sizes.offset(column)) as usize]
    }

    #[inline]
    pub fn is_live(&self, choice: u32, store: &Store) -> bool {
        let column = self.column(choice);
        (self.places[choice as usize] as usize) < self.starts[column] + store.cell(self.sizes.offset(column)) as usize
    }

    pub fn subscribe(&self, to: &mut Subscriptions) {
        (0..).zip(&self.lits).for_each(|(choice, lit)| to.add_tagged((!*lit).key.into(), Change::Min, choice));
    }

    /// Hears that `choice` may be lost, and tells whether that is news.
    #[inline]
    pub fn notice(&mut self, choice: u32, store: &Store) -> bool {
        let is_news = store.is_false(self.lit(choice)) && self.is_live(choice, store);
        if is_news && !std::mem::replace(&mut self.is_noticed[choice as usize], true) {
            self.noticed.push(choice);
        }
        is_news
    }

    /// Drops the choices that have become false, and lists them in `lost`. Tells whether this is the branch's first
    /// run.
    pub fn update(&mut self, lost: &mut Vec<u32>, cx: &mut Context) -> bool {
        let is_first = cx.cell(self.started) == 0;
        lost.clear();
        lost.append(&mut self.noticed);
        lost.iter().for_each(|choice| self.is_noticed[*choice as usize] = false);
        if is_first {
            cx.set_cell(self.started, 1);
            lost.clear();
            lost.extend(0..self.len() as u32);
        }
        lost.retain(|choice| cx.is_false(self.lit(*choice)) && self.is_live(*choice, cx));
        lost.iter().for_each(|choice| self.forget(*choice, cx));
        is_first
    }

    /// Makes the live `choice` false, with its number as the lazy reason. It will not be listed as lost.
    pub fn refute(&mut self, choice: u32, cx: &mut Context) -> Result<(), Contradiction> {
        self.forget(choice, cx);
        cx.set(!self.lit(choice), Lazy(choice))
    }

    fn forget(&mut self, choice: u32, cx: &mut Context) {
        let column = self.column(choice);
        let size = self.live(column, cx).len() - 1;
        let (place, last) = (self.places[choice as usize] as usize, self.starts[column] + size);
        self.order.swap(place, last);
        self.places[self.order[place] as usize] = place as u32;
        self.places[choice as usize] = last as u32;
        cx.set_cell(self.sizes.offset(column), size as i64);
    }
}
