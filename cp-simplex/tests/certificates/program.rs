//! A plain copy of a program beside its `Simplex`, which checks each answer by its certificate.

use cp_simplex::{Column, Limits, Row, Simplex, Status};

pub const INF: f64 = f64::INFINITY;

pub type Bounds = (f64, f64);

#[derive(Clone, Default)]
pub struct Program {
    pub lp: Simplex,
    pub costs: Vec<f64>,
    pub bounds: Vec<Bounds>,
    pub rows: Vec<(Vec<(Column, f64)>, Bounds)>,
}

/// The least of `rate` times a value within `bounds`. A rate up to `noise` does not reach for a far bound.
fn least(rate: f64, (lower, upper): Bounds, noise: f64) -> f64 {
    let bound = if rate > 0.0 { lower } else { upper };
    if rate.abs() <= noise && bound.abs() > 1e18 { 0.0 } else { rate * bound }
}

pub fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-6 * (1.0 + a.abs().min(b.abs())), "{a} is not {b}");
}

impl Program {
    pub fn add_column(&mut self, cost: f64, bounds: Bounds) -> Column {
        self.costs.push(cost);
        self.bounds.push(bounds);
        self.lp.add_column(cost, bounds.0, bounds.1)
    }

    pub fn add_row(&mut self, terms: Vec<(Column, f64)>, bounds: Bounds) {
        self.lp.add_row(terms.iter().copied(), bounds.0, bounds.1);
        self.rows.push((terms, bounds));
    }

    pub fn set_bounds(&mut self, column: Column, bounds: Bounds) {
        self.bounds[column.index()] = bounds;
        self.lp.set_bounds(column, bounds.0, bounds.1);
    }

    pub fn retain_rows(&mut self, keep: &[bool]) {
        self.lp.retain_rows(|row| keep[row.index()]);
        let mut flags = keep.iter();
        self.rows.retain(|_| flags.next() == Some(&true));
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.costs.len() as u32).map(Column)
    }

    pub fn row_names(&self) -> impl Iterator<Item = Row> + use<> {
        (0..self.rows.len() as u32).map(Row)
    }

    /// The same program, never solved.
    pub fn cold(&self) -> Program {
        let mut cold = Program::default();
        for (cost, bounds) in self.costs.iter().zip(&self.bounds) {
            cold.add_column(*cost, *bounds);
        }
        self.rows.iter().for_each(|(terms, bounds)| cold.add_row(terms.clone(), *bounds));
        cold
    }

    /// Solves to the end, and checks the certificate.
    pub fn solve(&mut self) -> Status {
        let status = self.lp.solve(Limits::NONE);
        self.check(status);
        status
    }

    pub fn check(&self, status: Status) {
        match status {
            Status::Optimal => {
                self.check_values();
                assert_close(self.dual_bound(), self.lp.objective());
            }
            Status::Infeasible => assert!(self.bound(self.lp.ray(), 0.0) > 0.0, "the ray proves nothing"),
            Status::Unbounded => {
                self.check_values();
                self.check_direction();
            }
            _ => panic!("the solve ended with {status:?}"),
        }
    }

    /// For each column, the rows added up by `multipliers`, and the size that its error is relative to.
    pub fn combine(&self, multipliers: &[(Row, f64)]) -> Vec<(f64, f64)> {
        let mut sums = vec![(0.0, 0.0); self.costs.len()];
        for &(row, multiplier) in multipliers {
            for &(column, value) in &self.rows[row.index()].0 {
                sums[column.index()].0 += multiplier * value;
                sums[column.index()].1 += (multiplier.abs() + 1e-5) * value.abs();
            }
        }
        sums
    }

    /// The lower bound that `multipliers` prove for `weight` times the objective.
    fn bound(&self, multipliers: &[(Row, f64)], weight: f64) -> f64 {
        let sides: f64 = multipliers.iter().map(|&(row, y)| least(y, self.rows[row.index()].1, 1e-8 * weight)).sum();
        let columns = self.combine(multipliers).into_iter().zip(&self.costs).zip(&self.bounds);
        let term = |(((sum, size), cost), bounds): (((f64, f64), &f64), &Bounds)| {
            least(weight * cost - sum, *bounds, 1e-8 * (1.0 + size))
        };
        sides + columns.map(term).sum::<f64>()
    }

    pub fn duals(&self) -> Vec<(Row, f64)> {
        self.row_names().map(|row| (row, self.lp.dual(row))).collect()
    }

    pub fn dual_bound(&self) -> f64 {
        self.bound(&self.duals(), 1.0)
    }

    fn check_values(&self) {
        let lp = &self.lp;
        for (column, (sum, size)) in self.columns().zip(self.combine(&self.duals())) {
            let (lower, upper) = self.bounds[column.index()];
            assert_eq!(lp.bounds(column), (lower, upper));
            assert_close(lp.value(column), lp.value(column).clamp(lower, upper));
            let error = lp.reduced_cost(column) - (self.costs[column.index()] - sum);
            assert!(error.abs() <= 1e-9 * (1.0 + size), "a reduced cost is off by {error}");
        }
        for (row, (terms, (lower, upper))) in self.row_names().zip(&self.rows) {
            let terms = || terms.iter().map(|&(column, value)| value * lp.value(column));
            let (sum, tolerance) = (terms().sum::<f64>(), 1e-6 + 1e-9 * terms().map(f64::abs).sum::<f64>());
            assert!((sum - lp.activity(row)).abs() <= tolerance, "{sum} is not the activity {}", lp.activity(row));
            assert!(lower - tolerance <= sum && sum <= upper + tolerance, "{sum} is not in {lower}..={upper}");
        }
        assert_close(self.columns().map(|own| self.costs[own.index()] * lp.value(own)).sum(), lp.objective());
    }

    fn check_direction(&self) {
        let mut rates = vec![0.0; self.costs.len()];
        self.lp.unbounded_direction().iter().for_each(|&(column, rate)| rates[column.index()] = rate);
        let is_open =
            |rate: f64, (lower, upper): Bounds| (rate < 1e-7 || upper == INF) && (rate > -1e-7 || lower == -INF);
        assert!(rates.iter().zip(&self.bounds).all(|(rate, bounds)| is_open(*rate, *bounds)));
        for (terms, bounds) in &self.rows {
            assert!(is_open(terms.iter().map(|&(column, value)| value * rates[column.index()]).sum(), *bounds));
        }
        assert!(rates.iter().zip(&self.costs).map(|(rate, cost)| rate * cost).sum::<f64>() < 0.0);
    }
}
