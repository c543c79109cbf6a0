//! `result == cells[index]`, with a selector literal `index == k` for each cell, of which exactly one is true.
//!
//! On constants it is clauses, and domain consistent. On variables it keeps the bounds of the result, and drops each
//! cell that cannot equal it, in one pass over the cells that are left.

use std::collections::BTreeMap;

use super::equal::{copy_holes, refute_on_hole};
use super::linear::{self, LinearSum};
use crate::arithmetic::{IntRange, Relation};
use crate::kernel::propagation::{
    Case, Change, Context, Cost, Engine, Explainer, Inequality, Lazy, Progress, Propagator, Sketch, Subscriptions,
};
use crate::kernel::store::{Cell, Contradiction, Key, Lit, Store, View};

/// A cell, and the literal that selects it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub selector: Lit,
    pub cell: View,
}

/// Makes `result` the value of the selected cell.
pub(crate) fn post(engine: &mut Engine, mut choices: Vec<Choice>, result: View) {
    choices.retain(|choice| !engine.store().is_false(choice.selector));
    let hull = choices.iter().map(|choice| engine.store().range(choice.cell)).fold(IntRange::EMPTY, IntRange::hull);
    engine.restrict(result, hull);
    if choices.iter().all(|choice| engine.store().is_fixed(choice.cell)) {
        return post_constants(engine, &choices, result);
    }
    if choices.len() <= 2 || engine.store().is_fixed(result) {
        for choice in &choices {
            linear::post(engine, choice.selector, LinearSum::difference(result, choice.cell), Relation::Eq);
        }
    }
    if !engine.store().is_fixed(result) {
        let (order, live) = ((0..choices.len() as u32).collect(), engine.new_cells([choices.len() as i64]));
        engine.add_propagator(Element { choices: choices.into(), result, order, live });
    }
}

fn post_constants(engine: &mut Engine, choices: &[Choice], result: View) {
    let mut selectors: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
    for choice in choices {
        selectors.entry(engine.store().min(choice.cell)).or_default().push(choice.selector);
    }
    engine.restrict_to(result, &selectors.keys().copied().collect::<Vec<_>>());
    for (value, selectors) in selectors {
        let equals = engine.equals(result, value);
        selectors.iter().for_each(|&selector| engine.add_clause([!selector, equals]));
        engine.add_clause(selectors.into_iter().chain([!equals]));
    }
}

struct Element {
    choices: Box<[Choice]>,
    result: View,
    /// The places of the choices. Those after the first `live` cannot be selected.
    order: Box<[u32]>,
    live: Cell,
}

/// The payloads. The others hold the index of the selected choice above these two bits.
const ON_MAX: u32 = 1;
const ON_CELL: u32 = 2;
const HULL: u32 = !0 << 2;

impl Element {
    fn equate(&self, index: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let (Choice { selector, cell }, payload) = (self.choices[index], (index as u32) << 2);
        for (to, from, side) in [(self.result, cell, 0), (cell, self.result, ON_CELL)] {
            cx.set_min(to, cx.min(from), Lazy(payload | side))?;
            cx.set_max(to, cx.max(from), Lazy(payload | side | ON_MAX))?;
        }
        copy_holes(cx, selector, cell, self.result)
    }
}

impl Propagator for Element {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add(self.result, Change::Domain);
        for (index, choice) in self.choices.iter().enumerate() {
            to.add_tagged(choice.cell, Change::Domain, index as u32);
            to.add(choice.selector.key.into(), Change::Bounds);
        }
    }

    fn cost(&self) -> Cost {
        if self.choices.len() > 64 { Cost::Sorting } else { Cost::Linear }
    }

    fn notice(&mut self, index: u32, _: i64, store: &mut Store) -> bool {
        !store.is_false(self.choices[index as usize].selector)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (result, wanted) = (self.result, cx.range(self.result));
        let mut hull = IntRange::EMPTY;
        let mut live = cx.cell(self.live) as usize;
        for place in (0..live).rev() {
            let index = self.order[place] as usize;
            let Choice { selector, cell } = self.choices[index];
            if cx.is_false(selector) {
                live -= 1;
                self.order.swap(place, live);
                continue;
            }
            if cx.is_true(selector) {
                self.order.swap(0, place);
                cx.set_cell(self.live, 1);
                self.equate(index, cx)?;
                return Ok(Progress::Partial);
            }
            let range = cx.range(cell);
            if range.hi < wanted.lo {
                cx.set(!selector, [cell.at_most(wanted.lo - 1), result.at_least(wanted.lo)])?;
            } else if range.lo > wanted.hi {
                cx.set(!selector, [cell.at_least(wanted.hi + 1), result.at_most(wanted.hi)])?;
            } else {
                refute_on_hole(cx, selector, cell, result)?;
            }
            if !cx.is_false(selector) {
                hull = hull.hull(range);
            }
        }
        if live as i64 != cx.cell(self.live) {
            cx.set_cell(self.live, live as i64);
        }
        // With no choice left, the selectors' own domain fails.
        if !hull.is_empty() {
            cx.set_min(result, hull.lo, Lazy(HULL))?;
            cx.set_max(result, hull.hi, Lazy(HULL | ON_MAX))?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let orient = |x: View| if payload & ON_MAX == 0 { x } else { -x };
        if let Some(&Choice { selector, cell }) = self.choices.get(payload as usize >> 2) {
            let (to, from) = if payload & ON_CELL == 0 { (self.result, cell) } else { (cell, self.result) };
            let needed = orient(to).threshold(fact);
            return why.extend([selector, orient(from).at_least(needed)]);
        }
        let needed = orient(self.result).threshold(fact);
        for choice in &self.choices {
            let enough = orient(choice.cell).at_least(needed);
            let is_free = why.root_lower(enough.key) >= enough.bound;
            why.add(if is_free || !why.is_true(!choice.selector) { enough } else { !choice.selector });
        }
    }

    fn inequality_raising(&self, key: Key, store: &Store) -> Option<Inequality> {
        let Choice { selector, cell } = self.choices[self.order[0] as usize];
        let (a, b) = (self.result, cell);
        let (to, from) = [(a, b), (b, a), (-a, -b), (-b, -a)].into_iter().find(|(to, _)| to.key == key)?;
        (store.is_true(selector) && a.var() != b.var()).then(|| Inequality {
            terms: vec![(from.scale.into(), from.key), (to.scale.into(), key.negated())],
            limit: i128::from(to.offset) - i128::from(from.offset),
            condition: selector,
        })
    }

    fn sketch(&self, to: &mut Sketch) {
        let store = to.store;
        let selected = self.choices.iter().find(|choice| store.is_true(choice.selector));
        let mut cells = Vec::new();
        for choice in selected.map_or(&self.choices[..], std::slice::from_ref) {
            match store.is_false(choice.selector) {
                true => to.assume(!choice.selector),
                false => cells.push(choice.cell),
            }
        }
        selected.iter().for_each(|choice| to.assume(choice.selector));
        to.one_of(cells.iter().map(|cell| Case::at_most(self.result, *cell)));
        to.one_of(cells.iter().map(|cell| Case::at_most(*cell, self.result)));
    }
}
