//! Steers the free search along cheap paths of the diagrams whose totals are in the objective.
//!
//! The first open variable gets the value whose cheapest paths add up to least, over all the diagrams that read it.

use std::collections::BTreeMap;

use super::cheapest::Distances;
use crate::kernel::propagation::{Context, Cost, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, Store, Var, View};
use crate::load::{Deferred, Lowering};

/// A diagram whose cost is at most `total`.
pub(super) struct Priced {
    pub distances: Distances,
    pub total: View,
    pub xs: Vec<View>,
    /// By layer: the literal of each of its choices.
    pub lits: Vec<Vec<Lit>>,
}

#[derive(Default)]
pub(super) struct PricedDiagrams(pub Vec<Priced>);

impl Deferred for PricedDiagrams {
    fn post(self: Box<Self>, costs: &[View], to: &mut Lowering) {
        let Some(cost) = costs.first() else { return };
        let sums = to.engine.inequalities_on([cost.var()].into_iter());
        let below_cost = sums.iter().filter(|sum| sum.terms.iter().any(|term| term.1 == cost.key.negated()));
        let terms = below_cost.flat_map(|sum| &sum.terms).filter(|term| term.1 != cost.key.negated());
        let weights: BTreeMap<_, _> = terms.map(|&(weight, key)| (key, weight)).chain([(cost.key, 1)]).collect();
        let (mut guide, mut places) = (Guide::default(), BTreeMap::<Var, usize>::new());
        for Priced { distances, total, xs, lits } in self.0 {
            let Some(weight) = weights.get(&total.key) else { continue };
            let mut numbers = 0..;
            for (x, lits) in xs.into_iter().zip(lits) {
                let place = *places.entry(x.var()).or_insert(guide.variables.len());
                guide.variables.extend((place == guide.variables.len()).then(|| (x, BTreeMap::new())));
                for (lit, choice) in lits.into_iter().zip(&mut numbers) {
                    guide.variables[place].1.entry(lit).or_default().push((guide.diagrams.len(), choice));
                }
            }
            guide.diagrams.push((distances, *weight as f64 / f64::from(total.scale)));
        }
        if !guide.diagrams.is_empty() {
            to.engine.add_adviser(Lit::TRUE, guide);
        }
    }
}

/// By the literal of a value: each diagram that has it, with its choice there.
type Values = BTreeMap<Lit, Vec<(usize, u32)>>;

#[derive(Default)]
struct Guide {
    /// Each with its weight in the objective.
    diagrams: Vec<(Distances, f64)>,
    variables: Vec<(View, Values)>,
}

impl Propagator for Guide {
    fn subscribe(&self, _to: &mut Subscriptions) {}

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, _cx: &mut Context) -> Result<Progress, Contradiction> {
        Ok(Progress::Entailed)
    }

    fn advice(&self, store: &Store) -> Option<Lit> {
        let (_, values) = self.variables.iter().find(|(x, _)| !store.is_fixed(*x))?;
        let price = |&(diagram, choice): &(usize, u32)| {
            let (distances, weight) = &self.diagrams[diagram];
            weight * distances.cheapest_with(choice, store) as f64
        };
        let open = values.iter().filter(|(lit, _)| store.is_open(**lit));
        let priced = open.map(|(lit, choices)| (choices.iter().map(price).sum::<f64>(), *lit));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, lit)| lit)
    }
}

#[test]
fn the_first_solution_is_the_cheapest_path() {
    use crate::constraints::{Automaton, Transition, cost_regular};
    use crate::{Model, Options, Search};
    // The dearer first symbol leads to the only state that has free steps.
    let automaton = Automaton::new(3, 0, 0..3, [(0, 0, 1), (0, 1, 2), (1, 0, 1), (1, 1, 1), (2, 0, 2), (2, 1, 2)]);
    let mut model = Model::new();
    let (xs, total) = ([(); 20].map(|()| model.int_var(0..2)), model.int_var(0..100));
    model.post(cost_regular(xs, &automaton, |step: Transition| [step.symbol, 2, 1 - step.symbol][step.state], total));
    model.minimize(total);
    let mut search = Search::new(model.into(), Options::default()).expect("the model is valid");
    assert_eq!(search.next_solution().map(|first| first.objectives()), Some(vec![1]));
}
