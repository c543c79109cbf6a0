//! Finds tasks that are kept apart in pairs, by `a + p <= b || b + q <= a`, and reasons on them as one machine.

use rustc_hash::FxHashSet;

use crate::accounts::Source;
use crate::arithmetic::Relation;
use crate::constraints::{Disjunction, machines};
use crate::flat::{Constraint, Kind, Test};
use crate::kernel::store::{Lit, Var};
use crate::presolve::{Presolver, Rule};

/// `condition -> second >= first + gap`, with a positive gap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    tasks: (Var, Var),
    gap: i64,
    condition: Lit,
}

fn order(constraint: &Constraint) -> Option<Order> {
    let Kind::Linear(sum, Relation::Le) = &constraint.kind else { return None };
    let ([(1, first), (-1, second)] | [(-1, second), (1, first)]) = sum.terms[..] else { return None };
    let gap = i32::try_from(sum.constant).ok().filter(|gap| *gap > 0 && constraint.guard != Lit::TRUE)?;
    Some(Order { tasks: (first, second), gap: gap.into(), condition: constraint.guard })
}

pub(in crate::presolve) fn recover(p: &mut Presolver) -> Option<()> {
    let mut orders: Vec<Order> = p.ids().filter_map(|id| order(p.settled(id)?)).collect();
    orders.sort_unstable();
    let clauses = orders.first().map(|_| p.binary_clauses().map(|(_, lits)| lits).collect())?;
    let pairs = disjunctions(&orders, &clauses, p.params.machine_ways);
    p.origin = Source::SOLVER;
    for [one, other] in pairs.iter().filter(|[one, other]| one.condition != !other.condition) {
        p.add(Kind::Clause(vec![!one.condition, !other.condition]));
        p.note(Rule::Machines);
    }
    let pairs: Vec<Disjunction> = pairs.iter().map(|pair| pair.map(|order| (order.tasks.0, order.gap))).collect();
    for (machine, starts) in machines(&pairs, p.params.global_least as usize, p) {
        p.add(Kind::predicate(Test::Global(machine), starts, Lit::FALSE));
        p.note(Rule::Machines);
    }
    Some(())
}

/// For each two tasks, two opposite orders of which one must hold, if there are such.
fn disjunctions(orders: &[Order], clauses: &FxHashSet<[Lit; 2]>, most_ways: usize) -> Vec<[Order; 2]> {
    let disjunction = |ways: &[Order]| {
        let reversed = (ways[0].tasks.1, ways[0].tasks.0);
        let later = &orders[orders.partition_point(|order| order.tasks < reversed)..];
        let opposites = later.iter().take(most_ways).take_while(|order| order.tasks == reversed);
        let mut pairs = opposites.flat_map(|other| ways.iter().take(most_ways).map(|one| [*one, *other]));
        pairs.find(|pair| {
            let [a, b] = pair.map(|order| order.condition);
            a == !b || clauses.contains(&[a.min(b), a.max(b)])
        })
    };
    let forward = orders.chunk_by(|a, b| a.tasks == b.tasks).filter(|ways| ways[0].tasks.0 < ways[0].tasks.1);
    forward.filter_map(disjunction).collect()
}
