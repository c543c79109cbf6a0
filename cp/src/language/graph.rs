//! Declaring an unknown graph. Its methods need nothing more of the language.

use cp_engine::constraints::{GraphDomain, GraphVar, Subgraph};
use cp_engine::search::Assignment;
use cp_engine::{Names, Solution};

use super::{Declaration, Declarer, Field};

pub type Graphs = GraphDomain;

impl Declaration for GraphDomain {
    type Unknown = GraphVar;

    fn size(&self) -> Result<i128, String> {
        Ok(self.boolean_count() as i128 + 1)
    }

    fn declare(&self, declarer: &mut Declarer) -> GraphVar {
        let (graph, rules) = GraphVar::declare(declarer.model, &declarer.origin, self);
        declarer.adopt_all(graph.booleans(), rules);
        graph
    }
}

impl Field for GraphVar {
    type Value = Subgraph;

    fn value(&self, solution: &Solution) -> Subgraph {
        solution.graph(self).expect("a declared graph has a value in each solution of its model")
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        to.set_graph(self, &value.nodes, &value.edge_places)
    }

    fn name(&self, name: &str, names: &mut Names) {
        GraphVar::name(self, names, name);
    }
}
