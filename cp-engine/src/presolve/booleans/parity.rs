//! Gaussian elimination modulo 2, on the xors and the equations together. It gives contradictions, parities of single
//! variables, and equivalences.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::arithmetic::Relation;
use crate::flat::{Constraint, Kind, Mapping};
use crate::graph::DisjointSets;
use crate::kernel::store::{Bounds, Lit, Var};
use crate::presolve::{Presolver, Rule};

/// A bit of a solution.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Column {
    /// It is on a positive key.
    Truth(Lit),
    /// Of a variable with more than two values.
    Parity(Var),
}

/// The numbers of some columns, and whether their sum is odd.
type Row = (Vec<usize>, bool);

#[derive(Default)]
struct System {
    columns: Vec<Column>,
    numbers: FxHashMap<Column, usize>,
    rows: Vec<Row>,
}

impl System {
    /// Adds a row, each of whose terms is a column, plus one if its flag says so.
    fn add(&mut self, terms: impl Iterator<Item = (Column, bool)>, mut is_odd: bool) {
        let mut number = |(column, is_flipped): (Column, bool)| {
            is_odd ^= is_flipped;
            *self.numbers.entry(column).or_insert_with(|| {
                self.columns.push(column);
                self.columns.len() - 1
            })
        };
        let row: Vec<usize> = terms.map(&mut number).collect();
        self.rows.push((row, is_odd));
    }
}

fn has_parity(constraint: &&Constraint) -> bool {
    constraint.guard == Lit::TRUE
        && matches!(constraint.kind, Kind::Xor(_) | Kind::ExactlyOne(_) | Kind::Linear(_, Relation::Eq))
}

pub(in crate::presolve) fn eliminate(p: &mut Presolver) -> Option<()> {
    let constraints = || p.flat.constraints.iter().flatten().filter(has_parity);
    constraints().nth(1)?;
    let mut system = System::default();
    for constraint in constraints() {
        match &constraint.kind {
            Kind::Xor(lits) | Kind::ExactlyOne(lits) => {
                let term = |lit: &Lit| (Column::Truth(lit.with_sign(!lit.key.is_negative())), lit.key.is_negative());
                system.add(lits.iter().map(term), true);
            }
            Kind::Linear(sum, _) => {
                let term = |&(_, var): &(i128, Var)| match p.is_binary(var.key()) {
                    true => (Column::Truth(p.at_top(var.key())), p.lower(var.key()) % 2 != 0),
                    false => (Column::Parity(var), false),
                };
                system.add(sum.terms.iter().filter(|term| term.0 % 2 != 0).map(term), sum.constant % 2 != 0);
            }
            _ => {}
        }
    }
    p.spend(8 * system.rows.iter().map(|row| row.0.len()).sum::<usize>())?;
    let mut linked = DisjointSets::new(system.columns.len());
    system.rows.iter().flat_map(|row| row.0.windows(2)).for_each(|pair| linked.join(pair[0], pair[1]));
    let mut rows: Vec<_> =
        system.rows.into_iter().map(|row| (row.0.first().map(|first| linked.root(*first)), row)).collect();
    rows.sort_by_key(|row| row.0);
    let mut components: Vec<_> = rows.chunk_by(|a, b| a.0 == b.0).filter(|rows| rows.len() > 1).collect();
    components.sort_by_key(|rows| rows.len());
    for component in components {
        let mut numbers: Vec<usize> = component.iter().flat_map(|(_, row)| row.0.iter().copied()).collect();
        numbers.sort_unstable();
        numbers.dedup();
        p.spend(component.len() * (8 + numbers.len() / 16))?;
        let dense = |(_, (columns, is_odd)): &(_, Row)| {
            let mut bits = FixedBitSet::with_capacity(numbers.len());
            columns.iter().for_each(|column| bits.toggle(numbers.partition_point(|number| number < column)));
            (bits, *is_odd)
        };
        let reduced = reduce(p, component.iter().map(dense).collect())?;
        read(p, reduced, |place| system.columns[numbers[place]]);
    }
    Some(())
}

/// The reduced row echelon form.
fn reduce(p: &mut Presolver, mut rows: Vec<(FixedBitSet, bool)>) -> Option<Vec<(FixedBitSet, bool)>> {
    for at in 0..rows.len() {
        let (own, is_odd) = std::mem::take(&mut rows[at]);
        let mut additions = 0;
        if let Some(pivot) = own.minimum() {
            for other in rows.iter_mut().filter(|other| other.0.contains(pivot)) {
                other.0.symmetric_difference_with(&own);
                other.1 ^= is_odd;
                additions += 1;
            }
        }
        p.spend(rows.len() + additions * (4 + own.len() / 128))?;
        rows[at] = (own, is_odd);
    }
    Some(rows)
}

fn read(p: &mut Presolver, rows: Vec<(FixedBitSet, bool)>, column: impl Fn(usize) -> Column) {
    // Two pivots with the same rest are equivalent.
    let mut rests = FxHashMap::default();
    for (mut rest, is_odd) in rows {
        let pivot = rest.minimum().inspect(|pivot| rest.remove(*pivot)).map(&column);
        let has_applied = match (pivot, rest.count_ones(..)) {
            (None, _) => is_odd && !p.require(Lit::FALSE),
            (Some(Column::Truth(lit)), 0) => p.require(lit.with_sign(is_odd)),
            (Some(Column::Parity(var)), 0) => {
                p.view(var.into()) == var.into() && p.impose_residue(var, 2, is_odd.into())
            }
            (Some(Column::Parity(_)), _) => false,
            (Some(Column::Truth(lit)), count) => {
                let sum = lit.with_sign(!is_odd);
                let same = match rest.minimum().map(&column) {
                    Some(Column::Truth(other)) if count == 1 => other,
                    _ => *rests.entry(rest).or_insert(sum),
                };
                p.merge(sum, same)
            }
        };
        if has_applied {
            p.note(Rule::Parity);
        }
    }
}
