//! Splits a problem into disjoint parts that cover it, for threads and shards.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::kernel::propagation::Halt;
use crate::model::AnyVar;
use crate::tree_search::{Decision, Move, Node, Run, RunEnd};

/// Each of several takers gets about 2 to this power of the parts, so that their work evens out. It is no parameter,
/// because shards must agree on the parts whatever their settings.
const EXTRA_DEPTH: u32 = 7;

/// The facts that mark out one part.
pub(super) type Cube = Vec<Decision>;

/// Parts for `takers` to share, by halving the domains of `variables`. They depend on nothing but the model.
pub(super) fn split(node: &mut Node, variables: &[AnyVar], takers: usize) -> Result<Vec<Cube>, Halt> {
    let mut cubes = Vec::new();
    descend(node, variables, takers.next_power_of_two().ilog2() + EXTRA_DEPTH, &mut Vec::new(), &mut cubes)?;
    Ok(cubes)
}

fn descend(
    node: &mut Node,
    variables: &[AnyVar],
    depth: u32,
    cube: &mut Cube,
    cubes: &mut Vec<Cube>,
) -> Result<(), Halt> {
    match node.engine.propagate() {
        Err(Halt::Contradiction) => return Ok(()),
        other => other?,
    }
    let open = variables.iter().copied().filter(|x| depth > 0 && node.value(x).is_none());
    let Some(x) = open.min_by_key(|x| node.size(x)) else {
        cubes.push(cube.clone());
        return Ok(());
    };
    let (level, lower) =
        (node.engine.store.level(), Decision::at_most(x, node.min(x) + (node.max(x) - node.min(x)) / 2));
    for half in [lower, lower.negated()] {
        let lit = node.literal(half);
        node.engine.decide(lit);
        cube.push(half);
        descend(node, variables, depth - 1, cube, cubes)?;
        cube.pop();
        node.engine.backtrack(level);
    }
    Ok(())
}

/// A move that runs parts until none is left. Its clones share them.
#[derive(Clone)]
pub(super) struct CubeQueue {
    cubes: Arc<[Cube]>,
    next: Arc<AtomicUsize>,
    stride: usize,
}

impl CubeQueue {
    /// A queue for each of `takers`. Each takes the next part that is free or, if `in_turn`, every so many.
    pub fn share(cubes: Vec<Cube>, takers: usize, in_turn: bool) -> Vec<CubeQueue> {
        let common = CubeQueue { cubes: cubes.into(), next: Arc::default(), stride: 1 };
        let own = |taker: usize| CubeQueue { next: Arc::new(taker.into()), stride: takers, ..common.clone() };
        (0..takers).map(|taker| if in_turn { own(taker) } else { common.clone() }).collect()
    }
}

impl Move for CubeQueue {
    fn next_run(&mut self, _: Option<RunEnd>, _: &mut Node) -> Option<Run> {
        let cube = self.cubes.get(self.next.fetch_add(self.stride, Ordering::Relaxed))?;
        Some(Run::new().assuming(cube.iter().copied()))
    }

    fn is_complete(&self) -> bool {
        true
    }
}
