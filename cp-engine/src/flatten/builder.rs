//! The target that is a flat model.

use rustc_hash::FxHashMap;

use super::{Subexpressions, Target};
use crate::accounts::Source;
use crate::arithmetic::IntRange;
use crate::flat::{Constraint, Flat, Kind};
use crate::kernel::store::{Bounds, Key, Lit, Var, View, simplify_clause};

#[derive(Debug, Default)]
pub(super) struct Builder {
    pub flat: Flat,
    /// What is being flattened.
    pub origin: Source,
    /// In a wider domain, an end has its bound for a literal.
    pub small_domain: i64,
    equalities: FxHashMap<(Var, i64), Lit>,
    subexpressions: Subexpressions,
}

impl Bounds for Builder {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        self.flat.domains.lower(key)
    }
}

impl Target for Builder {
    fn subexpressions(&mut self) -> &mut Subexpressions {
        &mut self.subexpressions
    }

    fn is_infeasible(&self) -> bool {
        self.flat.domains.has_failed
    }

    fn size(&self, x: View) -> u64 {
        self.flat.domains.size(x)
    }

    fn values(&self, x: View, range: IntRange) -> Vec<i64> {
        self.flat.domains.values(x, range)
    }

    fn new_int(&mut self, range: IntRange) -> View {
        self.flat.new_int(range, self.origin)
    }

    fn equals(&mut self, x: View, value: i64) -> Lit {
        let Some(value) = self.flat.domains.contains(x, value).then(|| x.to_var(value)).flatten() else {
            return Lit::FALSE;
        };
        let (var, range) = (x.var(), self.range(x.var().into()));
        let has_plain_ends = !(2..self.small_domain).contains(&(range.hi - range.lo));
        match self.equalities.get(&(var, value)) {
            _ if range.is_point() => Lit::TRUE,
            Some(holds) => *holds,
            None if has_plain_ends && value == range.lo => var.key().at_most(value),
            None if has_plain_ends && value == range.hi => var.key().at_least(value),
            None => {
                let holds = self.new_bool();
                self.add(Lit::TRUE, Kind::Equality { holds, x: var.into(), value });
                self.equalities.insert((var, value), holds);
                holds
            }
        }
    }

    fn require(&mut self, lit: Lit) {
        self.flat.require(lit, self.origin);
    }

    fn exclude(&mut self, x: View, gap: IntRange) {
        self.flat.exclude(x, gap, self.origin);
    }

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = Vec::from_iter(lits);
        if simplify_clause(&mut clause, self) {
            match clause[..] {
                [] | [_] => self.require(clause.pop().unwrap_or(Lit::FALSE)),
                _ => self.add(Lit::TRUE, Kind::Clause(clause)),
            }
        }
    }

    fn add(&mut self, guard: Lit, kind: Kind) {
        self.flat.push(Constraint { kind, guard, origin: self.origin });
    }
}
