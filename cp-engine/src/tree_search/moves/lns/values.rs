//! Neighbourhoods that keep the values of some variables.

use super::{Neighbourhood, freed, window};
use crate::model::{AnyVar, Variable};
use crate::tree_search::{Decision, Node};

fn kept(x: AnyVar, top: &Node) -> Option<Decision> {
    top.last_solution(x).map(|value| Decision::assign(x, value))
}

/// Frees variables at random.
#[derive(Clone, Debug)]
pub struct RandomNeighbourhood(Vec<AnyVar>);

impl RandomNeighbourhood {
    /// On these variables. Any others are always free.
    pub fn new(variables: impl IntoIterator<Item: Variable>) -> RandomNeighbourhood {
        RandomNeighbourhood(variables.into_iter().map(AnyVar::new).collect())
    }
}

impl Neighbourhood for RandomNeighbourhood {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        top.shuffle(&mut self.0);
        self.0[freed(self.0.len(), freedom)..].iter().filter_map(|x| kept(*x, top)).collect()
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.0.clone()
    }
}

/// Frees variables that were declared one after the other, and so are likely to be related.
#[derive(Clone, Debug)]
pub(crate) struct Segment(pub Vec<AnyVar>);

impl Neighbourhood for Segment {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        let free = window(self.0.len(), freedom, top);
        let mut rest = [&self.0[..free.start], &self.0[free.end..]].concat();
        top.shuffle(&mut rest);
        rest.into_iter().filter_map(|x| kept(x, top)).collect()
    }
}

/// Finds related variables by watching propagation (Perron, Shaw and Furnon, 2004).
#[derive(Clone, Debug)]
pub struct PropagationGuided {
    variables: Vec<AnyVar>,
    is_reverse: bool,
}

impl PropagationGuided {
    /// Keeps a variable, then the one that this narrowed the most, and so on.
    pub fn new(variables: impl IntoIterator<Item: Variable>) -> PropagationGuided {
        PropagationGuided { variables: variables.into_iter().map(AnyVar::new).collect(), is_reverse: false }
    }

    /// Frees a variable, then the one that keeping it would narrow the most, and so on.
    pub fn reverse(variables: impl IntoIterator<Item: Variable>) -> PropagationGuided {
        PropagationGuided { is_reverse: true, ..PropagationGuided::new(variables) }
    }
}

/// Assumes the last value of `x`, and adds to each entry the share of its values that this removed.
fn observe(x: AnyVar, others: &mut [(AnyVar, f64)], top: &mut Node) -> Option<Decision> {
    let sizes: Vec<u64> = others.iter().map(|(other, _)| top.size(other)).collect();
    top.engine.budget.spend(2 * sizes.len() as u64);
    let fact = kept(x, top).filter(|fact| top.assume(*fact))?;
    for ((other, closeness), before) in others.iter_mut().zip(sizes) {
        *closeness += 1.0 - top.size(*other) as f64 / before as f64;
    }
    Some(fact)
}

fn take_closest(waiting: &mut Vec<(AnyVar, f64)>) -> Option<AnyVar> {
    let closest = (0..waiting.len()).max_by(|a, b| waiting[*a].1.total_cmp(&waiting[*b].1))?;
    Some(waiting.swap_remove(closest).0)
}

impl Neighbourhood for PropagationGuided {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        top.shuffle(&mut self.variables);
        let mut waiting: Vec<(AnyVar, f64)> = self.variables.iter().map(|x| (*x, 0.0)).collect();
        let free = freed(waiting.len(), freedom);
        let until = if self.is_reverse { waiting.len() - free } else { free };
        let mut facts = Vec::new();
        while waiting.len() > until
            && !top.engine.budget.is_spent()
            && let Some(x) = take_closest(&mut waiting)
        {
            if self.is_reverse {
                top.probe(|top| observe(x, &mut waiting, top));
            } else {
                facts.extend(observe(x, &mut waiting, top));
            }
        }
        if self.is_reverse { waiting.into_iter().filter_map(|(x, _)| kept(x, top)).collect() } else { facts }
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.variables.clone()
    }
}
