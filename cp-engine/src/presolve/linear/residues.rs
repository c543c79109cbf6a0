//! A variable whose values are all `r` modulo `g` becomes `g * y + r`. That takes the fact to its other equations.

use num_integer::Integer;

use crate::arithmetic::{IntRange, div_floor, gcd};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Var, View};
use crate::presolve::{Presolver, Rule};

const MAX_MODULUS: i128 = 1 << 31;

/// Looks at the domains that are lists of single values.
pub(in crate::presolve) fn strides(p: &mut Presolver) -> Option<()> {
    for var in p.flat.domains.variables() {
        let domain = p.flat.domains.of(var);
        if !domain.gaps().is_empty() && p.flat.is_open(var) && domain.parts().all(IntRange::is_point) {
            let least = i128::from(domain.range.lo);
            let stride = domain.parts().fold(0, |stride, part| gcd(stride, i128::from(part.lo) - least));
            if stride > 1 && p.impose_residue(var, stride, least) {
                p.note(Rule::Strides);
            }
        }
        p.spend(1)?;
    }
    Some(())
}

impl Presolver<'_> {
    /// If all the coefficients of an equation but one have a common divisor, that one variable has a known residue.
    pub(super) fn find_residue(&mut self, sum: &LinearSum) -> bool {
        if !self.is_on(Rule::Gcd) || sum.terms.iter().filter(|term| term.0.abs() == 1).nth(1).is_some() {
            return false;
        }
        let mut later = vec![0; sum.terms.len() + 1];
        (0..sum.terms.len()).rev().for_each(|at| later[at] = gcd(later[at + 1], sum.terms[at].0));
        let mut earlier = 0;
        for (at, &(a, var)) in sum.terms.iter().enumerate() {
            let modulus = gcd(earlier, later[at + 1]);
            if (2..=MAX_MODULUS).contains(&modulus) {
                // The row has been reduced, so there is an inverse.
                let inverse = a.rem_euclid(modulus).extended_gcd(&modulus).x;
                if self.impose_residue(var, modulus, -sum.constant.rem_euclid(modulus) * inverse) {
                    self.note(Rule::Gcd);
                    return true;
                }
            }
            earlier = gcd(earlier, a);
        }
        false
    }

    /// Uses that `var` is `residue` modulo `modulus`, and tells whether that has changed anything.
    pub(in crate::presolve) fn impose_residue(&mut self, var: Var, modulus: i128, residue: i128) -> bool {
        let (range, Ok(step)) = (self.range(var.into()), i64::try_from(modulus)) else { return false };
        let first = range.lo + (residue - i128::from(range.lo)).rem_euclid(modulus) as i64;
        let steps = div_floor(range.hi - first, step);
        let has_narrowed = self.restrict(var.into(), IntRange::new(first, first + steps * step));
        // Beyond these, the substitution would be refused, and leave its new variable behind.
        let scale = i128::from(self.variables[var.index()].magnitude) * modulus;
        if steps < 1 || scale > MAX_MODULUS || scale * i128::from(steps) > 1 << 55 || !self.can_substitute(var) {
            return has_narrowed;
        }
        let quotient = self.new_int(IntRange::new(0, steps));
        self.substitute(var, View { key: quotient.key, scale: step as u32, offset: first })
    }
}
