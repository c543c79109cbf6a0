//! `left relation right` for whole arithmetic expressions, with no variables in between.
//!
//! A run copies the bounds into the tree, computes ranges forward, narrows them backward to its own fixpoint, and
//! writes each bound once. A reason is found by the same passes: a bound is left out if the change follows without it.

mod node;

pub use node::{Binary, Computed, Fixed, Leaf, Node, Recalled, SLOTS, Unary};
use node::{Run, Sketcher};

use super::sketches;
use crate::arithmetic::{IntRange, Relation};
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Sketch, Subscriptions,
};
use crate::kernel::store::{Contradiction, Lit, View};

/// What to enforce about a comparison.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub(crate) relation: Relation,
    /// When this is true, both sides are defined and so related.
    pub(crate) holds: Lit,
    /// When this is true, a side is undefined or they are not so related.
    pub(crate) fails: Lit,
}

impl Demand {
    /// The two sides are always defined and equal.
    pub(crate) const EQUAL: Demand = Demand { relation: Relation::Eq, holds: Lit::TRUE, fails: Lit::FALSE };
}

/// Adds the propagator for one shape. No subterm but an outermost one may leave the range of a variable.
pub fn post<L: Node, R: Node>(engine: &mut Engine, leaves: &[View], demand: Demand) {
    let mut feed = leaves.iter();
    let tree = Tree { left: L::build(&mut feed), right: R::build(&mut feed) };
    let fused = Fused::new(tree, demand);
    engine.add_propagator(fused);
}

struct Tree<L, R> {
    left: L,
    right: R,
}

impl<L: Node, R: Node> Tree<L, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&mut self, mut visit: impl FnMut(usize, &mut Leaf)) {
        let mut index = 0;
        let mut counting = |leaf: &mut Leaf| {
            visit(index, leaf);
            index += 1;
        };
        self.left.leaves(&mut counting);
        self.right.leaves(&mut counting);
    }

    /// The ranges of the two sides where they are defined, or `None` if that is nowhere.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, run: &mut Run) -> Option<(IntRange, IntRange)> {
        Some((self.left.forward(run)?, self.right.forward(run)?))
    }

    /// Narrows the leaves after a forward pass.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enforce(&mut self, relation: Relation, run: &mut Run) -> Option<()> {
        loop {
            let asked = relation.narrow(self.left.range(), self.right.range());
            let got = (self.left.narrow(asked.0, run)?, self.right.narrow(asked.1, run)?);
            let stale = std::mem::take(&mut run.stale);
            if (got == asked && !stale && relation != Relation::Ne)
                || (!stale && relation.narrow(got.0, got.1) == got)
                || !run.repeat()
            {
                return Some(());
            }
            if stale {
                self.forward(run)?;
            }
        }
    }
}

/// Which half of a [`Demand`] made a change. It is the payload of the reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Holds,
    Fails,
}

/// Marks the payload of a change to a leaf, or a failure, as opposed to the refuting of a side's literal.
const ENFORCED: u32 = 2;

struct Fused<L, R> {
    tree: Tree<L, R>,
    demand: Demand,
    views: Box<[View]>,
    /// Whether what it writes cannot give it more to do.
    independent: bool,
    /// The ranges that a reason is being tried with.
    trial: Vec<IntRange>,
}

impl<L: Node, R: Node> Fused<L, R> {
    fn new(mut tree: Tree<L, R>, demand: Demand) -> Self {
        let mut views = Vec::new();
        tree.leaves(|_, leaf| views.push(leaf.view));
        Fused { tree, demand, independent: are_independent(&views), views: views.into(), trial: Vec::new() }
    }

    /// Whether `side` cannot be so with the ranges in `trial`: by a forward pass alone, or by all passes if `deeply`.
    fn refutes(&mut self, side: Side, deeply: bool) -> bool {
        let (run, trial) = (&mut Run::new(), &self.trial);
        self.tree.leaves(|index, leaf| leaf.range = trial[index]);
        let Some((left, right)) = self.tree.forward(run) else { return side == Side::Holds };
        let relation = if side == Side::Holds { self.demand.relation } else { self.demand.relation.negated() };
        (side == Side::Holds || !run.partial)
            && (!relation.is_possible(left, right) || (deeply && self.tree.enforce(relation, run).is_none()))
    }
}

/// Whether the views are of distinct variables, and none rounds a bound.
fn are_independent(views: &[View]) -> bool {
    views.iter().enumerate().all(|(index, x)| x.scale == 1 && views[..index].iter().all(|y| y.var() != x.var()))
}

impl<L: Node, R: Node> Propagator for Fused<L, R> {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.views, Change::Bounds);
        to.add_lit(self.demand.holds);
        to.add_lit(self.demand.fails);
    }

    fn cost(&self) -> Cost {
        if self.views.len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (Demand { relation, holds, fails }, run) = (self.demand, &mut Run::new());
        if cx.is_false(holds) && cx.is_false(fails) {
            return Ok(Progress::Entailed);
        }
        self.tree.leaves(|_, leaf| {
            leaf.loaded = cx.range(leaf.view);
            leaf.range = leaf.loaded;
        });
        let sides = self.tree.forward(run);
        let Some((left, right)) = sides.filter(|(left, right)| relation.is_possible(*left, *right)) else {
            cx.set(!holds, Lazy(Side::Holds as u32))?;
            return Ok(Progress::Entailed);
        };
        if !run.partial && !relation.negated().is_possible(left, right) {
            cx.set(!fails, Lazy(Side::Fails as u32))?;
            return Ok(Progress::Entailed);
        }
        let (side, relation) = match (cx.is_true(holds), cx.is_true(fails)) {
            (true, _) => (Side::Holds, relation),
            (_, true) if !run.partial => (Side::Fails, relation.negated()),
            _ => return Ok(Progress::Fixpoint),
        };
        let why = Lazy(side as u32 | ENFORCED);
        if self.tree.enforce(relation, run).is_none() {
            return Err(cx.fail(why));
        }
        let mut written = Ok(());
        self.tree.leaves(|_, leaf| {
            if leaf.range.lo > leaf.loaded.lo && written.is_ok() {
                written = cx.set_min(leaf.view, leaf.range.lo, why);
            }
            if leaf.range.hi < leaf.loaded.hi && written.is_ok() {
                written = cx.set_max(leaf.view, leaf.range.hi, why);
            }
        });
        written.map(|()| if self.independent && run.is_finished() { Progress::Fixpoint } else { Progress::Partial })
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let side = if payload & !ENFORCED == Side::Holds as u32 { Side::Holds } else { Side::Fails };
        let denied = if payload & ENFORCED == 0 { Lit::TRUE } else { !fact };
        if payload & ENFORCED != 0 {
            why.add(if side == Side::Holds { self.demand.holds } else { self.demand.fails });
        }
        // All the bounds are a sound reason. One is dropped only if the passes still refute the opposite of the fact.
        self.trial.clear();
        self.trial.extend(self.views.iter().map(|&x| under(denied, x, why.range(x))));
        let deeply = !self.refutes(side, false);
        for index in 0..self.views.len() {
            let x = self.views[index];
            let root = under(denied, x, why.root_range(x));
            for bound in [x, -x] {
                let kept = self.trial[index];
                let relaxed =
                    if bound == x { IntRange::new(root.lo, kept.hi) } else { IntRange::new(kept.lo, root.hi) };
                self.trial[index] = relaxed;
                if relaxed != kept && !self.refutes(side, deeply) {
                    self.trial[index] = kept;
                    why.add_min(bound);
                }
            }
        }
    }

    fn sketch(&self, to: &mut Sketch) {
        let Demand { relation, holds, fails } = self.demand;
        let (condition, relation) = match (to.store.is_true(holds), to.store.is_true(fails)) {
            (true, _) => (holds, relation),
            (_, true) => (fails, relation.negated()),
            _ => return,
        };
        let is_defined = to.store.is_true(holds);
        to.assume(condition);
        let sketcher = &mut Sketcher::new(to, is_defined);
        if let Some((left, right)) = self.tree.left.sketch(sketcher).zip(self.tree.right.sketch(sketcher)) {
            sketches::relate(left, relation, right, to);
        }
    }
}

/// What is left of `range`, a range of `x`, when `lit` is true.
fn under(lit: Lit, x: View, range: IntRange) -> IntRange {
    let bound = |x: View| {
        if lit.key == x.key && lit != Lit::TRUE { IntRange::at_least(x.of_key(lit.bound)) } else { IntRange::ALL }
    };
    range.meet(bound(x)).meet(-bound(-x))
}
