//! Whether a search within ±2^60 settles a question about variables that have no bounds.
//!
//! A search that ends has shown that no further solution is within the range. There is none beyond it either if the
//! constraints imply [bounds](implied) within it, or if what they leave free is so simple that any solution has a
//! [small one](small_model) beside it. Both are sufficient, and neither is necessary.

mod direction;
mod implied;
mod small_model;
#[cfg(test)]
mod tests;

use std::ops::Range;

use implied::Implied;

use crate::arithmetic::IntRange;
use crate::model::{AnyVar, BoolExpr, DecimalCost, Domain, Handle, IntExpr, Model, Origin, Slot, Validation, all, any};

/// The solutions that a search claims there are none of. Costs are as in a solution.
pub(crate) enum Sought<'a> {
    /// Any but this many.
    Others(u64),
    /// Any but this many that have these costs.
    Ties(&'a [i64], u64),
    /// Any that is lexicographically cheaper. Only the leading costs need be given.
    Cheaper(&'a [i64]),
    /// Any that none of these is as good as in every objective.
    Undominated(&'a [Vec<i64>]),
    /// Any whose continuous cost is less.
    Below(f64),
}

/// Why the claim may be false.
pub(crate) struct Doubt {
    /// What a variable is called that a solution may need beyond the range.
    pub variable: String,
    /// The claim holds after all if this has no solution.
    pub relaxation: Option<Model>,
}

/// A constraint, or the definition of a name.
#[derive(Clone, Copy)]
enum Item {
    Constraint(usize),
    Definition(usize),
}

impl Model {
    pub(crate) fn has_unbounded_variables(&self) -> bool {
        self.variables.iter().any(|declared| declared.domain.is_open())
    }

    /// Whether what is `sought` may exist beyond the range, given that it does not within it.
    pub(crate) fn doubt(mut self, sought: &Sought) -> Option<Doubt> {
        if let Some(cut) = self.cut(sought) {
            self.post_background_at(Origin::new("", "", 0), cut);
        }
        // A cut that overflows is left out, and nothing short of bounds can then be trusted.
        let is_whole = self.error.take().is_none();
        let implied = Implied::of(&self)?;
        let known = if let Sought::Others(count) | Sought::Ties(_, count) = sought { *count } else { 0 };
        let mut suspects = if is_whole { small_model::suspects(&implied, known) } else { implied.free().collect() };
        let likeliest = |index: &usize| (!implied.is_beyond_range(*index), self.variables[*index].hidden, *index);
        let variable = suspects.iter().copied().min_by_key(likeliest)?;
        let variable = self.names().of(AnyVar(Handle::new(self.variables[variable].tag, Slot::Declared(variable))));
        suspects.sort_unstable();
        Some(Doubt {
            variable,
            relaxation: (known == 0).then(|| self.without_variables(&suspects, &implied)).flatten(),
        })
    }

    /// What a sought solution meets. It also names each objective, which must be defined.
    fn cut(&self, sought: &Sought) -> Option<BoolExpr> {
        let (better, as_good) = (|costs| self.cost_limits(costs, true), |costs| self.cost_limits(costs, false));
        let is_defined = |cost: &IntExpr| cost.clone().ge(0) | cost.clone().lt(0);
        Some(match sought {
            Sought::Others(0) => {
                let real = self.real_goal.iter().map(|goal| &goal.cost);
                let reals = real.chain(self.goals.iter().filter_map(|goal| Some(&goal.decimal.as_ref()?.written)));
                let integers = self.goals.iter().filter(|goal| goal.decimal.is_none());
                all(reals.map(|cost| (cost.clone() * 0.0).eq(0.0)).chain(integers.map(|goal| is_defined(&goal.cost))))
            }
            Sought::Others(_) => return None,
            Sought::Ties(costs, _) => all(as_good(costs)),
            Sought::Cheaper(costs) => match &better(costs)[..] {
                [only] => only.clone() & self.cut(&Sought::Others(0))?,
                several => as_good(costs).into_iter().next()? & any(several),
            },
            Sought::Undominated(front) => all(front.iter().map(|costs| any(better(costs)))),
            Sought::Below(bound) => self.real_goal.as_ref()?.cost.clone().lt(*bound),
        })
    }

    /// For each objective that has some of `costs`: that it is at most those, or less. A real one may be a float weaker.
    fn cost_limits(&self, costs: &[i64], is_strict: bool) -> Vec<BoolExpr> {
        let integers = self.penalty().into_iter().chain(self.goals.iter().map(|goal| goal.cost.clone()));
        let given = self.cost_places().take_while(|(places, _)| places.start < costs.len());
        let limit = |((Range { start, end }, decimal), cost): ((_, Option<&DecimalCost>), IntExpr)| {
            let Some(decimal) = decimal else { return cost.le(costs[start] - i64::from(is_strict)) };
            let ((lo, hi), cost) = (decimal.of(&costs[start..costs.len().min(end)]), decimal.written.clone());
            if is_strict && lo == hi { cost.lt(hi) } else { cost.le(hi) }
        };
        given.zip(integers).map(limit).collect()
    }

    fn mentioned(&self, item: Item) -> Vec<Slot> {
        let mut validation = Validation::recording(self);
        match item {
            Item::Constraint(place) => drop(validation.constraint(&self.constraints[place].expr)),
            Item::Definition(index) => drop(validation.body(&self.definitions[index].body)),
        }
        validation.into_mentioned()
    }

    /// The constraints that do not involve the sorted `variables`, on the implied bounds, if that leaves any out.
    fn without_variables(&self, variables: &[usize], implied: &Implied) -> Option<Model> {
        let involves = |item: Item, names: &[bool]| {
            self.mentioned(item).into_iter().any(|slot| match slot {
                Slot::Declared(index) => variables.binary_search(&index).is_ok(),
                Slot::Defined(index) => names[index],
            })
        };
        let mut names = Vec::new();
        (0..self.definitions.len()).for_each(|index| names.push(involves(Item::Definition(index), &names)));
        let mut rest =
            self.excerpt((0..self.constraints.len()).filter(|place| !involves(Item::Constraint(*place), &names)));
        for (index, declared) in rest.variables.iter_mut().enumerate() {
            if let Some(IntRange { lo, hi }) = implied.range(index).filter(|_| declared.domain.is_open()) {
                declared.domain =
                    Domain::from_ranges(declared.domain.parts().map(|part| part.lo.max(lo)..=part.hi.min(hi)));
            }
        }
        (rest.constraints.len() < self.constraints.len()).then_some(rest)
    }
}
