//! Covers all solutions with boxes.

use super::{Explorer, Found, Waiting};
use crate::real::Certainty;
use crate::real::boxes::proof::{Root, is_within};
use crate::real::interval::Interval;

impl Explorer {
    /// Splits a box, or gives it out. If it `is_inner`, every constraint holds all over it.
    pub(super) fn pave(&mut self, waiting: Waiting, is_inner: bool) -> Option<Found> {
        let has_equations = self.space.system.has_equations();
        let has_isolated_roots = has_equations && self.space.is_square();
        if is_inner && !has_isolated_roots {
            return Some(Found::new(waiting.bounds, Certainty::Inner));
        }
        if let Some(real) = self.settings.bisection.choose(&mut self.space, &waiting.bounds, waiting.split, false) {
            self.split(waiting, real);
            return None;
        }
        let bounds = waiting.bounds;
        if has_isolated_roots {
            return self.isolate(bounds);
        }
        let near = has_equations.then(|| self.space.probe(self.space.middle(&bounds), &bounds)).flatten();
        let is_inside = |near: &Found| is_within(&near.bounds, &bounds, &self.space.system.unknowns);
        let is_proved = near.is_some_and(|near| near.certainty.is_proved() && is_inside(&near));
        Some(self.small_box(bounds, is_proved))
    }

    fn small_box(&self, bounds: Vec<Interval>, is_proved: bool) -> Found {
        Found::new(bounds, if is_proved { Certainty::Proved } else { self.space.undecided() })
    }

    /// Gives the root of a square system that is in or beside a small box, unless it has been given before.
    fn isolate(&mut self, bounds: Vec<Interval>) -> Option<Found> {
        let unknowns = self.space.system.unknowns.clone();
        if self.roots.iter().any(|known| is_within(&bounds, &known.alone_in, &unknowns)) {
            return None;
        }
        let varies: Vec<f64> = self.space.domains.iter().map(|domain| (!domain.outer.is_point()).into()).collect();
        let Some(root) = self.space.prove_root(&bounds, |real| varies[real]) else { return self.gather(bounds) };
        let is_same = |known: &Root| {
            is_within(&root.bounds, &known.alone_in, &unknowns) || is_within(&known.bounds, &root.alone_in, &unknowns)
        };
        if self.roots.iter().any(is_same) {
            return None;
        }
        let (verdict, mut bounds) = (self.space.accepts(&root), root.bounds.clone());
        self.roots.push(root);
        if verdict == Some(false) {
            return None;
        }
        unknowns.iter().for_each(|&real| bounds[real] = bounds[real].meet(self.space.domains[real].outer));
        let exact = self.space.exact_solution(&bounds);
        let is_proved = exact.is_some() || verdict.is_some();
        Some(self.small_box(exact.unwrap_or(bounds), is_proved))
    }

    /// Around a multiple root many small boxes survive. Those that touch are given out as one.
    fn gather(&mut self, mut bounds: Vec<Interval>) -> Option<Found> {
        let touches = |held: &Found| {
            self.space.system.unknowns.iter().all(|&real| {
                let precision = self.space.domains[real].precision;
                !(held.bounds[real] + Interval::new(-precision, precision)).meet(bounds[real]).is_empty()
            })
        };
        let apart = self.held.take_if(|held| !touches(&held.0)).map(|held| held.0);
        if let Some((held, _)) = &self.held {
            bounds.iter_mut().zip(&held.bounds).for_each(|(own, other)| *own = own.hull(*other));
        }
        let is_proved = self.held.as_ref().is_some_and(|held| held.0.certainty.is_proved())
            || self.space.exact_solution(&bounds).is_some();
        self.hold(self.small_box(bounds, is_proved));
        apart
    }
}
