//! One round of cuts: each family looks at the solution, and the pool takes what they find.

use super::cuts::{self, Cuts, Machine, Point, Structure, Tour};
use super::lp::Lp;
use super::pool::Origin;
use super::program::Program;
use super::row::{Affine, Column, Row};
use crate::kernel::propagation::Engine;
use crate::params::Params;

pub(super) struct Separator {
    tours: Vec<Tour>,
    machines: Vec<(Machine, Option<Affine>)>,
    /// It is made for the first round.
    structure: Option<Structure>,
}

impl Separator {
    pub fn new(program: Program) -> Separator {
        Separator { tours: program.tours, machines: program.machines, structure: None }
    }

    /// Has the structure of the rows found again, as the bounds at the root have moved.
    pub fn forget_structure(&mut self) {
        self.structure = None;
    }

    /// Whether some constraint has no rows but its cuts.
    pub fn has_constraints(&self) -> bool {
        !self.tours.is_empty()
    }

    /// Adds to the pool the cuts that the solution of `lp` violates: those of the constraints, and if `is_full` all others.
    pub fn separate(&mut self, lp: &mut Lp, is_full: bool, engine: &mut Engine) {
        let params = engine.store.params.clone();
        let tableau = if is_full { tableau_rows(lp, &params) } else { Vec::new() };
        // The model's rows come first.
        let mut loaded: Vec<_> = lp.pool.loaded().collect();
        loaded.sort_by_key(|(_, entry)| entry.is_cut());
        let rows: Vec<&Row> = loaded.iter().map(|(_, entry)| &entry.row).collect();
        let duals: Vec<f64> = loaded.iter().map(|(row, _)| lp.noise.blur(lp.simplex.dual(*row))).collect();
        let model_rows = loaded.partition_point(|(_, entry)| !entry.is_cut());
        let point =
            &Point { extents: &lp.root, values: &lp.values, rows: &rows, duals: &duals, model_rows, params: &params };
        let (mut found, mut work) = (Vec::new(), 2 * rows.len() as u64);
        let terms: u64 = rows.iter().map(|row| row.terms.len() as u64).sum();
        let mut run = |family: &mut dyn FnMut(&mut Cuts)| {
            let mut cuts = Cuts::new(params.cut_family_work + params.cut_term_work * terms);
            family(&mut cuts);
            work += cuts.work;
            found.append(&mut cuts.found);
        };
        run(&mut |cuts| self.tours.iter().for_each(|tour| cuts::subtours(point, tour, cuts)));
        if is_full {
            let structure = self.structure.get_or_insert_with(|| {
                let rows: Vec<&Row> = lp.pool.model_rows().collect();
                engine.budget.spend(rows.iter().map(|row| 8 * row.terms.len() as u64).sum());
                Structure::new(&lp.root, &rows, &params)
            });
            for family in [cuts::implied_bounds, cuts::cliques, cuts::covers, cuts::flow_covers, cuts::mir] {
                run(&mut |cuts| family(point, structure, cuts));
            }
            run(&mut |cuts| cuts::zero_half(point, cuts));
            let mut places = vec![0; loaded.len()];
            loaded.iter().enumerate().for_each(|(place, (row, _))| places[row.index()] = place);
            run(&mut |cuts| {
                for row in &tableau {
                    let multipliers: Vec<_> = row.iter().map(|&(row, factor)| (places[row.index()], factor)).collect();
                    cuts::gomory(point, structure, &multipliers, cuts);
                }
            });
            for (machine, makespan) in &self.machines {
                run(&mut |cuts| cuts::energy(point, machine, makespan.as_ref(), cuts));
                run(&mut |cuts| cuts::completion_times(point, machine, cuts));
            }
        }
        // A dense cut slows every later solve.
        let most_terms = params.cut_least_terms + (params.cut_density * lp.root.len() as f64) as usize;
        for cut in
            found.into_iter().filter(|cut| cut.row.terms.len() <= most_terms || cut.family == cuts::Family::Subtour)
        {
            lp.add_row(cut.row, Origin::Cut(cut.family), engine);
        }
        lp.charge(work as usize, engine);
    }
}

/// The rows of the tableau for the basic integers that are furthest from whole.
fn tableau_rows(lp: &mut Lp, params: &Params) -> Vec<Vec<(cp_simplex::Row, f64)>> {
    let distance = |column: &Column| (lp.values[column.index()] - lp.values[column.index()].round()).abs();
    let is_useful = |it: &Column| {
        lp.root[it.index()].is_integral && distance(it) > params.gomory_least_distance && lp.simplex.is_basic(*it)
    };
    let mut columns: Vec<Column> = (0..lp.root.len() as u32).map(Column).filter(is_useful).collect();
    columns.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
    let blurred = |column: Column| {
        lp.simplex.tableau_row(column).into_iter().map(|(row, factor)| (row, lp.noise.blur(factor))).collect()
    };
    columns.into_iter().take(params.gomory_rows).map(blurred).collect()
}
