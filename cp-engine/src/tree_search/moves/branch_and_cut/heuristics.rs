//! Runs that look for a solution near one of the relaxation: dives, a repair, the feasibility pump, RENS (Berthold, 2014) and RINS
//! (Danna, Rothberg and Le Pape, 2005). The one that has had the least work for its successes goes next.

use crate::kernel::store::{Lit, Point, Role};
use crate::params::Params;
use crate::relaxation::{Rule, Subject};
use crate::tree_search::{Decision, Node, Run, RunEnd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Heuristic {
    /// Keeps each column between the whole numbers around its value.
    Rens,
    DiveUp,
    /// Keeps the columns in which the relaxation and the best solution agree.
    Rins,
    DiveNearest,
    DiveCheapest,
    /// Dives towards the best solution.
    DiveGuided,
    /// Keeps some of the best solution's columns that are above their least, first those that the relaxation has too.
    Mutation,
    Pump,
    /// Keeps all of a point that local moves have made to satisfy the rows.
    Repair,
}

const ALL: [Heuristic; 9] = {
    use Heuristic::*;
    [Rens, DiveUp, Rins, DiveNearest, DiveCheapest, DiveGuided, Mutation, Pump, Repair]
};

impl Heuristic {
    /// Whether it is switched on, and has what it needs.
    fn is_possible(self, top: &Node) -> bool {
        let (params, has_incumbent) = (top.params(), !top.incumbent.is_empty());
        match self {
            Heuristic::Rens => params.heuristic_rens,
            Heuristic::DiveUp => params.heuristic_dive_up,
            Heuristic::Rins => params.heuristic_rins && has_incumbent,
            Heuristic::DiveNearest => params.heuristic_dive_nearest,
            Heuristic::DiveCheapest => params.heuristic_dive_cheapest,
            Heuristic::DiveGuided => params.heuristic_dive_guided && has_incumbent,
            Heuristic::Mutation => params.heuristic_mutation && has_incumbent,
            Heuristic::Pump => params.heuristic_pump && !has_incumbent,
            Heuristic::Repair => params.heuristic_repair && is_on_plateau(top),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Record {
    runs: u64,
    work: u64,
    successes: u64,
}

#[derive(Default)]
pub(super) struct Heuristics {
    records: [Record; ALL.len()],
    current: Option<Heuristic>,
    /// The work that they may still do.
    credit: f64,
    /// The runs since the last one that found a solution.
    failures: u64,
    /// The share that a mutation frees. It has none until its first run.
    freedom: Option<f64>,
}

impl Heuristics {
    pub fn grant(&mut self, work: f64) {
        self.credit += work;
    }

    /// Their work for each unit of the tree's. It fades while they find nothing.
    pub fn share(&self, top: &Node) -> f64 {
        let params = top.params();
        if is_on_plateau(top) {
            return params.heuristic_first_share;
        }
        (params.heuristic_first_share * params.heuristic_fading.powf(self.failures as f64))
            .max(params.heuristic_least_share)
    }

    /// Learns from the end of a run, which took this `work`.
    pub fn review(&mut self, last: Option<RunEnd>, work: u64, params: &Params) {
        let Some(heuristic) = self.current.take() else { return };
        let (record, has_improved) = (&mut self.records[heuristic as usize], matches!(last, Some(RunEnd::Improved)));
        *record = Record {
            runs: record.runs + 1,
            work: record.work + work,
            successes: record.successes + u64::from(has_improved),
        };
        self.failures = if has_improved { 0 } else { self.failures + 1 };
        // A run that pays is free.
        self.credit -= if has_improved { 0.0 } else { work as f64 };
        if heuristic == Heuristic::Mutation && !has_improved {
            let growth = if matches!(last, Some(RunEnd::Interrupted(_))) {
                params.mutation_growth.recip()
            } else {
                params.mutation_growth
            };
            self.freedom = self.freedom.map(|freedom| (freedom * growth).clamp(0.01, 0.9));
        }
    }

    /// A run and its rule for branching, if they have work to spend.
    pub fn next_run(&mut self, top: &mut Node) -> Option<(Run, Rule)> {
        if self.credit <= 0.0 || top.relaxation.as_ref()?.root_values().is_empty() {
            return None;
        }
        let record = |heuristic: &Heuristic| self.records[*heuristic as usize];
        // A run that ends at once has still had its chance.
        let used =
            |Record { runs, work, successes }| (work + runs * top.params().heuristic_run_work) / (1 + 2 * successes);
        let favour = |it: &Heuristic| if *it == Heuristic::Repair { ALL.len() as u64 } else { 1 };
        let heuristic =
            ALL.into_iter().filter(|it| it.is_possible(top)).min_by_key(|it| used(record(it)) / favour(it))?;
        let mut relaxation = top.relaxation.take()?;
        // After the first time, they start from wherever the search has last been.
        let runs = record(&heuristic).runs;
        let values =
            if runs % top.params().heuristic_root_period == 0 { relaxation.root_values() } else { relaxation.values() };
        let values = match heuristic {
            Heuristic::Pump => relaxation.pump(top.work(), &mut top.rng, &mut top.engine),
            Heuristic::Repair => {
                match relaxation.repair(top.params().heuristic_first_work, &mut top.rng, &mut top.engine) {
                    Some(values) => values,
                    None => {
                        (top.relaxation, self.current) = (Some(relaxation), Some(heuristic));
                        return Some((Run { work_limit: Some(0), ..Run::new() }, Rule::PseudoCosts));
                    }
                }
            }
            _ => values.to_vec(),
        };
        let (run, rule) = self.plan(heuristic, relaxation.subjects(), &values, top);
        // Each of its first runs may take twice as long as the last.
        let work_limit =
            (self.credit as u64).max(top.params().heuristic_first_work << runs.min(top.params().heuristic_doublings));
        top.engine.budget.spend(16 + 4 * values.len() as u64);
        (top.relaxation, self.current) = (Some(relaxation), Some(heuristic));
        Some((Run { work_limit: Some(work_limit), ..run }, rule))
    }

    fn plan(&mut self, heuristic: Heuristic, subjects: &[Subject], values: &[f64], top: &mut Node) -> (Run, Rule) {
        let best: Vec<Option<i64>> = subjects.iter().map(|subject| best_value(*subject, top)).collect();
        let params = top.engine.store.params.clone();
        let dive = |rule: Rule| (Run::new().failure_limit(params.dive_failures), rule);
        let columns = || (0..subjects.len()).filter(|column| subjects[*column] != Subject::Helper);
        let agrees = |column: &usize| best[*column].is_some_and(|best| (best as f64 - values[*column]).abs() < 0.01);
        let at_best = |column: usize| Some((column, best[column]?, best[column]?));
        let mut kept: Vec<(usize, i64, i64)> = match heuristic {
            Heuristic::DiveUp => return dive(Rule::DiveUp),
            Heuristic::DiveNearest => return dive(Rule::DiveNearest),
            Heuristic::DiveCheapest => return dive(Rule::DiveCheapest),
            Heuristic::DiveGuided => return dive(Rule::DiveTowards(best)),
            Heuristic::Rens | Heuristic::Pump | Heuristic::Repair => {
                let around = |at: usize| (at, (values[at] + 1e-6).floor() as i64, (values[at] - 1e-6).ceil() as i64);
                columns().map(around).collect()
            }
            Heuristic::Rins => columns().filter(agrees).filter_map(at_best).collect(),
            Heuristic::Mutation => {
                let least = |column: usize| subjects[column].bounds(&top.engine.store).map(|bounds| bounds.0);
                let mut raised: Vec<usize> = columns().filter(|column| best[*column] > least(*column)).collect();
                top.shuffle(&mut raised);
                let half = raised.len() / 2;
                raised[half..].sort_by_key(|column| !agrees(column));
                raised.truncate(
                    (raised.len() as f64 * (1.0 - *self.freedom.get_or_insert(params.mutation_first_freedom))) as usize,
                );
                raised.into_iter().filter_map(at_best).collect()
            }
        };
        // What is chosen settles much of what is not.
        kept.sort_by_key(|(_, lower, _)| *lower <= 0);
        let is_cost = |subject: Subject| top.loaded.costs.iter().any(|cost| Some(cost.var()) == subject.var());
        let facts = |(column, lower, upper): (usize, i64, i64)| {
            let subject = subjects[column];
            let (least, most) = subject.bounds(&top.engine.store).filter(|_| !is_cost(subject))?;
            let is_possible = lower <= most && upper >= least;
            let raised = (is_possible && lower > least).then(|| subject.at_least(lower));
            Some(raised.into_iter().chain((is_possible && upper < most).then(|| subject.at_most(upper))))
        };
        let facts: Vec<Lit> = kept.into_iter().filter_map(facts).flatten().collect();
        (
            Run::new().keeping(facts.into_iter().map(Decision::of_lit)).failure_limit(params.sub_problem_failures),
            Rule::PseudoCosts,
        )
    }
}

/// Whether a repair is the best hope.
fn is_on_plateau(top: &Node) -> bool {
    top.relaxation.as_ref().is_some_and(|it| it.is_on_plateau(&top.engine.store) && it.can_repair())
}

/// The value of `subject` in the best solution.
fn best_value(subject: Subject, top: &Node) -> Option<i64> {
    match top.engine.store.role(subject.var().filter(|var| var.index() < top.incumbent.len())?) {
        Role::Equals(owner, value) => Some((top.incumbent[owner.index()] == value).into()),
        _ => subject.bounds(&Point(&top.incumbent)).map(|bounds| bounds.0),
    }
}
