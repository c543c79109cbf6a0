//! Gathers the linear form of each constraint while a model is loaded, and makes a program of them.
//!
//! A form need only be implied by its constraint, so whatever is too large or could overflow is left out.

mod encodings;
mod functions;
mod makespan;
mod reals;
mod reduction;

use rustc_hash::FxHashMap;

use super::cost::Cost;
use super::cuts::{Machine, Task, Tour};
use super::program::{Presence, Program, activity};
use super::row::{Affine, Column, Extent, Row};
use super::subject::Subject;
use crate::arithmetic::{IntRange, Relation};
use crate::flat::Kind;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, Store, View, simplify_clause};

/// `sum <= 0` or `sum == 0`, unless `excuse` is 1 or more. That is a whole number, and never negative.
struct Draft {
    sum: Affine,
    is_equation: bool,
    excuse: Affine,
    presence: Presence,
}

impl std::fmt::Debug for Linearisation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Linearisation").field("size", &self.size).finish_non_exhaustive()
    }
}

#[derive(Default)]
pub(crate) struct Linearisation {
    /// It has no rows yet.
    program: Program,
    columns: FxHashMap<Subject, Column>,
    drafts: Vec<Draft>,
    /// The terms of all the drafts.
    size: usize,
}

/// What a constraint writes its linear form with.
pub(crate) struct Writer<'a> {
    to: &'a mut Linearisation,
    pub store: &'a Store,
}

impl Linearisation {
    /// About how many terms its rows have.
    pub fn size(&self) -> usize {
        self.size
    }

    /// It is `None` once there is too much to be worth solving.
    pub fn writer<'a>(&'a mut self, store: &'a Store) -> Option<Writer<'a>> {
        (self.size <= store.params.relaxation_most_terms).then_some(Writer { to: self, store })
    }

    /// The program for the domains at the root of `store`, which minimises `cost`.
    pub fn finish(mut self, cost: Cost, store: &Store) -> Option<Program> {
        let mut writer = self.writer(store)?;
        let cost = match cost {
            Cost::Integer(key) => Some((writer.column(Subject::Var(key.var())), key.sign())),
            Cost::None | Cost::Real(_) => None,
        };
        writer.link_literals();
        let mut program = self.into_program(store);
        if let Some((column, 1)) = cost {
            makespan::find_makespans(&mut program, column);
        }
        reduction::reduce(&mut program, cost);
        Some(program)
    }

    fn into_program(self, store: &Store) -> Program {
        let mut program = self.program;
        for (subject, extent) in program.subjects.iter().zip(&mut program.extents) {
            *extent = subject.bounds(store).map_or(*extent, |(lower, upper)| Extent::integers(lower, upper));
        }
        for draft in self.drafts {
            let presence = draft.presence;
            program.rows.extend(draft.rows(&program.extents).into_iter().flatten().map(|row| (row, presence)));
        }
        program
    }
}

impl Draft {
    fn rows(self, extents: &[Extent]) -> [Option<Row>; 2] {
        let Draft { sum, is_equation, excuse, .. } = self;
        if excuse == Affine::default() {
            let row = if is_equation { sum.equal_to_zero() } else { sum.at_most_zero() };
            return [row.and_then(|row| row.simplified(extents)), None];
        }
        // The excuse pays for the most by which the sum can be positive.
        let big_m = |sum: Affine| {
            let row = sum.clone().at_most_zero()?;
            let excess = activity(&row.terms, extents)[1]?.checked_sub(row.upper?.into()).filter(|it| *it > 0)?;
            sum.plus(-excess, &excuse).at_most_zero()?.simplified(extents)
        };
        let opposite = is_equation.then(|| Affine::default().plus(-1, &sum));
        [big_m(sum), opposite.and_then(big_m)]
    }
}

/// Expressions.
impl Writer<'_> {
    fn column(&mut self, subject: Subject) -> Column {
        let Linearisation { program, columns, .. } = &mut *self.to;
        // The extent is read at the end.
        *columns.entry(subject).or_insert_with(|| program.add_column(subject, Extent::integers(0, 0)))
    }

    /// Whether a form of so many terms is worth its size.
    pub fn has_room(&self, terms: usize) -> bool {
        terms <= self.store.params.relaxation_form_terms
    }

    /// A new integer that only the relaxation has.
    pub fn helper(&mut self, range: IntRange) -> Affine {
        Affine::column(self.to.program.add_column(Subject::Helper, Extent::integers(range.lo, range.hi)))
    }

    pub fn view(&mut self, x: View) -> Affine {
        self.sum(&x.into())
    }

    fn sum(&mut self, sum: &LinearSum) -> Affine {
        let mut affine = Affine::constant(sum.constant);
        for &(coefficient, var) in &sum.terms {
            match self.store.value(var.into()) {
                Some(value) => affine.add(coefficient, &Affine::constant(value)),
                None => affine.terms.push((self.column(Subject::Var(var)), coefficient)),
            }
        }
        affine
    }

    /// 1 if `lit` is true, and 0 if not.
    pub fn lit(&mut self, lit: Lit) -> Affine {
        if !self.store.is_open(lit) {
            return Affine::constant(self.store.is_true(lit));
        }
        if !self.is_wide(lit) {
            return self.view(View::from(lit.key).plus(1 - lit.bound));
        }
        let positive = lit.with_sign(!lit.key.is_negative());
        let column = Affine::column(self.column(Subject::Threshold(lit.key.var(), positive.bound)));
        if positive == lit { column } else { Affine::constant(1).plus(-1, &column) }
    }

    fn is_wide(&self, lit: Lit) -> bool {
        self.store.upper(lit.key) - self.store.lower(lit.key) > 1
    }

    /// How many of `lits` are true.
    pub fn count(&mut self, lits: impl IntoIterator<Item = Lit>) -> Affine {
        lits.into_iter().fold(Affine::default(), |total, lit| total.plus(1, &self.lit(lit)))
    }

    /// The engine's literal for `x == value`, if it has one.
    pub fn equals(&self, x: View, value: i64) -> Option<Lit> {
        let range = self.store.range(x);
        if range.is_point() || !self.store.contains(x, value) {
            return Some((range == IntRange::point(value)).into());
        }
        let own = self.store.find_equals(x.var(), x.to_var(value)?);
        own.or((value == range.lo).then(|| x.at_most(value))).or((value == range.hi).then(|| x.at_least(value)))
    }
}

/// Rows.
impl Writer<'_> {
    fn draft(&mut self, sum: Affine, is_equation: bool, excuse: Affine, presence: Presence) {
        self.to.size += 1 + sum.terms.len() + excuse.terms.len();
        self.to.drafts.push(Draft { sum, is_equation, excuse, presence });
    }

    /// Adds `when -> sum <= 0`, which the simplex gets once it is violated.
    pub fn at_most_zero(&mut self, when: Lit, sum: Affine) {
        let excuse = self.lit(!when);
        self.draft(sum, false, excuse, Presence::Lazy);
    }

    /// Adds `when -> sum == 0`.
    pub fn equal_to_zero(&mut self, when: Lit, sum: Affine) {
        let (excuse, is_on) = (self.lit(!when), self.store.is_true(when));
        self.draft(sum, true, excuse, if is_on { Presence::Always } else { Presence::Lazy });
    }

    /// Adds `result == value`, where the other rows keep `value` within the bounds of `result`.
    pub fn define(&mut self, result: View, value: Affine) {
        let result = self.view(result);
        let presence = result.terms.first().map_or(Presence::Always, |term| Presence::Defining(term.0));
        self.draft(value.plus(-1, &result), true, Affine::default(), presence);
    }

    fn linear(&mut self, when: Lit, sum: &LinearSum, relation: Relation) {
        let is_long = self.store.is_true(when) && sum.terms.len() > 2;
        let sum = self.sum(sum);
        match relation {
            Relation::Eq => self.equal_to_zero(when, sum),
            Relation::Le if is_long => self.draft(sum, false, Affine::default(), Presence::Always),
            Relation::Le => self.at_most_zero(when, sum),
            _ => {}
        }
    }

    pub fn clause(&mut self, lits: &[Lit]) {
        let mut lits = lits.to_vec();
        if !simplify_clause(&mut lits, self.store) {
            return;
        }
        let (wide, others): (Vec<Lit>, Vec<Lit>) = lits.into_iter().partition(|lit| self.is_wide(*lit));
        match wide[..] {
            // One bound under a condition needs no column of its own.
            [bound] if !self.has_value_literals(bound.key.var()) => {
                let shortfall = self.view(-View::from(bound.key).plus(-bound.bound));
                let excuse = self.count(others);
                self.draft(shortfall, false, excuse, Presence::Lazy);
            }
            _ => {
                let count = self.count(wide.into_iter().chain(others));
                self.at_most_zero(Lit::TRUE, Affine::constant(1).plus(-1, &count));
            }
        }
    }

    /// Adds that at most one of `lits` is true, or just one, whenever `when` is.
    pub fn one_of(&mut self, when: Lit, lits: impl IntoIterator<Item = Lit>, is_exact: bool) {
        let excess = self.count(lits).plus(-1, &Affine::constant(1));
        if is_exact { self.equal_to_zero(when, excess) } else { self.at_most_zero(when, excess) }
    }

    /// Adds the form of a flat constraint. An element, and a global constraint, add their own.
    pub fn constraint(&mut self, guard: Lit, kind: &Kind) {
        match kind {
            _ if self.store.is_false(guard) => {}
            Kind::Clause(lits) => self.clause(lits),
            Kind::AtMostOne(lits) => self.one_of(guard, lits.iter().copied(), false),
            Kind::ExactlyOne(lits) => self.one_of(guard, lits.iter().copied(), true),
            Kind::Linear(sum, relation) => self.linear(guard, sum, *relation),
            Kind::Function(call) => self.call(call),
            Kind::Predicate(predicate) => self.predicate(guard, predicate),
            Kind::Xor(_) | Kind::Equality { .. } | Kind::Reals(_) => {}
        }
    }

    /// Notes, for cuts, that the nodes which do not lead to themselves form one cycle.
    pub fn tour(&mut self, next: &[View]) {
        let (mut arcs, store) = (Vec::new(), self.store);
        if !self.has_room(next.iter().map(|x| store.size(*x) as usize).sum()) {
            return;
        }
        for (from, &x) in next.iter().enumerate() {
            for to in store.values_within(x, IntRange::new(0, next.len() as i64 - 1)) {
                let Some(equals) = self.equals(x, to) else { return };
                arcs.push((from, to as usize, self.lit(equals)));
            }
        }
        self.to.size += arcs.len();
        self.to.program.tours.push(Tour { nodes: next.len(), arcs });
    }

    /// Notes, for cuts, that tasks share a resource. Each is a start, a presence, and its least duration and demand.
    pub fn machine(&mut self, capacity: i64, tasks: impl IntoIterator<Item = (View, Lit, i64, i64)>) {
        let uses_any = |task: &(View, Lit, i64, i64)| task.2 > 0 && task.3 > 0;
        let task = |(start, presence, duration, demand): (View, Lit, i64, i64)| {
            let IntRange { lo: earliest_start, hi: latest_start } = self.store.range(start);
            Task {
                start: self.view(start),
                presence: self.lit(presence),
                duration,
                demand,
                earliest_start,
                latest_start,
            }
        };
        let tasks: Vec<Task> = tasks.into_iter().filter(uses_any).map(task).collect();
        if tasks.len() > 1 {
            self.to.program.machines.push((Machine { capacity, tasks }, None));
        }
    }
}
