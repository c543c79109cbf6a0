//! The linear program at the current node: its bounds, its solution in floats, and what that proves in integers.

use cp_simplex::{Limits, Simplex, Status};

use super::cost::Cost;
use super::exact::{ExactSum, Rounding, magnitude};
use super::inference::{Columns, Inference};
use super::noise::Noise;
use super::pool::{Origin, Pool};
use super::program::{Objective, Program, activity};
use super::row::{Column, Extent, Row};
use super::subject::{AtRoot, Subject};
use crate::MAX_VALUE;
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Bounds, Contradiction, Point, Store};

pub(super) struct Lp {
    pub simplex: Simplex,
    pub pool: Pool,
    pub cost: Cost,
    pub objective: Objective,
    objective_magnitude: f64,
    /// By column: what it is, its extents at the root and at the last solve, and its value there.
    pub subjects: Vec<Subject>,
    pub root: Vec<Extent>,
    pub now: Vec<Extent>,
    pub values: Vec<f64>,
    /// The column of the cost itself, if it has one, and its first lower bound.
    cost_column: Option<(Column, Extent)>,
    /// The duals or the ray of the last solve, where they are not zero.
    multipliers: Vec<(cp_simplex::Row, f64)>,
    sum: ExactSum,
    inference: Inference,
    pub noise: Noise,
    /// Whether it has a row on which the simplex can miss a whole unit.
    pub is_delicate: bool,
    /// The work of the simplex that the engine has been charged for.
    charged: u64,
}

fn floats(extent: Extent) -> (f64, f64) {
    (extent.lower.map_or(f64::NEG_INFINITY, |it| it as f64), extent.upper.map_or(f64::INFINITY, |it| it as f64))
}

/// The ray or the duals of `simplex`, where they are not zero.
fn read_multipliers(
    simplex: &Simplex,
    status: Status,
    noise: &mut Noise,
    multipliers: &mut Vec<(cp_simplex::Row, f64)>,
) {
    multipliers.clear();
    if status == Status::Infeasible {
        multipliers.extend(simplex.ray());
    } else {
        let duals = (0..simplex.rows() as u32).map(cp_simplex::Row).map(|row| (row, simplex.dual(row)));
        multipliers.extend(duals.filter(|dual| dual.1 != 0.0));
    }
    multipliers.iter_mut().for_each(|(_, factor)| *factor = noise.blur(*factor));
}

/// Whether a unit of some column of `row` is within the tolerance of the simplex, beside its other coefficients.
fn is_delicate(row: &Row, extents: &[Extent]) -> bool {
    let sizes = || row.terms.iter().map(|term| term.1.unsigned_abs());
    let is_integral = row.terms.iter().all(|term| extents[term.0.index()].is_integral);
    is_integral && sizes().max().zip(sizes().min()).is_some_and(|(most, least)| most / least >= 1 << 22)
}

impl Lp {
    /// Takes the columns, rows and objective of `program`.
    pub fn new(program: &mut Program, cost: Cost, engine: &mut Engine) -> Lp {
        let (subjects, root) = (std::mem::take(&mut program.subjects), std::mem::take(&mut program.extents));
        let (objective, mut simplex) = (std::mem::take(&mut program.objective), Simplex::new());
        for (lower, upper) in root.iter().copied().map(floats) {
            simplex.add_column(0.0, lower, upper);
        }
        objective.terms.iter().for_each(|&(column, cost)| simplex.set_cost(column, cost as f64));
        let cost = if objective.divisor > 0 { cost } else { Cost::None };
        let place = cost.key().and_then(|key| subjects.iter().position(|it| *it == Subject::Var(key.var())));
        let reach = cost.key().map_or(0, |key| engine.store.range(key.into()).abs().hi);
        let own = (objective.constant as f64).abs() + objective.divisor as f64 * (1.0 + cost.reach(reach));
        let mut lp = Lp {
            simplex,
            pool: Pool::default(),
            cost,
            objective_magnitude: magnitude(&objective.terms, own, &root),
            objective,
            is_delicate: program.rows.iter().any(|(row, _)| is_delicate(row, &root)),
            cost_column: place.map(|place| (Column(place as u32), root[place])),
            values: vec![0.0; subjects.len()],
            sum: ExactSum { coefficients: vec![0; subjects.len()], ..ExactSum::default() },
            subjects,
            now: root.clone(),
            root,
            multipliers: Vec::new(),
            inference: Inference::post(engine),
            noise: Noise::new(&engine.store.params),
            charged: 0,
        };
        program.rows.drain(..).for_each(|(row, presence)| lp.add_row(row, Origin::Model(presence), engine));
        lp
    }

    pub fn add_row(&mut self, row: Row, origin: Origin, engine: &mut Engine) {
        engine.budget.spend(16 + 4 * row.terms.len() as u64);
        if let Some(known) = &engine.known_solution {
            self.check(&row, origin, known);
        }
        self.pool.add(row, origin, &self.root, &mut self.simplex);
    }

    /// Checks that `row` allows the known solution, with any values of the helpers.
    #[cold]
    fn check(&self, row: &Row, origin: Origin, known: &[i64]) {
        let at_known = |(subject, root): (&Subject, &Extent)| match subject.var() {
            Some(var) if var.index() < known.len() => {
                subject.bounds(&Point(known)).map_or(*root, |(lower, upper)| Extent::integers(lower, upper))
            }
            _ => *root,
        };
        let extents: Vec<Extent> = self.subjects.iter().zip(&self.root).map(at_known).collect();
        let [least, most] = activity(&row.terms, &extents);
        let is_over = least.zip(row.upper).is_some_and(|(least, upper)| least > upper.into());
        let is_under = most.zip(row.lower).is_some_and(|(most, lower)| most < lower.into());
        assert!(!is_over && !is_under, "a row of the relaxation excludes the known solution: {origin:?}, {row:?}");
    }

    /// Brings the extents at the root up to date.
    pub fn read_root(&mut self, store: &Store) {
        for (subject, extent) in self.subjects.iter().zip(&mut self.root) {
            *extent = subject.bounds(&AtRoot(store)).map_or(*extent, |(lower, upper)| Extent::integers(lower, upper));
        }
    }

    /// Gives the simplex the bounds of the columns.
    fn read_bounds(&mut self, bounds: &impl Bounds) {
        for (column, (subject, now)) in (0..).map(Column).zip(self.subjects.iter().zip(&mut self.now)) {
            let Some(mut extent) = subject.bounds(bounds).map(|(lower, upper)| Extent::integers(lower, upper)) else {
                continue;
            };
            if std::mem::replace(now, extent) != extent {
                // With the bound that the relaxation has itself proved, its duals would all be zero.
                match (self.cost_column.filter(|own| own.0 == column), self.cost.key()) {
                    (Some((_, first)), Some(key)) if key.is_negative() => extent.upper = first.upper,
                    (Some((_, first)), _) => extent.lower = first.lower,
                    _ => {}
                }
                let (lower, upper) = floats(extent);
                self.simplex.set_bounds(column, lower, upper);
            }
        }
    }

    pub fn is_cost(&self, column: Column) -> bool {
        self.cost_column.is_some_and(|own| own.0 == column)
    }

    /// The objective of the simplex beyond which a node has no solution that is wanted.
    pub fn cutoff(&self, store: &Store) -> f64 {
        let Some(key) = self.cost.key() else { return f64::INFINITY };
        let (most, divisor) = (self.cost.value(store.upper(key)), self.objective.divisor as f64);
        (most + self.cost.margin(most)) * divisor - self.objective.constant as f64
    }

    /// The cost at the last solution.
    pub fn cost_value(&self) -> f64 {
        (self.simplex.objective() + self.objective.constant as f64) / (self.objective.divisor as f64).max(1.0)
    }

    /// Charges `engine` for the work of the simplex since it was last charged, and for `more`.
    pub fn charge(&mut self, more: usize, engine: &mut Engine) {
        let work = self.simplex.work();
        engine.budget.spend(work.saturating_sub(std::mem::replace(&mut self.charged, work)) + more as u64);
    }

    /// Solves it within the current domains, and propagates what that proves.
    pub fn solve(&mut self, limits: Limits, engine: &mut Engine) -> Result<Status, Contradiction> {
        self.read_bounds(&engine.store);
        let mut cutoff = self.cutoff(&engine.store);
        loop {
            let mut status = self.simplex.solve(Limits { cutoff, ..limits });
            self.charge(32 + 2 * self.now.len() + self.simplex.rows(), engine);
            self.read_solution(status);
            self.prove(status, self.cost_value(), engine)?;
            if status == Status::Optimal && self.is_delicate {
                status = self.refine(limits, engine)?;
            }
            match status {
                // The floats were too hopeful.
                Status::Cutoff if cutoff < f64::INFINITY => cutoff = f64::INFINITY,
                _ => return Ok(status),
            }
        }
    }

    fn read_solution(&mut self, status: Status) {
        let Lp { simplex, multipliers, noise, .. } = self;
        read_multipliers(simplex, status, noise, multipliers);
        if status != Status::Infeasible {
            self.pool.note_duals(multipliers);
        }
        if matches!(status, Status::Optimal | Status::Limit) {
            let columns = (0..).map(Column).zip(&mut self.values);
            columns.for_each(|(column, value)| *value = noise.blur(simplex.value(column)));
        }
    }

    /// One step of iterative refinement (Gleixner, Steffy and Wolter, 2016), if the solution only seems to be whole and
    /// to hold. A new simplex solves for the correction, with no fixed column, and so sees units beside huge coefficients.
    fn refine(&mut self, limits: Limits, engine: &mut Engine) -> Result<Status, Contradiction> {
        let nearest = |(value, now): (&f64, &Extent)| {
            let value = (value.round() as i64).clamp(now.lower.unwrap_or(-MAX_VALUE), now.upper.unwrap_or(MAX_VALUE));
            Extent::integers(value, value)
        };
        let centre: Vec<Extent> = self.values.iter().zip(&self.now).map(nearest).collect();
        let from = |end: Option<i64>, centre: Option<i128>| Some((i128::from(end?) - centre?) as f64);
        let room = |lower: Option<i64>, upper: Option<i64>, centre: Option<i128>| {
            (from(lower, centre).unwrap_or(f64::NEG_INFINITY), from(upper, centre).unwrap_or(f64::INFINITY))
        };
        let rooms =
            self.pool.loaded().map(|(_, it)| room(it.row.lower, it.row.upper, activity(&it.row.terms, &centre)[0]));
        let rooms: Vec<(f64, f64)> = rooms.collect();
        let is_whole = self.values.iter().all(|value| (value - value.round()).abs() < 1e-3);
        engine.budget.spend(self.pool.loaded().map(|(_, it)| it.row.terms.len() as u64).sum());
        if !is_whole || rooms.iter().all(|(below, above)| *below <= 0.0 && *above >= 0.0) {
            return Ok(Status::Optimal);
        }
        let (mut simplex, is_open) =
            (Simplex::new(), |it: &&(Column, i64)| self.now[it.0.index()] != centre[it.0.index()]);
        for (now, centre) in self.now.iter().zip(&centre) {
            let (below, above) = room(now.lower, now.upper, centre.lower.map(i128::from));
            simplex.add_column(0.0, below, above);
        }
        self.objective.terms.iter().filter(is_open).for_each(|&(column, cost)| simplex.set_cost(column, cost as f64));
        for ((_, entry), (below, above)) in self.pool.loaded().zip(rooms) {
            simplex.add_row(
                entry.row.terms.iter().filter(is_open).map(|&(column, a)| (column, a as f64)),
                below,
                above,
            );
        }
        let status = simplex.solve(limits);
        engine.budget.spend(simplex.work());
        read_multipliers(&simplex, status, &mut self.noise, &mut self.multipliers);
        self.prove(status, f64::NEG_INFINITY, engine)?;
        for ((column, value), centre) in (0..).map(Column).zip(&mut self.values).zip(centre) {
            *value = if status == Status::Optimal { floats(centre).0 + simplex.value(column) } else { *value };
        }
        Ok(Status::Optimal)
    }

    /// Propagates the sum of the rows by the multipliers, which should bound the cost by about `expected`.
    fn prove(&mut self, status: Status, expected: f64, engine: &mut Engine) -> Result<(), Contradiction> {
        let is_ray = status == Status::Infeasible;
        if matches!(status, Status::Unbounded | Status::Failed) || (!is_ray && self.cost.key().is_none()) {
            return Ok(());
        }
        let terms: usize = self.multipliers.iter().map(|(row, _)| self.pool.entry(*row).row.terms.len()).sum();
        engine.budget.spend((terms + 2 * self.now.len()) as u64);
        let is_as_expected = |least: i128, scale: i128| match is_ray {
            true => least > 0,
            false => status == Status::Limit || least as f64 / scale as f64 > expected - 1e-3 - 1e-7 * expected.abs(),
        };
        let mut least = None;
        for rounding in [Rounding::Binary, Rounding::Fractions, Rounding::Shrunk] {
            least = self.add_up(is_ray, rounding);
            if least.is_some_and(|least| is_as_expected(least, self.sum.scale)) {
                break;
            }
        }
        let columns = Columns { subjects: &self.subjects, root: &self.root, now: &self.now };
        least.map_or(Ok(()), |least| self.inference.propagate((&self.sum, least), columns, self.cost, engine))
    }

    /// Adds up the rows by the multipliers, and gives the least value of the sum.
    fn add_up(&mut self, is_ray: bool, rounding: Rounding) -> Option<i128> {
        let none = Objective::default();
        // A ray has no scale of its own.
        let greatest = self.multipliers.iter().map(|it| it.1.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let (objective, unit) =
            if is_ray { ((&none, 0.0), greatest) } else { ((&self.objective, self.objective_magnitude), 1.0) };
        let weighted = |&(row, factor): &(cp_simplex::Row, f64)| {
            let entry = self.pool.entry(row);
            (&entry.row, entry.magnitude, factor / unit)
        };
        self.sum.add_up(objective, self.multipliers.iter().map(weighted), rounding)?;
        self.sum.least(&self.now)
    }
}
