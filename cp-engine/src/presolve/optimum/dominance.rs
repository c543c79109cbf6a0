//! Dominated columns (Gamrath and others, 2015). If `x` is nowhere worse than `y`, value can move from `y` to `x`, until
//! `x` is at its top or `y` at its bottom. Of two equal columns the earlier dominates, so the moves come to an end.

use fixedbitset::FixedBitSet;

use super::locks::{terms_of, totals};
use crate::arithmetic::Relation;
use crate::flat::Kind;
use crate::kernel::store::{Bounds, Key, Lit, Var};
use crate::presolve::{Presolver, Rule};

/// The model as inequalities `<=`, by column and by row.
struct Matrix {
    /// The rows of each variable in order, with its coefficients.
    columns: Vec<Vec<(u32, i128)>>,
    /// The variables that have a positive coefficient.
    rows: Vec<Vec<Var>>,
    /// The variables that matter in some other way.
    excluded: FixedBitSet,
}

impl Matrix {
    fn add(&mut self, terms: impl Iterator<Item = (i128, Key)>) {
        let (number, mut positive) = (self.rows.len() as u32, Vec::new());
        for (a, key) in terms {
            let column = &mut self.columns[key.var().index()];
            if column.last().is_some_and(|last| last.0 == number) {
                self.excluded.insert(key.var().index());
            }
            column.push((number, a * i128::from(key.sign())));
            positive.extend((!key.is_negative()).then(|| key.var()));
        }
        self.rows.push(positive);
    }

    /// Adds a bound on how many of `lits` hold: from above, or from below.
    fn add_count(&mut self, lits: &[Lit], is_from_above: bool, p: &Presolver) {
        self.excluded.extend(lits.iter().filter(|lit| !p.is_binary(lit.key)).map(|lit| lit.key.var().index()));
        self.add(lits.iter().map(|lit| (1, lit.with_sign(is_from_above).key)));
    }

    fn of(p: &mut Presolver) -> Option<Matrix> {
        let (totals, count) = (totals(p)?, p.flat.domains.len());
        p.spend(8 * p.flat.size())?;
        let is_excluded = |var: &Var| !p.is_private(*var) || p.flat.domains.has_gaps(*var);
        let mut excluded: FixedBitSet = p.flat.domains.variables().filter(is_excluded).map(Var::index).collect();
        excluded.grow(count);
        let mut matrix = Matrix { columns: vec![Vec::new(); count], rows: Vec::new(), excluded };
        for (id, constraint) in p.flat.iter() {
            matrix.excluded.insert(constraint.guard.key.var().index());
            match (&constraint.kind, totals.get(&id)) {
                (Kind::Clause(lits), _) => matrix.add_count(lits, false, p),
                (Kind::AtMostOne(lits), _) => matrix.add_count(lits, true, p),
                (Kind::ExactlyOne(lits), _) => {
                    [false, true].into_iter().for_each(|side| matrix.add_count(lits, side, p))
                }
                (Kind::Linear(sum, _), Some(total)) => {
                    matrix.excluded.insert(total.var().index());
                    matrix.add(terms_of(sum, *total));
                }
                (Kind::Linear(sum, relation), None) => {
                    matrix.add(sum.positive_terms());
                    if *relation != Relation::Le {
                        matrix.add(sum.positive_terms().map(|(a, key)| (a, key.negated())));
                    }
                }
                _ => constraint.each_use(|var, _| matrix.excluded.insert(var.index())),
            }
        }
        Some(matrix)
    }

    fn dominates(&self, x: Var, y: Var) -> bool {
        let (own, other) = (&self.columns[x.index()], &self.columns[y.index()]);
        let at =
            |column: &[(u32, i128)], row| column.binary_search_by_key(&row, |it| it.0).map_or(0, |at| column[at].1);
        own.iter().all(|&(row, a)| a <= at(other, row))
            && other.iter().all(|&(row, a)| at(own, row) <= a)
            && (x < y || own != other)
    }
}

pub(in crate::presolve) fn order(p: &mut Presolver) -> Option<()> {
    (!p.is_tiny()).then_some(())?;
    let matrix = Matrix::of(p)?;
    for x in p.flat.domains.variables().filter(|x| !matrix.excluded[x.index()]) {
        // What it dominates is in each row where it is positive.
        let column = &matrix.columns[x.index()];
        let rows = column.iter().filter(|entry| entry.1 > 0).map(|entry| &matrix.rows[entry.0 as usize]);
        let Some(row) = rows.min_by_key(|row| row.len()) else { continue };
        let (earlier, later) = row.split_at(row.partition_point(|y| *y < x));
        let mut room = p.params.dominance_pairs;
        for &y in later.iter().chain(earlier).filter(|y| !matrix.excluded[y.index()]) {
            p.spend(4 + column.len())?;
            if room > 0 && matrix.dominates(x, y) {
                p.add(Kind::Clause(vec![p.at_top(x.key()), p.at_top(y.key().negated())]));
                p.note(Rule::Dominance);
                room -= 1;
            }
        }
    }
    Some(())
}
