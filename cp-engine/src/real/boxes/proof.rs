//! Proves that there is a solution near a small box.

use super::elimination::Elimination;
use super::linear::Linear;
use super::region::Space;
use crate::real::functions::has_shrunk;
use crate::real::interval::Interval;

/// A root of the equations. It need not satisfy the inequalities, or be within the domains.
pub(super) struct Root {
    pub bounds: Vec<Interval>,
    /// In a square system, no other root is in this box. It holds the box that the proof started from.
    pub alone_in: Vec<Interval>,
}

pub(super) fn is_within(bounds: &[Interval], outer: &[Interval], reals: &[usize]) -> bool {
    reals.iter().all(|&real| bounds[real].is_subset(outer[real]))
}

impl Space {
    /// Widens `start` until Newton's image lies inside it (Rump's epsilon inflation). Variables of greater `weight` are
    /// the likelier to be solved for; the others stay as they are.
    pub fn prove_root(&mut self, start: &[Interval], weight: impl Fn(usize) -> f64) -> Option<Root> {
        let (inflations, refinements) = (self.system.params.real_inflations, self.system.params.real_refinements);
        let equations: Vec<usize> = self.system.equations().collect();
        let (system, domains) = (&mut self.system, &self.domains);
        let rows: Vec<_> = equations.iter().map(|&equation| system.row(equation, start)).collect::<Option<_>>()?;
        let elimination = Elimination::new(system, &rows, weight).filter(|it| it.variables().len() == rows.len())?;
        let mut linearise = |bounds: &[Interval]| {
            Some(Linear::new(system, &equations, bounds)).filter(|linear| linear.rows.len() == equations.len())
        };
        let mut bounds = start.to_vec();
        for _ in 0..inflations {
            for real in elimination.variables() {
                let x = bounds[real].hull(start[real]);
                let margin = 0.1 * x.width() + 1e-13 * x.magnitude() + 1e-4 * domains[real].precision.min(1e-8);
                bounds[real] = x + Interval::new(-margin, margin);
            }
            let alone_in = bounds.clone();
            if elimination.image(&linearise(&bounds)?, &mut bounds)? {
                for _ in 0..refinements {
                    let before = bounds.clone();
                    elimination.narrow(&linearise(&bounds)?, &mut bounds)?;
                    if !elimination.variables().any(|real| has_shrunk(before[real], bounds[real], 0.5)) {
                        break;
                    }
                }
                return Some(Root { bounds, alone_in });
            }
        }
        None
    }

    /// Whether `root` satisfies the domains and the other constraints, if that is sure either way.
    pub fn accepts(&mut self, root: &Root) -> Option<bool> {
        let is_outside = |real: &usize| root.bounds[*real].meet(self.domains[*real].outer).is_empty();
        if self.system.unknowns.iter().any(is_outside) {
            return Some(false);
        }
        let verdict = self.system.verdict(&root.bounds, |constraint| !constraint.is_equation());
        verdict.filter(|holds| !holds || self.admits(&root.bounds))
    }

    /// The simplest point of `bounds`, if the arithmetic on it is exact enough to show that it is a solution. This
    /// proves what Newton cannot: a multiple root, one on the edge of a domain, or one of too many equations.
    pub fn exact_solution(&mut self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        let mut point = bounds.to_vec();
        for &real in &self.system.unknowns {
            point[real] = Interval::point(bounds[real].meet(self.domains[real].inner).non_empty()?.simplest());
        }
        (self.system.verdict(&point, |_| true) == Some(true)).then_some(point)
    }
}
