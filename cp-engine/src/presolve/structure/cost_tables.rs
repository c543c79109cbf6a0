//! Adds up the terms of a row that depend on one index, as one table. Its least cell is often far above the sum of theirs.

use rustc_hash::FxHashMap;

use crate::arithmetic::{IntRange, Relation};
use crate::flat::{Constraint, ConstraintId, Function, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Lit, Var, View};
use crate::presolve::{Presolver, Rule};

/// How a variable depends on an index.
enum Dependence {
    /// It is under the result of this element on constants.
    Element(ConstraintId),
    /// It is under the Boolean that says that the index has this value.
    Equality(Lit, i64),
}

type Dependences = FxHashMap<Var, (Var, Dependence)>;

fn dependence(p: &Presolver, id: ConstraintId) -> Option<(Var, (Var, Dependence))> {
    match &p.settled(id)?.kind {
        &Kind::Equality { holds, x, value } if p.is_binary(holds.key) => {
            Some((holds.key.var(), (x.var(), Dependence::Equality(holds, value))))
        }
        Kind::Function(call) if matches!(&call.function, Function::Element(lengths) if lengths.len() == 1) => {
            let is_table = call.operands[1..].iter().all(|cell| cell.var() == Var::ZERO);
            is_table.then(|| (call.result.var(), (call.operands[0].var(), Dependence::Element(id))))
        }
        _ => None,
    }
}

pub(in crate::presolve) fn merge(p: &mut Presolver) -> Option<()> {
    let dependences: Dependences = p.ids().filter_map(|id| dependence(p, id)).collect();
    (!dependences.is_empty()).then_some(())?;
    for id in p.ids() {
        let Some(Constraint { kind: Kind::Linear(sum, relation), .. }) = p.settled(id) else { continue };
        let index_of = |var: Var| dependences.get(&var).map_or(var, |dependence| dependence.0);
        let mut terms: Vec<_> = sum.terms.iter().map(|&(a, var)| (index_of(var), a, var)).collect();
        terms.sort_unstable();
        let (relation, is_narrow) = (*relation, sum.is_narrow(p));
        p.spend(8 * terms.len())?;
        if is_narrow && terms.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            merge_row(p, id, relation, &terms, &dependences)?;
        }
    }
    Some(())
}

/// The `terms` are in order of index.
fn merge_row(
    p: &mut Presolver,
    id: ConstraintId,
    relation: Relation,
    terms: &[(Var, i128, Var)],
    dependences: &Dependences,
) -> Option<()> {
    let (mut change, mut work) = (LinearSum::default(), 0);
    p.focus(id);
    for group in terms.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        let Some(cells) = table(p, group, dependences) else { continue };
        let hull = cells.iter().map(|cell| IntRange::point(*cell)).fold(IntRange::EMPTY, IntRange::hull);
        let (index, result) = (View::from(group[0].0), p.new_int(hull));
        work += 16 * cells.len();
        let (lengths, cells) = (vec![cells.len()], cells.into_iter().map(View::constant));
        let operands = [index.plus(-p.min(index))].into_iter().chain(cells).collect();
        p.add(Kind::call(Function::Element(lengths), operands, result));
        change.add_view(1, result);
        change.terms.extend(group.iter().map(|&(_, a, var)| (-a, var)));
        p.note(Rule::CostTables);
    }
    if let Some(Constraint { kind: Kind::Linear(sum, _), .. }) = p.flat.get(id).filter(|_| work > 0) {
        change.add_sum(1, sum);
        p.rewrite(id, Kind::Linear(change, relation));
    }
    p.spend(work)
}

/// The sum of `group` for each value from the least of its index, if it is worth a table.
fn table(p: &Presolver, group: &[(Var, i128, Var)], dependences: &Dependences) -> Option<Vec<i64>> {
    let (index, range) = (group[0].0, p.range(group[0].0.into()));
    let dependence = |var: Var| dependences.get(&var).filter(|_| var != index).map(|dependence| &dependence.1);
    let has_element = group.iter().any(|term| matches!(dependence(term.2), Some(Dependence::Element(_))));
    let is_weighted =
        2 * group.len() as u64 > p.flat.domains.size(index.into()) && group[0].1 != group[group.len() - 1].1;
    (range.size() <= p.params.cost_table_cells && (has_element || is_weighted)).then_some(())?;
    let values = p.flat.domains.values(index.into(), range);
    let (mut cells, mut base) = (vec![0; range.size() as usize], 0);
    for &(_, a, var) in group {
        let mut add = |at: i64, value: i64| cells[(at - range.lo) as usize] += a * i128::from(value);
        match dependence(var) {
            None => values.iter().for_each(|at| add(*at, *at)),
            Some(&Dependence::Equality(holds, at)) => {
                base += a * i128::from((holds.bound - 1) * holds.key.sign());
                range.contains(at).then(|| add(at, holds.key.sign()))?;
            }
            Some(Dependence::Element(id)) => {
                let Kind::Function(call) = &p.flat.get(*id)?.kind else { return None };
                for &at in &values {
                    let place = call.operands[0].of_key(at * call.operands[0].key.sign());
                    let cell = call.operands[1 + place as usize].offset;
                    add(at, p.flat.domains.contains(call.result, cell).then(|| call.result.to_var(cell))??);
                }
            }
        }
    }
    // A value that the index lacks gets the first cell.
    let cell = |at: i64| base + cells[if values.binary_search(&at).is_ok() { (at - range.lo) as usize } else { 0 }];
    (range.lo..=range.hi).map(|at| i64::try_from(cell(at)).ok().filter(|cell| IntRange::point(*cell).fits())).collect()
}
