//! What the relaxation does at a node: solve if the last solution no longer fits, add the rows that it violates, and again.

use cp_simplex::{Limits, Status};
use rand::rngs::SmallRng;

use super::branching::{Branching, Rule};
use super::cost::Cost;
#[cfg(test)]
use super::cuts::Family;
use super::linearisation::Linearisation;
use super::lp::Lp;
use super::repair::Repair;
use super::row::Column;
use super::separation::Separator;
use super::subject::Subject;
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Cell, Contradiction, Key, Lit, Position, Store, Var};
use crate::params::Params;

/// What has been done at the current node.
#[derive(Default)]
struct Visit {
    level: u32,
    /// The solves that propagation has made necessary.
    solves: u32,
    iterations: u64,
    /// The rounds in which rows were added.
    rounds: u32,
}

/// The rounds of cuts that are still wanted.
#[derive(Default)]
struct Cutting {
    rounds: u32,
    /// The cost before each round so far.
    costs: Vec<f64>,
}

pub(crate) struct Relaxation {
    lp: Lp,
    separator: Separator,
    branching: Branching,
    /// The engine's columns, in the order of their variables.
    columns: Vec<(Var, Column)>,
    /// How the last solve ended, and how many there have been.
    status: Status,
    solves: i64,
    /// The number of the last solve on this branch, and then the position up to which its solution is known to fit.
    cells: Cell,
    /// The greatest cost that was wanted at the last solve, and when the root was last settled.
    ceiling: i64,
    root_ceiling: Option<i64>,
    visit: Visit,
    /// Whether the last solution has been looked at for violated rows.
    is_separated: bool,
    cutting: Cutting,
    /// The engine's work when the pool was last scanned, and all the work on cuts below the root.
    scanned_at: u64,
    cut_work: u64,
    /// The solution when the root was last settled.
    root_values: Vec<f64>,
    /// It goes on from where it was, until it succeeds.
    repair: Option<Repair>,
}

impl Relaxation {
    /// It is `None` if there is nothing to solve. The engine is at a fixpoint at the root.
    pub fn new(linearisation: Linearisation, cost: Cost, engine: &mut Engine) -> Option<Relaxation> {
        let mut program = linearisation.finish(cost, &engine.store)?;
        let lp = Lp::new(&mut program, cost, engine);
        let columns = (0..).map(Column).zip(&lp.subjects).filter_map(|(column, it)| Some((it.var()?, column)));
        let mut columns: Vec<_> = columns.collect();
        columns.sort_unstable();
        Some(Relaxation {
            branching: Branching::new(&lp),
            separator: Separator::new(program),
            lp,
            columns,
            status: Status::Failed,
            solves: 1,
            cells: engine.new_cells([0, 0]),
            ceiling: i64::MAX,
            root_ceiling: None,
            visit: Visit::default(),
            is_separated: false,
            cutting: Cutting { rounds: engine.store.params.cut_root_rounds, costs: Vec::new() },
            scanned_at: 0,
            cut_work: 0,
            root_values: Vec::new(),
            repair: None,
        })
    }

    pub fn cost(&self) -> Cost {
        self.lp.cost
    }

    pub fn subjects(&self) -> &[Subject] {
        &self.lp.subjects
    }

    /// The last solution, by column.
    pub fn values(&self) -> &[f64] {
        &self.lp.values
    }

    /// The solution at the root. It is empty until there is one.
    pub fn root_values(&self) -> &[f64] {
        &self.root_values
    }

    /// The family of each cut in the pool.
    #[cfg(test)]
    pub fn cut_families(&self) -> impl Iterator<Item = Family> {
        self.lp.pool.cut_families()
    }

    /// The work of its simplex.
    pub fn work(&self) -> u64 {
        self.lp.simplex.work()
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        300 * (self.lp.subjects.len() + self.lp.simplex.rows()) + 64 * self.lp.pool.terms
    }

    /// How many of the engine's columns have been fixed at the root, and how many have not.
    pub fn fixed_and_open(&self) -> (usize, usize) {
        let is_fixed = |(_, column): &&(Var, Column)| {
            let extent = self.lp.root[column.index()];
            extent.lower == extent.upper
        };
        let fixed = self.columns.iter().filter(is_fixed).count();
        (fixed, self.columns.len() - fixed)
    }

    fn ceiling(&self, store: &Store) -> i64 {
        self.lp.cost.key().map_or(0, |key| store.upper(key))
    }

    /// Whether the root is still to be solved, or may have more to fix under a better solution.
    pub fn is_due_at_root(&self, store: &Store) -> bool {
        self.root_ceiling != Some(self.ceiling(store))
    }

    /// Prepares for a run that branches by `rule`. It starts with a round of cuts if those have had little of the work.
    pub fn start_run(&mut self, rule: Rule, engine: &Engine) {
        let is_cheap = (self.cut_work as f64) < engine.store.params.cut_tree_share * engine.budget.work() as f64;
        self.cutting = Cutting { rounds: (is_cheap && rule == Rule::Reliability).into(), costs: Vec::new() };
        (self.visit, self.is_separated) = (Visit::default(), false);
        self.lp.read_root(&engine.store);
        self.branching.start(rule);
    }

    /// Takes one step, at a fixpoint of the other propagators, and tells whether it has nothing left to do there.
    pub fn propagate(&mut self, engine: &mut Engine) -> Result<bool, Contradiction> {
        let (level, params) = (engine.store.level(), engine.store.params.clone());
        if self.visit.level != level || engine.store.cell(self.cells) != self.solves {
            self.visit = Visit { level, ..Visit::default() };
        }
        let has_more_to_do = if !self.still_fits(&mut engine.store) {
            self.visit.solves += 1;
            self.visit.solves <= if level == 0 { params.relaxation_root_solves } else { params.relaxation_node_solves }
        } else if self.status == Status::Limit {
            level == 0 || self.visit.iterations < params.relaxation_node_iterations
        } else {
            self.status == Status::Optimal && !self.is_separated && self.separate(engine)
        };
        if has_more_to_do {
            self.solve(engine)?;
        } else if level == 0 && self.is_due_at_root(&engine.store) {
            self.settle_root(engine);
        }
        Ok(!has_more_to_do)
    }

    fn settle_root(&mut self, engine: &Engine) {
        self.root_ceiling = Some(self.ceiling(&engine.store));
        self.lp.read_root(&engine.store);
        self.separator.forget_structure();
        if self.status == Status::Optimal {
            self.root_values.clone_from(&self.lp.values);
            self.lp.pool.unload_idle(1, &mut self.lp.simplex, &engine.store.params);
        }
    }

    /// Whether the last solve was on this branch, and its solution is within the domains.
    fn still_fits(&self, store: &mut Store) -> bool {
        if store.cell(self.cells) != self.solves || self.ceiling != self.ceiling(store) {
            return false;
        }
        let fits = |&(_, column): &(Var, Column)| {
            let (value, bounds) = (self.lp.values[column.index()], self.lp.subjects[column.index()].bounds(&*store));
            let (lower, upper) = bounds.expect("it is the engine's");
            let then = self.lp.now[column.index()];
            let is_near = value > lower as f64 - 1e-6 && value < upper as f64 + 1e-6;
            (then.lower, then.upper) == (Some(lower), Some(upper))
                || self.lp.is_cost(column)
                || (is_near && self.status == Status::Optimal && !self.lp.is_delicate)
        };
        // The root keeps no events.
        if store.level() == 0 {
            return self.columns.iter().all(fits);
        }
        let seen = (store.cell(self.cells.offset(1)) as Position).min(store.now());
        let all_fit = store.events_from(seen).iter().all(|event| {
            let first = self.columns.partition_point(|it| it.0 < event.key.var());
            self.columns[first..].iter().take_while(|it| it.0 == event.key.var()).all(fits)
        });
        if all_fit {
            store.set_cell(self.cells.offset(1), store.now().into());
        }
        all_fit
    }

    fn solve(&mut self, engine: &mut Engine) -> Result<(), Contradiction> {
        let (params, store) = (engine.store.params.clone(), &mut engine.store);
        let (level, iterations) = (store.level(), self.lp.simplex.iterations());
        (self.solves, self.ceiling, self.is_separated) = (self.solves + 1, self.ceiling(store), false);
        store.set_cell(self.cells, self.solves);
        store.set_cell(self.cells.offset(1), if level == 0 { 1 } else { store.now().into() });
        if self.solves % i64::from(params.relaxation_idle_solves) == 0 {
            self.lp.pool.unload_idle(params.relaxation_idle_solves, &mut self.lp.simplex, &params);
        }
        let cutoff = self.lp.cutoff(store);
        let result = self.lp.solve(Limits { work: params.relaxation_solve_work, ..Limits::NONE }, engine);
        self.status = *result.as_ref().unwrap_or(&Status::Infeasible);
        self.visit.iterations += (self.lp.simplex.iterations() - iterations).max(1);
        let reached = if self.status == Status::Optimal { self.lp.simplex.objective() } else { cutoff };
        if self.status != Status::Limit {
            self.branching.observe(reached, &self.lp, level);
        }
        result.map(drop)
    }

    /// Gives the simplex some rows that its solution violates, and tells whether there were any.
    fn separate(&mut self, engine: &mut Engine) -> bool {
        let (level, params) = (engine.store.level(), engine.store.params.clone());
        self.is_separated = true;
        self.visit.rounds += 1;
        // A scan of the pool may take as long as the solves since the last one.
        let is_affordable = engine.budget.work() - self.scanned_at >= self.lp.pool.waiting_terms as u64;
        let is_wanted = level == 0 || self.cutting.rounds > 0 || self.lp.is_whole();
        if !is_wanted && (!is_affordable || self.visit.rounds > params.relaxation_node_rounds) {
            return false;
        }
        if self.visit.rounds > params.relaxation_most_rounds {
            return false;
        }
        if self.load_violated(engine) {
            return true;
        }
        let is_full = self.wants_cuts(&params);
        if !is_full && !self.separator.has_constraints() {
            return false;
        }
        let before = engine.budget.work();
        if level == 0 {
            self.lp.read_root(&engine.store);
            self.lp.pool.unload_idle(params.cut_root_idle_solves, &mut self.lp.simplex, &params);
            // The tableau is of the rows that are left.
            self.lp.simplex.solve(Limits { work: params.relaxation_solve_work, ..Limits::NONE });
        }
        self.separator.separate(&mut self.lp, is_full, engine);
        let has_cuts = self.load_violated(engine);
        self.cut_work += if is_full && level > 0 { engine.budget.work() - before } else { 0 };
        self.cutting.rounds *= u32::from(has_cuts);
        has_cuts
    }

    fn load_violated(&mut self, engine: &mut Engine) -> bool {
        let (count, work) = self.lp.pool.load_violated(&self.lp.values, &mut self.lp.simplex, &engine.store.params);
        self.lp.charge(work as usize, engine);
        self.scanned_at = engine.budget.work();
        count > 0
    }

    /// Whether to do a round of all the cuts. They end once the last few have gained little beside the earlier ones.
    fn wants_cuts(&mut self, params: &Params) -> bool {
        let (Cutting { rounds, costs }, cost) = (&mut self.cutting, self.lp.cost_value());
        if *rounds == 0 {
            return false;
        }
        costs.push(cost);
        let earlier = costs.len().checked_sub(1 + params.cut_stall_rounds).map(|at| costs[at]);
        let is_stalled =
            earlier.is_some_and(|earlier| cost - earlier <= params.cut_stall_gain * (cost - costs[0]) + 1e-9);
        *rounds = if is_stalled { 0 } else { *rounds - 1 };
        !is_stalled
    }

    /// Whether the last solution is whole, so that following it ends in a solution or a conflict with no further solve.
    pub fn is_settling(&self) -> bool {
        self.branching.is_whole
    }

    /// An open literal, unless there is no solution to go by or every column has its value.
    pub fn decide(&mut self, engine: &mut Engine) -> Option<Lit> {
        let is_usable = self.status == Status::Optimal && engine.store.cell(self.cells) == self.solves;
        is_usable.then(|| self.branching.decide(&mut self.lp, engine))?
    }

    /// A whole point that satisfies the rows and would be a gain, if one is found with this much `work`.
    pub fn repair(&mut self, work: u64, rng: &mut SmallRng, engine: &mut Engine) -> Option<Vec<f64>> {
        let before = self.repair.as_ref().map_or(0, |repair| repair.work);
        let mut repair = self.repair.take().or_else(|| Repair::new(&self.lp))?;
        let found = repair.run(self.lp.cutoff(&engine.store), &self.lp.root, work, rng);
        engine.budget.spend(repair.work - before);
        self.repair = found.is_none().then_some(repair);
        found
    }

    /// Whether its rows say all that a [repair](Relaxation::repair) needs.
    pub fn can_repair(&self) -> bool {
        !self.separator.has_constraints() && self.lp.subjects.iter().all(|subject| *subject != Subject::Helper)
    }

    /// Whether only one cost is left, and branching seldom raises the objective. The tree then has nothing to go by.
    pub fn is_on_plateau(&self, store: &Store) -> bool {
        let is_last_value = |key: Key| store.lower(key) == store.upper(key);
        self.lp.cost.key().is_none_or(is_last_value) && !self.branching.has_gained()
    }

    /// A point of the relaxation that is nearly whole, by the feasibility pump. The engine is at the root.
    pub fn pump(&mut self, work: u64, rng: &mut SmallRng, engine: &mut Engine) -> Vec<f64> {
        self.lp.pump(self.root_values.clone(), work, rng, engine)
    }
}
