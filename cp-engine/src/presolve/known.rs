//! A solution that is known to be among the best, and that follows a flat model through presolve. Tests use it to catch
//! a wrong rule in the act.

use std::sync::Arc;

use crate::flat::{Binding, Constraint, Flat, Kind};
use crate::kernel::learning::complete;
use crate::kernel::propagation::{Budget, Engine, Halt};
use crate::kernel::store::{Bounds, Point, Var, View};
use crate::load::Image;
use crate::params::Params;

/// The work after which the search for another optimum is given up, and with it the check.
const MAX_WORK: u64 = 1 << 26;

#[derive(Clone, Debug)]
pub(crate) struct KnownSolution {
    /// For each variable of the flat model, unless the check has been given up.
    values: Option<Vec<i64>>,
}

impl KnownSolution {
    /// The solution of `flat` in which the declared variables start with these values.
    ///
    /// # Panics
    /// If there is none.
    pub fn new(flat: &Flat, declared: &[i64]) -> KnownSolution {
        let facts = flat.interface.bindings.iter().zip(declared).map(|(binding, value)| (*binding, *value));
        let found = solve(flat, &Params::shared_default(), facts, &[]);
        assert!(found != Err(Halt::Contradiction), "flattening has lost the known solution");
        KnownSolution { values: found.ok().map(|found| found.0) }
    }

    /// Moves to a solution of `flat` that agrees with it on the variables that are kept, and tells whether there is one.
    /// Each variable is now one of `views`, unless it has been eliminated.
    pub fn follow(&mut self, flat: &Flat, views: &[Option<View>], is_kept: impl Fn(Var) -> bool) -> bool {
        let Some(values) = self.values.as_deref() else { return true };
        let places =
            || (0..).map(Var).zip(views).zip(values).filter_map(|((var, x), value)| Some((var, (*x)?, *value)));
        if values.len() == views.len()
            && !flat.domains.has_failed
            && places().all(|(_, x, value)| flat.domains.contains(x, value) && Point(values).min(x) == value)
            && flat.iter().all(|(_, constraint)| constraint.holds(&Point(values)))
        {
            return true;
        }
        let found = solve(
            flat,
            &Params::shared_default(),
            places().filter(|it| is_kept(it.0)).map(|(_, x, value)| (Binding::Int(x), value)),
            values,
        );
        let is_lost = found == Err(Halt::Contradiction);
        self.values = found.ok().map(|(open, _)| views.iter().map(|x| x.map_or(0, |x| Point(&open).min(x))).collect());
        !is_lost
    }

    /// Its value for each variable of an engine that learns, and has loaded `flat`.
    ///
    /// # Panics
    /// If it is no solution there.
    pub fn in_engine(&self, flat: &Flat, params: &Arc<Params>) -> Option<Vec<i64>> {
        let values = self.values.as_ref()?;
        let facts = flat.open_variables().map(|var| (Binding::Int(var.into()), values[var.index()]));
        let found = solve(flat, params, facts, &[]);
        assert!(found != Err(Halt::Contradiction), "loading has lost the known solution");
        found.ok().map(|found| found.1)
    }
}

/// A solution with these `facts`, near `guide`: its values in the flat model, and in an engine.
fn solve(
    flat: &Flat,
    params: &Arc<Params>,
    facts: impl Iterator<Item = (Binding, i64)>,
    guide: &[i64],
) -> Result<(Vec<i64>, Vec<i64>), Halt> {
    let (mut engine, mut image) =
        (Engine::new(true, Budget::default().with_most_work(Some(MAX_WORK))), Image::default());
    engine.store.params = params.clone();
    let is_discrete = |constraint: &Constraint| !matches!(constraint.kind, Kind::Reals(_));
    image.load_only(flat, &mut engine, is_discrete).ok().flatten().ok_or(Halt::Stopped)?;
    let loaded = engine.store().var_count();
    for fact in facts.flat_map(|(binding, value)| binding.facts(value)) {
        let own = image.view(fact.key.var()).filter(|_| flat.domains.is_open(fact));
        let lit = own.map(|own| View::from(fact.key).through(own).at_least(fact.bound));
        engine.require(lit.unwrap_or(flat.domains.is_true(fact).into()));
    }
    let preferred = flat.open_variables().filter_map(|var| Some((image.view(var)?, *guide.get(var.index())?)));
    complete(&mut engine, &preferred.collect::<Vec<_>>())?;
    let store = engine.store();
    let in_flat = |var: Var| image.view(var).map_or(flat.domains.lower(var.key()), |x| store.min(x));
    let in_engine = (0..loaded as u32).map(|var| store.lower(Var(var).key()));
    Ok(((0..flat.domains.len() as u32).map(Var).map(in_flat).collect(), in_engine.collect()))
}
