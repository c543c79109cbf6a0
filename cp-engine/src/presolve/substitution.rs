//! Replaces a variable by a view of another: `x == a * y + b`. Constraints are rewritten when they are next looked at.

use super::presolver::Access;
use super::{Presolver, Rule};
use crate::arithmetic::{IntRange, MAX_VALUE};
use crate::flat::{ConstraintId, Mapping, Step};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};

/// The limits under which every view of a substituted variable stays far from overflow.
const MAX_SCALE: u128 = 1 << 31;
const MAX_SCALED: u128 = 1 << 55;
const MAX_SHIFT: u128 = 1 << 40;

impl Mapping for Presolver<'_> {
    #[inline]
    fn view(&mut self, x: View) -> View {
        let x = if self.variables[x.var().index()].substitute.is_some() { x.through(self.root(x.var())) } else { x };
        self.value(x).map_or(x, View::constant)
    }
}

impl Presolver<'_> {
    /// The end of the chain of substitutes of `var`. The chain is shortened on the way.
    fn root(&mut self, var: Var) -> View {
        let next = |var: &Var| Some(self.variables[var.index()].substitute?.var());
        let mut chain: Vec<Var> = std::iter::successors(Some(var), next).collect();
        let mut root = View::from(chain.pop().expect("it starts with one"));
        for var in chain.into_iter().rev() {
            let substitute = self.variables[var.index()].substitute.as_mut().expect("it is within the chain");
            root = substitute.through(root);
            *substitute = root;
        }
        root
    }

    pub(super) fn can_substitute(&self, x: Var) -> bool {
        self.is_on(Rule::Substitution) && self.variables[x.index()].access < Access::Itself
    }

    /// Replaces `x` by `view`, which it always equals, unless that could overflow. Neither has been substituted.
    pub(super) fn substitute(&mut self, x: Var, view: View) -> bool {
        let (domain, y) = (self.flat.domains.of(x).clone(), view.var());
        self.restrict(view, domain.range);
        let scale = u128::from(self.variables[x.index()].magnitude) * u128::from(view.scale);
        let is_shift = view.scale == 1 && scale * u128::from(view.offset.unsigned_abs()) <= MAX_SHIFT;
        let is_modest = scale <= MAX_SCALE && scale * self.range(y.into()).abs().hi as u128 <= MAX_SCALED;
        if !(is_shift || is_modest) || self.flat.domains.has_failed {
            return false;
        }
        domain.gaps().iter().for_each(|gap| _ = self.exclude(view, *gap));
        let old = &mut self.variables[x.index()];
        old.substitute = Some(view);
        let (access, is_cost, readers) = (old.access, old.is_cost, std::mem::take(&mut old.readers));
        self.budget.spend(readers.len() as u64);
        readers.iter().for_each(|id| self.queue(*id));
        let new = &mut self.variables[y.index()];
        (new.access, new.is_cost) = (new.access.max(access), new.is_cost || is_cost);
        new.magnitude = new.magnitude.max(scale as u32);
        new.readers.extend(readers);
        self.changes += 1;
        self.eliminate(x, Step::View(x, view));
        self.note(Rule::Substitution);
        true
    }

    /// Puts a new variable in place of each of `variables` in the constraints. The old ones are eliminated.
    pub(super) fn rename(&mut self, variables: &[Var]) {
        let mut readers = Vec::new();
        for &var in variables.iter().rev() {
            self.origin = self.flat.origin_of(var);
            let new = self.new_int(self.range(var.into()));
            self.variables[var.index()].substitute = Some(new);
            readers.append(&mut self.variables[var.index()].readers);
            self.eliminate(var, Step::View(var, new));
        }
        readers.sort_unstable();
        readers.dedup();
        for id in readers {
            self.rewrite_on_substitutes(id);
            self.index(id);
        }
        variables.iter().for_each(|var| self.variables[var.index()].substitute = None);
    }

    pub(super) fn rewrite_on_substitutes(&mut self, id: ConstraintId) {
        let mut constraint = self.flat.constraints[id.index()].take();
        constraint.iter_mut().for_each(|constraint| constraint.map(self));
        self.flat.constraints[id.index()] = constraint;
    }

    /// Uses `sum == 0`, which is simplified and always holds, to substitute one of its two variables.
    pub(super) fn substitute_by(&mut self, sum: &LinearSum) -> bool {
        let [earlier, later] = sum.terms[..] else { return false };
        // A Boolean stays, so that it can be an engine's `x == k`. Otherwise the later one is the likelier helper.
        let is_boolean = |var: Var| self.range(var.into()) == IntRange::new(0, 1);
        let is_later_kept = is_boolean(later.1) && !is_boolean(earlier.1);
        let ways =
            if is_later_kept { [(earlier, later), (later, earlier)] } else { [(later, earlier), (earlier, later)] };
        ways.into_iter().any(|((sign, x), (a, y))| {
            let fits = sign.abs() == 1 && a.unsigned_abs() <= MAX_SCALE && sum.constant.abs() <= MAX_VALUE.into();
            let key = if a * sign < 0 { y.key() } else { y.key().negated() };
            let view = View { key, scale: a.unsigned_abs() as u32, offset: (-sign * sum.constant) as i64 };
            fits && self.can_substitute(x) && self.substitute(x, view)
        })
    }

    /// Makes one variable of two equivalent literals, if each has two values.
    pub(super) fn merge(&mut self, a: Lit, b: Lit) -> bool {
        let [a, b] = [a, b].map(|lit| self.lit(lit));
        let is_plain = |lit: Lit| self.is_open(lit) && self.is_binary(lit.key);
        if !is_plain(a) || !is_plain(b) || a.key.var() == b.key.var() {
            return false;
        }
        let mut sum = LinearSum::difference(View::from(a.key).plus(-a.bound), View::from(b.key).plus(-b.bound));
        sum.simplify(self);
        self.substitute_by(&sum)
    }
}
