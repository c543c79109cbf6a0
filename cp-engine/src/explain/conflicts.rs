//! Finds minimal conflicts.
//!
//! One search with every constraint assumed gives a core. That is shrunk in a new engine that has only the core, where
//! each test is quick. Further conflicts come from leaving out a member of each known one in turn (Reiter, 1987).

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use super::prover::{Finding, Group, Prover};
use super::{Conflict, Inquiry};
use crate::model::{Error, Model};
use crate::portfolio::{Search, Status};

/// The minimal conflicts of a model. [`Inquiry::conflicts`] makes it. The time limit is for each of them.
#[must_use = "conflicts are only looked for while they are asked for"]
pub struct Conflicts {
    inquiry: Inquiry,
    /// The suspects, and a prover with a group for each.
    prover: Option<(Vec<usize>, Prover)>,
    known: Vec<Vec<usize>>,
    /// Sets of constraints to leave out.
    waiting: VecDeque<Vec<usize>>,
    tried: HashSet<Vec<usize>>,
}

impl Iterator for Conflicts {
    type Item = Result<Conflict, Error>;

    fn next(&mut self) -> Option<Result<Conflict, Error>> {
        let found = self.find().transpose();
        if !matches!(&found, Some(Ok(conflict)) if conflict.is_minimal) {
            self.waiting.clear();
        }
        found
    }
}

impl Conflicts {
    pub(super) fn new(inquiry: Inquiry) -> Conflicts {
        Conflicts { inquiry, prover: None, known: Vec::new(), waiting: [Vec::new()].into(), tried: HashSet::new() }
    }

    fn find(&mut self) -> Result<Option<Conflict>, Error> {
        let deadline = self.inquiry.deadline();
        while let Some(left_out) = self.waiting.pop_front() {
            if let Some(known) = self.known.iter().find(|known| known.iter().all(|place| !left_out.contains(place))) {
                self.branch(&left_out, &known.clone());
            } else if let Some((places, is_minimal)) = self.conflict_without(&left_out, deadline)? {
                self.branch(&left_out, &places);
                self.known.push(places.clone());
                return Ok(Some(self.report(places, is_minimal, deadline)));
            }
        }
        Ok(None)
    }

    fn branch(&mut self, left_out: &[usize], conflict: &[usize]) {
        for &place in conflict {
            let mut next = [left_out, &[place]].concat();
            next.sort_unstable();
            if self.tried.insert(next.clone()) {
                self.waiting.push_back(next);
            }
        }
    }

    fn conflict_without(
        &mut self,
        left_out: &[usize],
        deadline: Option<Instant>,
    ) -> Result<Option<(Vec<usize>, bool)>, Error> {
        let (inquiry, singles) =
            (&self.inquiry, |places: &[usize]| places.iter().map(|place| vec![*place]).collect::<Vec<_>>());
        let (suspects, prover) = match &mut self.prover {
            Some(ready) => ready,
            empty => {
                let suspects = inquiry.suspects()?;
                let prover = Prover::new(
                    &inquiry.model,
                    &suspects,
                    &singles(&suspects),
                    &inquiry.params,
                    inquiry.budget(deadline),
                )?;
                empty.insert((suspects, prover))
            }
        };
        prover.set_budget(inquiry.budget(deadline));
        let Finding::Impossible(core) = prover.ask(|number| !left_out.contains(&suspects[number]))? else {
            return Ok(None);
        };
        let mut places: Vec<usize> = core.into_iter().map(|number| suspects[number]).collect();
        // Gives the places in a minimal subset of the groups.
        let shrink = |groups: Vec<Group>| {
            let mut core: Vec<usize> = (0..groups.len()).collect();
            let prover = Prover::new(&inquiry.model, suspects, &groups, &inquiry.params, inquiry.budget(deadline));
            let is_minimal = prover.is_ok_and(|mut prover| prover.shrink(&mut core));
            let mut places: Vec<usize> = core.into_iter().flat_map(|number| groups[number].clone()).collect();
            places.sort_unstable();
            (places, is_minimal)
        };
        if inquiry.by_label {
            let allowed = suspects.iter().copied().filter(|place| !left_out.contains(place));
            let (labelled, is_minimal) = shrink(by_label(&inquiry.model, allowed, &places));
            if is_minimal {
                places = labelled;
            }
        }
        Ok(Some(shrink(singles(&places))))
    }

    fn report(&self, places: Vec<usize>, is_minimal: bool, deadline: Option<Instant>) -> Conflict {
        let (model, suspects) = (&self.inquiry.model, self.prover.as_ref().map_or(&[][..], |ready| &ready.0));
        let names = model.names();
        let is_kept = |place: &usize| places.binary_search(place).is_ok() || suspects.binary_search(place).is_err();
        let mut excerpt = model.excerpt((0..model.origins().count()).filter(is_kept));
        let mut domains = Vec::new();
        // A declaration takes part unless the conflict is shown to stay when its domains are much wider.
        for (tested, declaration) in excerpt.mentioned_declarations().into_iter().enumerate() {
            let wide =
                if tested < self.inquiry.params.conflict_domain_tests { excerpt.widened(declaration) } else { None };
            match wide.filter(|wide| self.is_infeasible(wide, deadline)) {
                Some(wide) => excerpt = wide,
                None => domains.push(names.resolve(model.declaration(declaration))),
            }
        }
        let constraints = places.iter().map(|place| names.resolve(model.origin(*place))).collect();
        Conflict { constraints, places, domains, is_minimal, is_about_wish: false }
    }

    fn is_infeasible(&self, model: &Model, deadline: Option<Instant>) -> bool {
        let (options, params) = (self.inquiry.options(deadline).first_solution(), &self.inquiry.params);
        let options = options.failure_limit(params.conflict_domain_failures).work_limit(params.conflict_domain_work);
        Search::new(Arc::new(model.clone()), options)
            .is_ok_and(|mut search| search.next_solution().is_none() && search.status() == Status::Infeasible)
    }
}

/// The `allowed` constraints in groups by label, for the labels in `core`. One with no label is a group of its own.
fn by_label(model: &Model, allowed: impl Iterator<Item = usize>, core: &[usize]) -> Vec<Group> {
    let key = |place: usize| model.origin(place).label().ok_or(place);
    let mut groups: BTreeMap<_, Group> = core.iter().map(|place| (key(*place), Vec::new())).collect();
    for place in allowed {
        groups.entry(key(place)).and_modify(|group| group.push(place));
    }
    groups.into_values().collect()
}

impl std::fmt::Debug for Conflicts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Conflicts").field("found", &self.known.len()).finish_non_exhaustive()
    }
}
