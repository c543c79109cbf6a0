//! Decides whether groups of constraints can hold together, and shrinks a set of them that cannot.

use std::collections::HashMap;
use std::sync::Arc;

use crate::flatten::Guard;
use crate::kernel::propagation::Budget;
use crate::kernel::store::{Lit, Var};
use crate::model::{Error, ErrorKind, Model, Valuation};
use crate::params::Params;
use crate::portfolio::prover;
use crate::tree_search::{TreeSearch, Verdict};

/// The places of some constraints, which are turned on and off as one.
pub(super) type Group = Vec<usize>;

/// What is known of some groups, by their numbers.
pub(super) enum Finding {
    /// They have this solution.
    Possible(Valuation),
    /// These of them, in increasing order, have none.
    Impossible(Vec<usize>),
}

pub(super) struct Prover {
    tree: TreeSearch,
    switches: Vec<Lit>,
    numbers: HashMap<Var, usize>,
}

impl Prover {
    /// A prover for `groups`. The other `suspects` are left out, and all other constraints always hold.
    pub fn new(
        model: &Model,
        suspects: &[usize],
        groups: &[Group],
        params: &Arc<Params>,
        budget: Budget,
    ) -> Result<Prover, Error> {
        let mut guards = vec![Guard::Always; model.origins().count()];
        suspects.iter().for_each(|place| guards[*place] = Guard::Never);
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|place| guards[*place] = Guard::Switch(number as u32));
        }
        let tree = prover(model, &guards, params, budget)?.ok_or(ErrorKind::Stopped)?;
        let mut switches = vec![Lit::TRUE; groups.len()];
        let numbers: HashMap<Var, usize> = tree.switches().map(|(var, number)| (var, number as usize)).collect();
        numbers.iter().for_each(|(var, number)| switches[*number] = var.key().at_least(1));
        Ok(Prover { tree, switches, numbers })
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.tree.set_budget(budget);
    }

    /// Whether the groups that are `on` can hold together.
    pub fn ask(&mut self, on: impl Fn(usize) -> bool) -> Result<Finding, Error> {
        let (on, off): (Vec<usize>, Vec<usize>) = (0..self.switches.len()).partition(|number| on(*number));
        let facts =
            off.iter().map(|number| !self.switches[*number]).chain(on.iter().map(|number| self.switches[*number]));
        match self.tree.ask(&facts.collect::<Vec<_>>()) {
            Verdict::Possible(values) => Ok(Finding::Possible(values)),
            Verdict::Unknown => Err(ErrorKind::Stopped.into()),
            Verdict::Impossible(core) => {
                let assumed = core.iter().filter(|lit| !lit.key.is_negative());
                let mut core: Vec<usize> = assumed.map(|lit| self.numbers[&lit.key.var()]).collect();
                core.sort_unstable();
                Ok(Finding::Impossible(core))
            }
        }
    }

    /// Drops from the impossible `core` each group without which it is still impossible. It tells whether that was
    /// finished, so that the core is minimal.
    pub fn shrink(&mut self, core: &mut Vec<usize>) -> bool {
        // Those before this place are needed, and so are in every smaller core.
        let mut needed = 0;
        while let Some(&tried) = core.get(needed) {
            match self.ask(|number| number != tried && core.binary_search(&number).is_ok()) {
                Ok(Finding::Possible(_)) => needed += 1,
                Ok(Finding::Impossible(smaller)) => *core = smaller,
                Err(_) => return false,
            }
        }
        true
    }
}
