//! A dense dual simplex for small programs whose variables are all in `-1..=1`.
//!
//! The search asks for one at each box, and needs both the point and the multipliers, which the pure Rust crates do not
//! give. Nothing here need be exact: both are only proposals, which interval arithmetic then checks.

const TOLERANCE: f64 = 1e-9;

/// `lo <= terms · x <= hi`.
pub(super) struct Band {
    pub terms: Vec<f64>,
    pub lo: f64,
    pub hi: f64,
}

pub(super) struct Answer {
    /// For each band: positive if its upper side binds, and negative if its lower.
    pub multipliers: Vec<f64>,
    /// The best point. If there is none, the multipliers add up the bands to a contradiction.
    pub point: Option<Vec<f64>>,
}

/// The variables are numbered first, and then the bands. Each basic one is a combination of the others.
struct Tableau {
    lines: Vec<Vec<f64>>,
    costs: Vec<f64>,
    basic: Vec<usize>,
    /// Each of the others, with its value.
    resting: Vec<(usize, f64)>,
    limits: Vec<(f64, f64)>,
}

/// Minimises `costs · x`. It adds to `work` what that took.
pub(super) fn minimize(costs: Vec<f64>, bands: Vec<Band>, work: &mut u64) -> Answer {
    let (variables, count) = (costs.len(), bands.len());
    let limits =
        std::iter::repeat_n((-1.0, 1.0), variables).chain(bands.iter().map(|band| (band.lo, band.hi))).collect();
    let resting = costs.iter().map(|cost| if *cost == 0.0 { 0.0 } else { -cost.signum() }).enumerate().collect();
    let lines = bands.into_iter().map(|band| band.terms).collect();
    let mut tableau = Tableau { lines, costs, basic: (variables..variables + count).collect(), resting, limits };
    let mut multipliers = vec![0.0; variables + count];
    for _ in 0..4 * (variables + count) {
        *work += (variables * count) as u64;
        let Some((line, limit, direction)) = tableau.most_violated() else { break };
        let Some(column) = tableau.entering(line, direction) else {
            tableau
                .resting
                .iter()
                .zip(&tableau.lines[line])
                .for_each(|(own, entry)| multipliers[own.0] = direction * entry);
            multipliers[tableau.basic[line]] = -direction;
            return Answer { multipliers: multipliers.split_off(variables), point: None };
        };
        tableau.exchange(line, column, limit);
    }
    let mut point = vec![0.0; variables + count];
    (0..count).for_each(|line| point[tableau.basic[line]] = tableau.value(line));
    for (&(number, value), cost) in tableau.resting.iter().zip(&tableau.costs) {
        (point[number], multipliers[number]) = (value, -cost);
    }
    point.truncate(variables);
    Answer { multipliers: multipliers.split_off(variables), point: Some(point) }
}

impl Tableau {
    fn value(&self, line: usize) -> f64 {
        self.lines[line].iter().zip(&self.resting).map(|(entry, own)| entry * own.1).sum()
    }

    /// A line, the limit that it must reach, and whether that is up (1) or down (-1).
    fn most_violated(&self) -> Option<(usize, f64, f64)> {
        let violation = |line: usize| {
            let (value, (lo, hi)) = (self.value(line), self.limits[self.basic[line]]);
            if value < lo { (lo - value, (line, lo, 1.0)) } else { (value - hi, (line, hi, -1.0)) }
        };
        let violated = (0..self.lines.len()).map(violation).filter(|violation| violation.0 > TOLERANCE);
        violated.max_by(|a, b| a.0.total_cmp(&b.0)).map(|violation| violation.1)
    }

    /// The column that moves `line` in `direction` at the least cost. Near ties go to the largest pivot.
    fn entering(&self, line: usize, direction: f64) -> Option<usize> {
        let entries = &self.lines[line];
        let helps = |column: &usize| {
            let ((number, value), pull) = (self.resting[*column], direction * entries[*column]);
            (pull > TOLERANCE && value < self.limits[number].1) || (pull < -TOLERANCE && value > self.limits[number].0)
        };
        let price = |column: &usize| (self.costs[*column].abs() + TOLERANCE) / entries[*column].abs();
        (0..entries.len()).filter(helps).min_by(|a, b| price(a).total_cmp(&price(b)))
    }

    fn exchange(&mut self, line: usize, column: usize, limit: f64) {
        let mut solved = std::mem::take(&mut self.lines[line]);
        let pivot = std::mem::replace(&mut solved[column], -1.0);
        solved.iter_mut().for_each(|entry| *entry /= -pivot);
        for other in self.lines.iter_mut().chain([&mut self.costs]).filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                other.iter_mut().zip(&solved).for_each(|(entry, own)| *entry += factor * own);
            }
        }
        self.lines[line] = solved;
        self.basic[line] = std::mem::replace(&mut self.resting[column], (self.basic[line], limit)).0;
    }
}

#[test]
fn finds_the_best_corner_or_a_contradiction() {
    let band = |terms: [f64; 2], lo, hi| Band { terms: terms.into(), lo, hi };
    let bands = || vec![band([1.0, 1.0], f64::NEG_INFINITY, 1.0), band([1.0, -1.0], 0.5, 0.5)];
    let best = minimize(vec![-1.0, -2.0], bands(), &mut 0);
    assert_eq!((best.point, best.multipliers), (Some(vec![0.75, 0.25]), vec![1.5, -0.5]));

    let none = minimize(vec![0.0, 0.0], vec![band([1.0, 1.0], -9.0, -0.5), band([-1.0, -1.0], -9.0, -0.5)], &mut 0);
    assert_eq!((none.point, none.multipliers), (None, vec![1.0, 1.0]));
}
