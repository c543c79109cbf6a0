//! A neighbourhood that reasons guide (Prud'homme, Lorca and Jussien, 2014).

use super::{Neighbourhood, freed};
use crate::model::{AnyVar, Variable};
use crate::tree_search::{Decision, Node};

/// Frees the variables whose values are what keeps the best solution from being better. Without learning there are no
/// reasons, and it frees at random.
#[derive(Clone, Debug)]
pub struct ExplanationGuided(Vec<AnyVar>);

impl ExplanationGuided {
    /// On these variables. Any others are always free.
    pub fn new(variables: impl IntoIterator<Item: Variable>) -> ExplanationGuided {
        ExplanationGuided(variables.into_iter().map(AnyVar::new).collect())
    }
}

impl Neighbourhood for ExplanationGuided {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        top.shuffle(&mut self.0);
        let facts: Vec<Decision> =
            self.0.iter().filter_map(|x| Some(Decision::assign(x, top.last_solution(x)?))).collect();
        // Only better solutions are allowed at the top, so the facts of the best one must fail somewhere.
        let (start, mut deciding, mut blamed) = (top.depth(), Vec::new(), vec![false; facts.len()]);
        for (place, fact) in facts.iter().enumerate() {
            match top.assume_or_blame(*fact) {
                Ok(()) => deciding.resize(top.depth() - start, place),
                Err(depths) => {
                    let earlier = depths.into_iter().filter_map(|depth| deciding.get(depth.checked_sub(start + 1)?));
                    earlier.chain([&place]).for_each(|culprit| blamed[*culprit] = true);
                    break;
                }
            }
        }
        let mut order: Vec<usize> = (0..facts.len()).collect();
        top.shuffle(&mut order);
        order.sort_by_key(|place| !blamed[*place]);
        order[freed(facts.len(), freedom)..].iter().map(|place| facts[*place]).collect()
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.0.clone()
    }
}
