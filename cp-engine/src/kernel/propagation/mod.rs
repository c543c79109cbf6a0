//! Propagation to a fixpoint.
//!
//! The trail is the queue of events. Each event updates its own domain, then clauses, then difference constraints,
//! and then wakes propagators. These run, cheapest first, only when no event is waiting.

mod agenda;
mod budget;
mod clauses;
mod context;
mod creep;
mod cycles;
mod differences;
mod explainer;
mod key_map;
mod known;
mod metering;
mod posting;
mod propagator;
mod reasons;
mod subscriptions;

use std::collections::HashSet;

use agenda::Agenda;
pub(crate) use budget::Budget;
use clauses::Clauses;
pub use context::{Because, Context, Lazy, Recorded, Shared, because};
pub(crate) use creep::{Case, Sketch};
pub use cycles::Inequality;
use differences::Differences;
pub use explainer::Explainer;
use fixedbitset::FixedBitSet;
use key_map::KeyMap;
pub use propagator::{Cost, Progress, Propagator};
pub use subscriptions::{Change, Subscriptions};
use subscriptions::{Subscriber, Subscribers};

use crate::kernel::store::{Contradiction, Key, Ledger, Lit, Position, PropagatorId, Reason, Store, Var};

struct Posted {
    propagator: Box<dyn Propagator>,
    /// It runs only while this is true.
    guard: Lit,
    /// Estimates of the work in one run, and in one explanation.
    work: u32,
    explaining_work: u32,
    /// Whether it leaves most of its pruning undone, and fails instead.
    is_lazy: bool,
}

/// Why propagation ended before a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Contradiction,
    /// The budget is spent. Propagation can be resumed.
    Stopped,
}

impl From<Contradiction> for Halt {
    fn from(_: Contradiction) -> Halt {
        Halt::Contradiction
    }
}

/// The domains, and all that constrains them.
pub struct Engine {
    pub(crate) store: Store,
    pub(crate) clauses: Clauses,
    pub(crate) budget: Budget,
    differences: Differences,
    posted: Vec<Posted>,
    /// The propagators that suggest decisions.
    advisers: Vec<PropagatorId>,
    subscribers: KeyMap<Subscribers>,
    agenda: Agenda,
    /// The first event that has not been handled.
    head: Position,
    /// Whether the constraints have failed at the root.
    infeasible: bool,
    /// Whether the conflict at hand is a lazy propagator's.
    pub(crate) has_lazy_conflict: bool,
    pub(crate) propagations: u64,
    /// The memory that the search of reals takes.
    pub(crate) other_bytes: usize,
    /// The places of variables in the constraints that have propagators.
    pub(crate) places: usize,
    /// A value for each variable, which no inference may exclude.
    pub(crate) known_solution: Option<Vec<i64>>,
    /// The ledger, while a search that is not metered has the engine.
    idle_ledger: Option<Box<Ledger>>,
    events: u64,
    scratch: Vec<Lit>,
}

impl Engine {
    pub(crate) fn new(learning: bool, budget: Budget) -> Engine {
        Engine {
            store: Store::new(learning),
            clauses: Clauses::default(),
            budget,
            differences: Differences::default(),
            posted: Vec::new(),
            advisers: Vec::new(),
            subscribers: KeyMap::default(),
            agenda: Agenda::default(),
            head: 1,
            infeasible: false,
            has_lazy_conflict: false,
            propagations: 0,
            other_bytes: 0,
            places: 0,
            known_solution: None,
            idle_ledger: None,
            events: 0,
            scratch: Vec::new(),
        }
    }

    /// The domains.
    pub fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn is_infeasible(&self) -> bool {
        self.infeasible
    }

    pub(crate) fn propagator_count(&self) -> usize {
        self.posted.len() + self.differences.len()
    }

    /// About how much memory it takes, apart from what propagators keep.
    pub(crate) fn bytes(&self) -> usize {
        const PER_VARIABLE: usize = 200;
        const PER_EVENT: usize = 40;
        const PER_PROPAGATOR: usize = 150;
        const PER_PLACE: usize = 64;
        let (variables, events) = (self.store.var_count(), self.store.now() as usize);
        let counted = PER_VARIABLE * variables + PER_EVENT * events + PER_PROPAGATOR * self.propagator_count();
        counted + PER_PLACE * self.places + self.clauses.bytes() + self.other_bytes
    }

    /// Each `(condition, from, gap, to)` for `condition -> to >= from + gap`, if the condition was open when posted.
    pub(crate) fn conditional_differences(&self) -> impl Iterator<Item = (Lit, Key, i64, Key)> {
        self.differences.all().filter(|difference| difference.0 != Lit::TRUE)
    }

    /// The variables that some open condition puts in order.
    pub(crate) fn ordered_variables(&self) -> FixedBitSet {
        let open = self.conditional_differences().filter(|difference| self.store.is_open(difference.0));
        open.flat_map(|(_, from, _, to)| [from.var().index(), to.var().index()]).collect()
    }

    /// The same, if there are enough of them for the model to look like a schedule.
    pub(crate) fn timeline(&self) -> Option<FixedBitSet> {
        let ordered = self.ordered_variables();
        let count = ordered.count_ones(..);
        (count >= 8 && self.conditional_differences().count() >= 3 * count).then_some(ordered)
    }

    /// A measure of how many constraints `var` is in.
    pub(crate) fn degree(&self, var: Var) -> usize {
        let of_key = |key| self.subscribers.get(key).map_or(0, Subscribers::count) + self.differences.degree(key);
        of_key(var.key()) + of_key(var.key().negated())
    }

    /// The linear inequalities that always hold, have a propagator, and mention one of `variables`.
    pub(crate) fn inequalities_on(&self, variables: impl Iterator<Item = Var>) -> Vec<Inequality> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for key in variables.flat_map(|var| [var.key(), var.key().negated()]) {
            for reader in self.subscribers.get(key).map_or(&[][..], Subscribers::of_bound) {
                let posted = &self.posted[reader.id.index()];
                if posted.guard == Lit::TRUE
                    && !seen.contains(&(reader.id.index(), key))
                    && let Some(inequality) = posted.propagator.inequality_raising(key.negated(), &self.store)
                {
                    seen.extend(inequality.terms.iter().map(|term| (reader.id.index(), term.1)));
                    found.push(inequality);
                }
            }
        }
        found
    }

    pub(crate) fn has_advisers(&self) -> bool {
        !self.advisers.is_empty()
    }

    /// A decision that a propagator suggests.
    #[inline]
    pub(crate) fn advice(&self) -> Option<Lit> {
        let advisers = self.advisers.iter().map(|id| &self.posted[id.index()]);
        advisers
            .filter(|posted| self.store.is_true(posted.guard))
            .find_map(|posted| posted.propagator.advice(&self.store))
    }

    /// Access to the domains in the name of a [passive](Engine::add_passive) propagator.
    pub(crate) fn context(&mut self, id: PropagatorId) -> Context<'_> {
        self.propagations += 1;
        Context { store: &mut self.store, budget: &mut self.budget, id, guard: Lit::TRUE }
    }

    /// Records a conflict that was found outside propagation.
    pub(crate) fn fail(&mut self, write: impl FnOnce(&mut Explainer)) {
        let reason = self.store.store_reason(|store, lits| write(&mut Explainer::new(store, store.now(), lits)));
        self.store.fail(reason);
    }

    /// Opens a level in which the open literal `lit` is true. Propagation is at its fixpoint.
    #[inline]
    pub(crate) fn decide(&mut self, lit: Lit) {
        debug_assert!(self.store.is_open(lit) && self.head == self.store.now());
        self.store.push_level();
        self.store.set(lit, Reason::Decision).expect("a decision is open");
    }

    /// Undoes every level above `level`.
    #[inline]
    pub(crate) fn backtrack(&mut self, level: u32) {
        if level < self.store.level() {
            self.store.backtrack(level);
            self.agenda.backtrack(level);
            self.has_lazy_conflict = false;
            self.head = self.store.now();
        }
    }

    /// Propagates until nothing changes.
    pub(crate) fn propagate(&mut self) -> Result<(), Halt> {
        if self.infeasible {
            return Err(Halt::Contradiction);
        }
        let result = if self.store.ledger.is_some() { self.run_metered() } else { self.run_to_fixpoint() };
        if self.store.level() == 0 {
            self.infeasible = result == Err(Halt::Contradiction);
            if self.known_solution.is_some() {
                self.check_root();
            }
            if result.is_ok() {
                self.commit_root();
            }
        }
        result
    }

    /// Forgets the events of the root, which have all been handled.
    fn commit_root(&mut self) {
        self.store.commit_root();
        self.head = self.store.now();
    }

    #[inline(never)]
    fn run_to_fixpoint(&mut self) -> Result<(), Halt> {
        let (mut start, mut patience) = (self.events, self.store.params.cycle_events);
        let mut looked_at = self.budget.work();
        loop {
            if self.budget.is_check_due() {
                if self.budget.is_spent() {
                    return Err(Halt::Stopped);
                }
                if self.events - start > patience {
                    patience = 2 * (self.events - start);
                    self.refute_cycle()?;
                    let work = self.store.params.creep_share * (self.budget.work() - looked_at) as f64;
                    if self.skip_creep(work as u64)? {
                        // Another creep may follow, and should not have to wait longer.
                        (start, patience) = (self.events, self.store.params.cycle_events);
                    } else if self.events - start > self.differences.len() as u64 {
                        let work = self.differences.sweep(self.head, &mut self.store)?;
                        self.budget.spend(work as u64);
                    }
                    looked_at = self.budget.work();
                }
                self.limit_trail();
            }
            if self.head < self.store.now() {
                self.handle_events()?;
            } else if let Some(id) = self.agenda.pop() {
                self.run(id)?;
            } else {
                return Ok(());
            }
        }
    }

    #[inline]
    fn run(&mut self, id: PropagatorId) -> Result<(), Contradiction> {
        let Posted { propagator, guard, work, .. } = &mut self.posted[id.index()];
        let result = if self.store.is_true(*guard) {
            self.propagations += 1;
            self.budget.spend((*work).into());
            propagator.propagate(&mut Context { store: &mut self.store, budget: &mut self.budget, id, guard: *guard })
        } else if self.store.is_false(*guard) {
            Ok(Progress::Entailed)
        } else {
            Ok(Progress::Partial)
        };
        match result {
            Ok(Progress::Entailed) => self.agenda.entail(id, self.store.level()),
            // Its own events pass while it is still busy, so that they do not wake it.
            Ok(Progress::Fixpoint) => {
                let handled = if self.head < self.store.now() { self.handle_events() } else { Ok(()) };
                self.agenda.release(id);
                handled?;
            }
            Ok(Progress::Partial) => self.agenda.release(id),
            Err(_) => {
                self.has_lazy_conflict = self.posted[id.index()].is_lazy;
                self.agenda.release(id);
            }
        }
        result.map(drop)
    }

    /// Handles the events so far, and not those that they lead to.
    fn handle_events(&mut self) -> Result<(), Contradiction> {
        let end = self.store.now();
        self.events += u64::from(end - self.head);
        while self.head < end {
            self.handle_event()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn handle_event(&mut self) -> Result<(), Contradiction> {
        let (at, store) = (self.head, &mut self.store);
        let event = store.event(at);
        self.head += 1;
        let hole = store.channel(event)?;
        let work = self.clauses.propagate(event, store)? + self.differences.propagate(event.key, event.new, store)?;
        self.budget.spend(4 + work as u64 / 2);

        let (agenda, posted) = (&mut self.agenda, &mut self.posted[..]);
        if let Some(subscribers) = self.subscribers.get(event.key) {
            wake(subscribers.of_bound(), event.new - event.old, agenda, posted, store);
            // The later of the two bounds to arrive is the one that fixes the variable.
            if event.new == store.upper(event.key) && store.latest(event.key.negated()) < at {
                wake(subscribers.of_fixed(), 0, agenda, posted, store);
            }
        }
        if let Some(subscribers) = hole.and_then(|var| self.subscribers.get(var.key())) {
            wake(subscribers.of_holes(), 0, agenda, posted, store);
        }
        Ok(())
    }

    /// The propagators with no guard that read the upper bound of `key`, as one that can raise it does.
    fn raisers(&self, key: Key) -> impl Iterator<Item = PropagatorId> {
        let readers = self.subscribers.get(key.negated()).map_or(&[][..], Subscribers::of_bound);
        readers.iter().map(|reader| reader.id).filter(|id| self.posted[id.index()].guard == Lit::TRUE)
    }

    /// The linear inequalities in force that can raise `key`.
    fn inequalities_raising(&self, key: Key) -> impl Iterator<Item = Inequality> {
        let linear = move |id: PropagatorId| self.posted[id.index()].propagator.inequality_raising(key, &self.store);
        self.raisers(key).filter_map(linear).chain(self.differences.inequalities_raising(key, &self.store))
    }

    #[cold]
    fn refute_cycle(&mut self) -> Result<(), Contradiction> {
        let raising = |key: Key| self.inequalities_raising(key).collect();
        let mut recent = self.store.events_from(1).iter().rev().take(4);
        let Some(facts) = recent.find_map(|event| cycles::refute(event.key, &self.store, raising)) else {
            return Ok(());
        };
        let reason = self.store.store_reason(|_, lits| lits.extend(facts));
        Err(self.store.fail(reason))
    }

    /// Bounds the memory of a long propagation at the root, and of a creep that cannot be skipped.
    fn limit_trail(&mut self) {
        if self.store.level() == 0 && self.head == self.store.now() && self.head > self.store.params.trail_root_events {
            self.rewrite_trail(Engine::commit_root);
        }
        let events = self.head.saturating_sub(self.store.level_start(self.store.level())) as usize;
        if events > self.store.params.trail_level_events + 4 * self.store.var_count()
            || (events > self.store.params.trail_chain_events && self.creeps())
        {
            self.rewrite_trail(|engine| engine.head = engine.store.compress_level(engine.head));
        }
    }

    /// Whether the bound that was last handled has moved very often at this level.
    fn creeps(&self) -> bool {
        let start = self.store.level_start(self.store.level());
        let chain = std::iter::successors(Some(self.head - 1), |at| Some(self.store.event(*at).previous));
        self.store.level() > 0 && chain.take_while(|at| *at > start).nth(self.store.params.trail_chain_events).is_some()
    }
}

#[inline(always)]
fn wake(subscribers: &[Subscriber], gain: i64, agenda: &mut Agenda, posted: &mut [Posted], store: &mut Store) {
    for &Subscriber { id, tag } in subscribers {
        let needed = tag == Subscriber::UNTAGGED
            || (!agenda.is_entailed(id) && posted[id.index()].propagator.notice(tag, gain, store));
        if needed {
            agenda.wake(id);
        }
    }
}
