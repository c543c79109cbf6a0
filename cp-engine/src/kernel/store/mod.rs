//! Domains and the trail.
//!
//! The whole state is one array of lower bounds, two for each variable. The trail chains the changes of each bound,
//! so the domains can also be read as they were at any earlier point.

mod bounds;
mod channel;
mod ledger;
mod lit;
mod trail;
mod values;
mod view;

pub(crate) use bounds::{Bounds, Point, simplify_clause};
pub(crate) use ledger::Ledger;
pub use lit::{Key, Lit, Var};
pub(crate) use trail::{Cause, ClauseId, DifferenceId, Direction, Event, Failure, Position, PropagatorId, Reason};
pub use trail::{Cell, Contradiction};
pub(crate) use values::Role;
use values::Sparse;
pub use view::View;

use std::sync::Arc;

use crate::arithmetic::IntRange;
use crate::params::Params;

/// The lengths to go back to when a decision level is undone.
#[derive(Clone, Copy, Debug)]
struct Level {
    trail: Position,
    saved_cells: u32,
    stored: u32,
}

/// The variables and events that a new store has room for. To grow to that by doubling is much of a small solve.
const FIRST_CAPACITY: usize = 64;

/// The domains of all variables, with their history.
#[derive(Debug)]
pub struct Store {
    bounds: Vec<i64>,
    /// The bounds when the search last left the root.
    root_bounds: Vec<i64>,
    /// The newest event of each key.
    latest: Vec<Position>,
    roles: Vec<Role>,
    sparse: Vec<Sparse>,
    trail: Vec<Event>,
    /// Parallel to `trail`, if they are kept.
    causes: Vec<Cause>,
    /// The literals of `Reason::Stored`.
    stored: Vec<Lit>,
    levels: Vec<Level>,
    cells: Vec<i64>,
    /// Where each cell was last saved, so that it is saved once in a level.
    cell_saved_at: Vec<u32>,
    saved_cells: Vec<(Cell, i64)>,
    learning: bool,
    /// Learning needs them, and so does a ledger.
    keeps_causes: bool,
    pub(crate) ledger: Option<Box<Ledger>>,
    failure: Failure,
    /// They are here because every propagator and every part of a search can reach the store.
    pub(crate) params: Arc<Params>,
}

impl Store {
    pub(crate) fn new(learning: bool) -> Store {
        let mut store = Store {
            bounds: Vec::with_capacity(2 * FIRST_CAPACITY),
            root_bounds: Vec::with_capacity(2 * FIRST_CAPACITY),
            latest: Vec::with_capacity(2 * FIRST_CAPACITY),
            roles: Vec::with_capacity(FIRST_CAPACITY),
            sparse: Vec::new(),
            // The first event ends every chain.
            trail: vec![Event { key: Var::ZERO.key(), previous: 0, old: i64::MIN, new: 0 }],
            causes: vec![Cause { reason: Reason::Decision, level: 0 }],
            stored: Vec::new(),
            levels: Vec::new(),
            cells: Vec::new(),
            cell_saved_at: Vec::new(),
            saved_cells: Vec::new(),
            learning,
            keeps_causes: learning,
            ledger: None,
            params: Params::shared_default(),
            failure: Failure { lit: Lit::FALSE, reason: Reason::Decision },
        };
        store.trail.reserve(FIRST_CAPACITY);
        store.causes.reserve(FIRST_CAPACITY);
        store.new_var(0, 0);
        store
    }

    /// Starts a ledger, before there is any event.
    pub(crate) fn keep_ledger(&mut self, ledger: Ledger) {
        (self.ledger, self.keeps_causes) = (Some(Box::new(ledger)), true);
    }

    pub(crate) fn new_var(&mut self, min: i64, max: i64) -> Var {
        debug_assert!(min <= max);
        let var = Var(self.roles.len() as u32);
        self.bounds.extend([min, -max]);
        self.root_bounds.extend([min, -max]);
        self.latest.extend([0, 0]);
        self.roles.push(Role::Plain);
        var
    }

    pub(crate) fn var_count(&self) -> usize {
        self.roles.len()
    }

    /// Whether reasons are recorded. A propagator may skip work that only its explanations need.
    #[inline]
    pub fn is_learning(&self) -> bool {
        self.learning
    }

    /// The lower bound of `key`.
    #[inline]
    pub fn lower(&self, key: Key) -> i64 {
        self.bounds[key.index()]
    }

    /// The upper bound of `key`.
    #[inline]
    pub fn upper(&self, key: Key) -> i64 {
        -self.lower(key.negated())
    }

    /// A lower bound of `key` that holds at the root.
    #[inline]
    pub fn root_lower(&self, key: Key) -> i64 {
        self.root_bounds[key.index()]
    }

    #[inline]
    pub(crate) fn all_bounds(&self) -> &[i64] {
        &self.bounds
    }

    /// The least value of `x`.
    #[inline]
    pub fn min(&self, x: View) -> i64 {
        x.of_key(self.lower(x.key))
    }

    /// The greatest value of `x`.
    #[inline]
    pub fn max(&self, x: View) -> i64 {
        x.of_key(self.upper(x.key))
    }

    /// The least and greatest values of `x`.
    #[inline]
    pub fn range(&self, x: View) -> IntRange {
        IntRange::new(self.min(x), self.max(x))
    }

    /// Bounds of `x` that hold at the root.
    #[inline]
    pub fn root_range(&self, x: View) -> IntRange {
        IntRange::new(x.of_key(self.root_lower(x.key)), x.of_key(-self.root_lower(x.key.negated())))
    }

    /// Whether `x` has one value left.
    #[inline]
    pub fn is_fixed(&self, x: View) -> bool {
        self.lower(x.key) == self.upper(x.key)
    }

    /// The value of `x`, if it has only one.
    #[inline]
    pub fn value(&self, x: View) -> Option<i64> {
        self.is_fixed(x).then(|| self.min(x))
    }

    /// Whether `lit` holds.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.lower(lit.key) >= lit.bound
    }

    /// Whether `lit` cannot hold.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.upper(lit.key) < lit.bound
    }

    /// Whether `lit` is still neither true nor false.
    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    /// Makes `lit` true.
    #[inline(always)]
    pub(crate) fn set(&mut self, lit: Lit, reason: Reason) -> Result<(), Contradiction> {
        let old = self.lower(lit.key);
        if old >= lit.bound {
            return Ok(());
        }
        if self.is_false(lit) {
            self.failure = Failure { lit, reason };
            return Err(Contradiction(()));
        }
        self.bounds[lit.key.index()] = lit.bound;
        let previous = std::mem::replace(&mut self.latest[lit.key.index()], self.trail.len() as Position);
        self.trail.push(Event { key: lit.key, previous, old, new: lit.bound });
        if self.keeps_causes {
            self.causes.push(Cause { reason, level: self.level() });
        }
        Ok(())
    }

    /// Records that what `reason` stands for cannot hold.
    pub(crate) fn fail(&mut self, reason: Reason) -> Contradiction {
        self.failure = Failure { lit: Lit::FALSE, reason };
        Contradiction(())
    }

    pub(crate) fn failure(&self) -> Failure {
        self.failure
    }

    /// The reason that is the single true literal `lit`.
    #[inline]
    pub(crate) fn because(&mut self, lit: Lit) -> Reason {
        match i32::try_from(lit.bound) {
            Ok(bound) => Reason::Lit(lit.key, bound),
            Err(_) => self.store_reason(|_, lits| lits.push(lit)),
        }
    }

    /// The reason made of the literals that `write` adds. It is not called when learning is off.
    #[inline]
    pub(crate) fn store_reason(&mut self, write: impl FnOnce(&Store, &mut Vec<Lit>)) -> Reason {
        if !self.learning {
            return Reason::Decision;
        }
        let mut stored = std::mem::take(&mut self.stored);
        let start = stored.len() as u32;
        write(self, &mut stored);
        self.stored = stored;
        Reason::Stored(start, self.stored.len() as u32)
    }

    pub(crate) fn stored(&self, start: u32, end: u32) -> &[Lit] {
        &self.stored[start as usize..end as usize]
    }

    /// Makes a cell for each of `values`, in a row, and gives the first.
    pub(crate) fn new_cells(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        let first = Cell(self.cells.len() as u32);
        self.cells.extend(values);
        self.cell_saved_at.resize(self.cells.len(), 0);
        first
    }

    /// The number in `cell`.
    #[inline]
    pub fn cell(&self, cell: Cell) -> i64 {
        self.cells[cell.0 as usize]
    }

    /// Puts `value` in `cell`, until the search backtracks.
    #[inline]
    pub fn set_cell(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.cells[cell.0 as usize], value);
        let Some(level) = self.levels.last() else { return };
        let at = &mut self.cell_saved_at[cell.0 as usize];
        if *at < level.saved_cells || self.saved_cells.get(*at as usize).is_none_or(|saved| saved.0 != cell) {
            *at = self.saved_cells.len() as u32;
            self.saved_cells.push((cell, old));
        }
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub(crate) fn push_level(&mut self) {
        self.levels.push(Level {
            trail: self.now(),
            saved_cells: self.saved_cells.len() as u32,
            stored: self.stored.len() as u32,
        });
    }

    /// The position of the first event of `level`, which is its decision.
    #[inline]
    pub(crate) fn level_start(&self, level: u32) -> Position {
        level.checked_sub(1).map_or(1, |below| self.levels[below as usize].trail)
    }

    /// Undoes every level above `level`.
    pub(crate) fn backtrack(&mut self, level: u32) {
        let Some(&undone) = self.levels.get(level as usize) else { return };
        self.levels.truncate(level as usize);
        self.undo_events(undone.trail);
        for (cell, old) in self.saved_cells.drain(undone.saved_cells as usize..).rev() {
            self.cells[cell.0 as usize] = old;
        }
        self.stored.truncate(undone.stored as usize);
    }

    #[inline]
    fn undo_events(&mut self, start: Position) {
        for event in self.trail.drain(start as usize..).rev() {
            self.bounds[event.key.index()] = event.old;
            self.latest[event.key.index()] = event.previous;
        }
        self.causes.truncate(start as usize);
    }

    /// Forgets the history of the root, which is never undone or explained.
    pub(crate) fn commit_root(&mut self) {
        debug_assert!(self.levels.is_empty());
        for event in self.trail.drain(1..) {
            self.root_bounds[event.key.index()] = event.new;
            self.latest[event.key.index()] = 0;
        }
        self.causes.truncate(1);
        self.stored.clear();
    }

    /// Merges this level's events before `head` into one for each key, so that a creeping bound takes no more memory.
    /// Gives the new position of the event at `head`.
    pub(crate) fn compress_level(&mut self, head: Position) -> Position {
        let start = self.level_start(self.level()) + 1;
        let fact = |event: &Event| event.key.at_least(event.new);
        let waiting: Vec<Lit> = self.events_from(head).iter().map(fact).collect();
        self.undo_events(head);
        let newest = (start..head).filter(|&at| self.latest(self.event(at).key) == at);
        let handled: Vec<Lit> = newest.map(|at| fact(&self.event(at))).collect();
        self.undo_events(start);
        self.stored.truncate(self.levels.last().map_or(0, |level| level.stored as usize));
        for &fact in handled.iter().chain(&waiting) {
            self.set(fact, Reason::AllDecisions).expect("these facts held together");
        }
        start + handled.len() as Position
    }

    /// The position that the next event will have.
    #[inline]
    pub(crate) fn now(&self) -> Position {
        self.trail.len() as Position
    }

    #[inline]
    pub(crate) fn event(&self, at: Position) -> Event {
        self.trail[at as usize]
    }

    /// The events from `start` on.
    pub(crate) fn events_from(&self, start: Position) -> &[Event] {
        &self.trail[start as usize..]
    }

    #[inline]
    pub(crate) fn cause(&self, at: Position) -> Cause {
        self.causes[at as usize]
    }

    /// The causes of the events from `start` on.
    pub(crate) fn causes_from(&self, start: Position) -> &[Cause] {
        &self.causes[start as usize..]
    }

    pub(crate) fn reasons_mut(&mut self) -> impl Iterator<Item = &mut Reason> {
        self.causes.iter_mut().map(|cause| &mut cause.reason)
    }

    #[inline]
    pub(crate) fn latest(&self, key: Key) -> Position {
        self.latest[key.index()]
    }

    /// The event that made the true literal `lit` true.
    #[inline]
    pub(crate) fn position_of(&self, lit: Lit) -> Position {
        debug_assert!(self.is_true(lit), "{lit:?} is not true");
        let mut at = self.latest(lit.key);
        while self.trail[at as usize].old >= lit.bound {
            at = self.trail[at as usize].previous;
        }
        at
    }

    /// The lower bound of `key` just before the event at `time`, which is at least 1.
    #[inline]
    pub(crate) fn lower_before(&self, key: Key, time: Position) -> i64 {
        let (mut at, mut bound) = (self.latest(key), self.lower(key));
        while at >= time {
            let event = &self.trail[at as usize];
            (at, bound) = (event.previous, event.old);
        }
        bound
    }
}
