//! A network of unary and binary constraints, which counts how often they are checked.

use std::cell::Cell;

/// A variable's position in its network.
pub type Variable = usize;
/// Every variable starts with the values `0..size`.
pub type Value = usize;
/// The values that each variable has left, in rising order.
pub type Domains = Vec<Vec<Value>>;

/// A domain became empty, so there is no solution.
#[derive(Debug, PartialEq)]
pub struct WipeOut;

pub struct Network {
    size: usize,
    /// `unary[x][a]` says whether `x` may be `a`.
    unary: Vec<Option<Vec<bool>>>,
    /// `binary[x][y][a * size + b]` says whether `x` may be `a` while `y` is `b`.
    binary: Vec<Vec<Option<Vec<bool>>>>,
    checks: Cell<u64>,
}

impl Network {
    pub fn new(variables: usize, size: usize) -> Self {
        let binary = vec![vec![None; variables]; variables];
        Self { size, unary: vec![None; variables], binary, checks: Cell::new(0) }
    }

    /// Adds a constraint on one variable.
    pub fn restrict(&mut self, x: Variable, allows: impl Fn(Value) -> bool) {
        let allowed = self.unary[x].get_or_insert_with(|| vec![true; self.size]);
        for (a, allowed) in allowed.iter_mut().enumerate() {
            *allowed &= allows(a);
        }
    }

    /// Adds a constraint on two different variables. Several on the same two are merged.
    pub fn relate(&mut self, x: Variable, y: Variable, allows: impl Fn(Value, Value) -> bool) {
        assert_ne!(x, y, "a constraint on one variable is added with `restrict`");
        self.tighten(x, y, &allows);
        self.tighten(y, x, |b, a| allows(a, b));
    }

    fn tighten(&mut self, x: Variable, y: Variable, allows: impl Fn(Value, Value) -> bool) {
        let allowed = self.binary[x][y].get_or_insert_with(|| vec![true; self.size * self.size]);
        for (pair, allowed) in allowed.iter_mut().enumerate() {
            *allowed &= allows(pair / self.size, pair % self.size);
        }
    }

    pub fn variables(&self) -> std::ops::Range<Variable> {
        0..self.unary.len()
    }

    pub fn values(&self) -> std::ops::Range<Value> {
        0..self.size
    }

    pub fn full_domains(&self) -> Domains {
        self.variables().map(|_| self.values().collect()).collect()
    }

    /// The variables that share a constraint with `x`.
    pub fn neighbours(&self, x: Variable) -> impl Iterator<Item = Variable> {
        self.variables().filter(move |&y| self.binary[x][y].is_some())
    }

    /// Each binary constraint, once in each direction.
    pub fn arcs(&self) -> impl Iterator<Item = (Variable, Variable)> {
        self.variables().flat_map(|x| self.neighbours(x).map(move |y| (x, y)))
    }

    /// Whether `x` may be `a`. It costs a check if `x` has a unary constraint.
    pub fn allows_value(&self, x: Variable, a: Value) -> bool {
        self.unary[x].as_ref().is_none_or(|allowed| self.check(allowed[a]))
    }

    /// Whether `x` may be `a` while `y` is `b`. It costs a check if they share a constraint.
    pub fn allows(&self, (x, a): (Variable, Value), (y, b): (Variable, Value)) -> bool {
        self.binary[x][y].as_ref().is_none_or(|allowed| self.check(allowed[a * self.size + b]))
    }

    /// Counts one look at a constraint, and passes on its verdict.
    pub fn check(&self, verdict: bool) -> bool {
        self.checks.set(self.checks.get() + 1);
        verdict
    }

    /// The result of `work`, and the checks that it made.
    pub fn counting<T>(&self, work: impl FnOnce() -> T) -> (T, u64) {
        let before = self.checks.get();
        let result = work();
        (result, self.checks.get() - before)
    }
}

/// Keeps the values that pass `test`, and says whether any went.
pub fn keep(domain: &mut Vec<Value>, mut test: impl FnMut(Value) -> bool) -> Result<bool, WipeOut> {
    let before = domain.len();
    domain.retain(|&value| test(value));
    if domain.is_empty() { Err(WipeOut) } else { Ok(domain.len() < before) }
}
