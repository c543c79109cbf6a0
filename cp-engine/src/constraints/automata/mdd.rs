//! A multi-valued decision diagram: an automaton whose states are in layers.

use std::collections::HashMap;
use std::sync::Arc;

use super::automaton::Machine;
use super::regular::accepted;
use crate::constraints::intake::{Checked, constants, ints, named, same_length};
use crate::model::{BoolExpr, Integer, IntoIntExpr};

/// A multi-valued decision diagram, for [`mdd`]. It is cheap to clone.
///
/// Building one never fails: a fault in it is reported by the constraint that uses it.
#[derive(Clone, Debug)]
pub struct Mdd(Checked<Arc<Layered>>);

#[derive(Debug)]
struct Layered {
    machine: Machine,
    /// The length of its paths, if it has any.
    depth: Option<usize>,
}

impl Mdd {
    /// The diagram with the nodes `0..nodes`, and an edge for each `(from, value, to)`. The root is the first node and
    /// the end is the last. All paths from the root to a node must have one length.
    pub fn new(
        nodes: impl Integer,
        edges: impl IntoIterator<Item = (impl Integer, impl Integer, impl Integer)>,
    ) -> Mdd {
        Mdd(Machine::new(nodes, 0, [nodes.to_i128().saturating_sub(1)], edges).and_then(Layered::new))
    }

    /// The diagram whose paths are `rows`. It can be far smaller than their table, if they share beginnings and
    /// endings.
    pub fn from_rows(rows: impl IntoIterator<Item: IntoIterator<Item: Integer>>) -> Mdd {
        Mdd(trie(rows).and_then(Layered::new))
    }
}

fn trie(rows: impl IntoIterator<Item: IntoIterator<Item: Integer>>) -> Checked<Machine> {
    let (mut children, mut ends, mut width) = (HashMap::new(), Vec::new(), None);
    for (place, row) in rows.into_iter().enumerate() {
        let row = constants(row)?;
        same_length((row.len(), &format!("row {place}")), (*width.get_or_insert(row.len()), "row 0"))?;
        ends.push(row.into_iter().fold(0, |node, value| {
            let fresh = children.len() + 1;
            *children.entry((node, value)).or_insert(fresh)
        }));
    }
    Machine::new(children.len() + 1, 0, ends, children.into_iter().map(|((from, value), to)| (from, value, to)))
}

impl Layered {
    fn new(machine: Machine) -> Checked<Arc<Layered>> {
        let (mut depths, mut waiting, mut depth) = (vec![None; machine.moves.len()], vec![(0, 0)], None);
        while let Some((node, steps)) = waiting.pop() {
            match depths[node].replace(steps) {
                None => waiting.extend(machine.moves[node].iter().map(|edge| (edge.1, steps + 1))),
                Some(known) if known == steps => {}
                Some(known) => return Err(format!("node {node} is both {known} and {steps} edges from the root")),
            }
            depth = depth.or(machine.accepting[node].then_some(steps));
        }
        Ok(Arc::new(Layered { machine, depth }))
    }
}

/// `xs` are the values along a path of `diagram`, from its root to its end. It is domain consistent.
pub fn mdd(xs: impl IntoIterator<Item: IntoIntExpr>, diagram: &Mdd) -> BoolExpr {
    named("mdd", || {
        let (xs, layered) = (ints(xs), diagram.0.clone()?);
        same_length((layered.depth.unwrap_or(xs.len()), "a path of the diagram"), (xs.len(), "the list of variables"))?;
        accepted(xs, &layered.machine)
    })
}

#[test]
fn from_rows() {
    crate::harness::check(|case| {
        let xs = case.ints(0..=4, 0..=3);
        let rows: Vec<Vec<_>> =
            (0..case.length(0..=40)).map(|_| xs.iter().map(|_| case.number(0..=3)).collect()).collect();
        crate::harness::Claim::new(mdd(&xs, &Mdd::from_rows(&rows)), move |v| rows.contains(&v.of(&xs)))
            .reaching(crate::constraints::Consistency::Domain)
    });
}
