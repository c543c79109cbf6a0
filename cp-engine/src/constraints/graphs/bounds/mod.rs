//! Lower bounds on the weight of a connected graph.
//!
//! Once the model is posted, the linear inequalities on the edges of each connected graph are read back. One on all the
//! edges at a node limits its degree. One on most of the edges is a budget, and gets a relaxation: that of Held and Karp
//! if the nodes are known, and dual ascent if not. So it does not matter how the user has written the sums.

mod budget;
mod dual_ascent;
mod held_karp;
mod limits;

use std::collections::HashMap;

use budget::{Budget, WithinBudget};
use dual_ascent::DualAscent;
use held_karp::HeldKarp;
use limits::DegreeLimits;

use super::literals::Literals;
use crate::kernel::store::{Lit, View};
use crate::load::{Deferred, Lowering};

/// What else is known of a connected graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Connected,
    Tree,
    Cycle,
}

/// A graph that is connected whenever `when` is true.
pub(super) struct Connection {
    pub graph: Literals,
    pub when: Lit,
    pub form: Form,
    /// A node that it then has, and from which its edges lead to all the others.
    pub root: Option<usize>,
}

#[derive(Default)]
struct Connections(Vec<Connection>);

impl Deferred for Connections {
    fn post(self: Box<Self>, costs: &[View], to: &mut Lowering) {
        self.0.into_iter().for_each(|connection| connection.post_bounds(costs, to));
    }
}

impl Connection {
    pub fn note(self, to: &mut Lowering) {
        to.gathered::<Connections>().0.push(self);
    }

    fn post_bounds(&self, costs: &[View], to: &mut Lowering) {
        let (graph, store) = (&self.graph, to.store());
        let open = graph.edges.iter().enumerate().filter(|(_, lit)| store.is_open(**lit));
        let places: HashMap<_, _> = open.clone().map(|(edge, lit)| (lit.key.var(), edge)).collect();
        let inequalities = to.engine.inequalities_on(open.map(|(_, lit)| lit.key.var()));
        let sums = inequalities.iter().filter_map(|inequality| Budget::read(inequality, graph, &places, store));

        let (mut limits, mut budgets) = (DegreeLimits::new(graph, self.form), Vec::new());
        for sum in sums {
            if !limits.tighten(&sum, graph, store) && sum.is_worth_bounding(places.len(), costs) {
                budgets.push(sum);
            }
        }
        budgets.sort_by_key(|budget| !budget.is_objective(costs));
        let nodes = graph.nodes.iter().filter(|node| store.is_true(**node)).count();
        let is_spanning = nodes >= 3 && graph.nodes.iter().all(|node| !store.is_open(*node));
        for budget in budgets.into_iter().take(to.store().params.graph_budgets) {
            let advises = budget.is_objective(costs);
            if is_spanning {
                let relaxation = HeldKarp::new(self, &budget, limits.clone(), to.store());
                WithinBudget::post(budget, relaxation, self, advises, to);
            } else {
                let budget = budget.without_gains(graph);
                let relaxation = DualAscent::new(self, &budget);
                WithinBudget::post(budget, relaxation, self, advises, to);
            }
        }
    }
}
