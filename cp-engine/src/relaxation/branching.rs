//! Decisions from the solution of the relaxation: reliability branching (Achterberg, Koch and Martin, 2005), and dives.

use cp_simplex::{Limits, Status};

use super::lp::Lp;
use super::pseudo_costs::{PseudoCosts, Side};
use super::row::Column;
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, Store};

/// A value this near a whole number is taken for it.
const TOLERANCE: f64 = 1e-6;

/// How to choose among the columns that are not whole.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rule {
    /// For a small tree: the column that raises the bound most on both sides.
    Reliability,
    /// The same with no strong branching.
    PseudoCosts,
    /// For a solution soon: the column that is nearest to whole.
    DiveNearest,
    /// The column that is nearest to the next whole number above. That settles most in a choice or a cover.
    DiveUp,
    /// The column that has a side which is far cheaper than the other.
    DiveCheapest,
    /// The column that is nearest to its value here.
    DiveTowards(Vec<Option<i64>>),
}

/// A decision on the current path, whose gains are still to be seen.
struct Fork {
    /// The level of the node.
    level: u32,
    column: Column,
    value: f64,
    objective: f64,
    is_seen: [bool; 2],
}

pub(super) struct Branching {
    pub rule: Rule,
    costs: PseudoCosts,
    forks: Vec<Fork>,
    /// The columns, Booleans first. Those before `settled` have their values in the current solution.
    order: Vec<Column>,
    settled: usize,
    pub is_whole: bool,
    strong_work: u64,
}

impl Lp {
    /// The fact that `column` is on this side of its value.
    fn rounded(&self, column: Column, side: Side) -> Lit {
        let (subject, floor) = (self.subjects[column.index()], self.values[column.index()].floor() as i64);
        subject.at_most(floor).with_sign(side == Side::Down)
    }

    pub fn is_whole(&self) -> bool {
        let mut columns = self.values.iter().zip(&self.subjects).zip(0..).filter(|it| it.0.1.var().is_some());
        columns.all(|((value, _), column)| (value - value.round()).abs() <= TOLERANCE || self.is_cost(Column(column)))
    }

    /// The engine's columns that are not whole, and can go either way. If any is a Boolean, only those.
    fn fractional(&self, store: &Store) -> Vec<Column> {
        let is_fractional = |column: &Column| {
            let value = self.values[column.index()];
            let is_inside = |(lower, upper): (i64, i64)| (lower..upper).contains(&(value.floor() as i64));
            (value - value.round()).abs() > TOLERANCE
                && self.subjects[column.index()].bounds(store).is_some_and(is_inside)
                && !self.is_cost(*column)
        };
        let mut columns: Vec<Column> = (0..self.values.len() as u32).map(Column).filter(is_fractional).collect();
        let is_boolean = |column: &Column| self.root[column.index()].is_binary();
        if columns.iter().any(is_boolean) {
            columns.retain(is_boolean);
        }
        columns
    }
}

impl Branching {
    pub fn new(lp: &Lp) -> Branching {
        let (costs, mut order) =
            (PseudoCosts::new(lp.root.len()), Vec::from_iter((0..lp.root.len() as u32).map(Column)));
        order.sort_by_key(|column| !lp.root[column.index()].is_binary());
        Branching {
            rule: Rule::Reliability,
            costs,
            order,
            forks: Vec::new(),
            settled: 0,
            is_whole: false,
            strong_work: 0,
        }
    }

    pub fn has_gained(&self) -> bool {
        self.costs.are_often_gains()
    }

    /// Starts a run from the top.
    pub fn start(&mut self, rule: Rule) {
        (self.rule, self.settled, self.is_whole) = (rule, 0, false);
        self.forks.clear();
    }

    /// Learns from a solve at the current node, whose objective is at least this.
    pub fn observe(&mut self, objective: f64, lp: &Lp, level: u32) {
        (self.settled, self.is_whole) = (0, false);
        while self.forks.pop_if(|fork| fork.level > level).is_some() {}
        let Some(fork) = self.forks.last_mut().filter(|fork| fork.level + 1 >= level) else { return };
        let extent = lp.now[fork.column.index()];
        let side = match () {
            () if extent.upper.is_some_and(|upper| (upper as f64) < fork.value) => Side::Down,
            () if extent.lower.is_some_and(|lower| (lower as f64) > fork.value) => Side::Up,
            () => return,
        };
        if !std::mem::replace(&mut fork.is_seen[side as usize], true) {
            self.costs.observe(fork.column, fork.value, side, objective - fork.objective);
        }
    }

    /// An open literal, unless every column has its value.
    pub fn decide(&mut self, lp: &mut Lp, engine: &mut Engine) -> Option<Lit> {
        let columns = if self.is_whole { Vec::new() } else { lp.fractional(&engine.store) };
        if columns.is_empty() {
            self.is_whole = true;
            return self.settle(lp, &engine.store);
        }
        engine.budget.spend((lp.values.len() / 2 + 8 * columns.len()) as u64);
        let (column, side) = match self.rule {
            Rule::Reliability | Rule::PseudoCosts => self.strongest(columns, lp, engine),
            _ => self.dive(&columns, lp),
        };
        let (level, value, objective) = (engine.store.level(), lp.values[column.index()], lp.simplex.objective());
        while self.forks.pop_if(|fork| fork.level >= level).is_some() {}
        self.forks.push(Fork { level, column, value, objective, is_seen: [false; 2] });
        Some(lp.rounded(column, side))
    }

    /// A step towards the solution, which is whole.
    fn settle(&mut self, lp: &Lp, store: &Store) -> Option<Lit> {
        while let Some(&column) = self.order.get(self.settled) {
            let (subject, value) = (lp.subjects[column.index()], lp.values[column.index()]);
            let is_open = |(lower, upper): &(i64, i64)| lower < upper && !lp.is_cost(column);
            if let Some((lower, upper)) = subject.bounds(store).filter(is_open) {
                let value = (value.round() as i64).clamp(lower, upper);
                return Some(if value > lower { subject.at_least(value) } else { subject.at_most(value) });
            }
            self.settled += 1;
        }
        None
    }

    fn dive(&self, columns: &[Column], lp: &Lp) -> (Column, Side) {
        let rank = |&(column, side): &(Column, Side)| {
            let value = lp.values[column.index()];
            match &self.rule {
                Rule::DiveUp if side == Side::Down => f64::INFINITY,
                Rule::DiveCheapest => {
                    let gains = self.costs.gains(column, value);
                    (gains[side as usize] + 1e-9 * side.distance(value)) / (gains[0] + gains[1] + 1e-9)
                }
                Rule::DiveTowards(targets) => match targets[column.index()].map(|target| target as f64 - value) {
                    Some(way) if (way > 0.0) == (side == Side::Up) => way.abs(),
                    _ => 1e9 + side.distance(value),
                },
                _ => side.distance(value),
            }
        };
        let steps = columns.iter().flat_map(|column| Side::BOTH.map(|side| (*column, side)));
        steps.map(|step| (rank(&step), step)).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a column").1
    }

    fn strongest(&mut self, columns: Vec<Column>, lp: &mut Lp, engine: &mut Engine) -> (Column, Side) {
        let params = engine.store.params.clone();
        let estimate = |column: Column| (column, self.costs.gains(column, lp.values[column.index()]));
        let mut ranked: Vec<(Column, [f64; 2])> = columns.into_iter().map(estimate).collect();
        ranked.sort_by(|a, b| self.costs.score(b.1).total_cmp(&self.costs.score(a.1)));
        let is_useful = self.rule == Rule::Reliability && !lp.objective.terms.is_empty() && ranked.len() > 1;
        let (mut best, mut since_best) = (None::<(Column, [f64; 2])>, 0);
        for (column, mut gains) in ranked {
            let allowance = params.strong_least_work + (params.strong_share * engine.budget.work() as f64) as u64;
            let is_unknown = self.costs.observations(column) < params.strong_observations;
            if is_useful && is_unknown && self.strong_work < allowance && !engine.budget.is_spent() {
                match self.try_both(column, lp, engine) {
                    Ok(seen) => gains = seen,
                    // The search goes there to learn why it fails.
                    Err(side) => return (column, side),
                }
            }
            since_best += 1;
            if best.is_none_or(|best| self.costs.score(gains) > self.costs.score(best.1)) {
                (best, since_best) = (Some((column, gains)), 0);
            } else if since_best >= params.strong_lookahead {
                break;
            }
        }
        let (column, [down, up]) = best.expect("there is a column");
        (column, if up <= down || lp.objective.terms.is_empty() { Side::Up } else { Side::Down })
    }

    /// Strong branching: the gains of some iterations on each side, or a side that has no solution.
    fn try_both(&mut self, column: Column, lp: &mut Lp, engine: &mut Engine) -> Result<[f64; 2], Side> {
        let (value, (lower, upper)) = (lp.values[column.index()], lp.simplex.bounds(column));
        let (objective, cutoff, checkpoint) =
            (lp.simplex.objective(), lp.cutoff(&engine.store), lp.simplex.checkpoint());
        let limits = Limits { iterations: engine.store.params.strong_iterations, cutoff, ..Limits::NONE };
        let mut gains = [0.0; 2];
        for side in Side::BOTH {
            let (lower, upper) = if side == Side::Down { (lower, value.floor()) } else { (value.ceil(), upper) };
            lp.simplex.set_bounds(column, lower.min(upper), upper.max(lower));
            let status = lp.simplex.solve(limits);
            let reached = if status == Status::Infeasible { cutoff } else { lp.simplex.objective().min(cutoff) };
            let before = engine.budget.work();
            lp.charge(lp.values.len() / 4, engine);
            lp.simplex.restore(&checkpoint);
            self.strong_work += engine.budget.work() - before;
            gains[side as usize] = lp.noise.blur(reached) - objective;
            self.costs.observe(column, value, side, gains[side as usize]);
            if matches!(status, Status::Infeasible | Status::Cutoff) {
                return Err(side);
            }
        }
        Ok(gains)
    }
}
