//! What branching on each column has gained, for each unit that it moved (Bénichou and others, 1971).

use super::row::Column;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Down,
    Up,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Down, Side::Up];

    /// How far `value` is from the next whole number on this side.
    pub fn distance(self, value: f64) -> f64 {
        match self {
            Side::Down => value - value.floor(),
            Side::Up => value.ceil() - value,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.total / f64::from(self.count))
    }
}

pub(super) struct PseudoCosts {
    by_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// How many observations were of a gain.
    gains: u64,
}

impl PseudoCosts {
    pub fn new(columns: usize) -> PseudoCosts {
        PseudoCosts { by_column: vec![Default::default(); columns], overall: Default::default(), gains: 0 }
    }

    /// Notes that moving `column` from `value` to this side raised the objective by `gain`.
    pub fn observe(&mut self, column: Column, value: f64, side: Side, gain: f64) {
        self.gains += u64::from(gain > 1e-6);
        let rate = gain.max(0.0) / side.distance(value).max(1e-3);
        for mean in [&mut self.by_column[column.index()], &mut self.overall].map(|it| &mut it[side as usize]) {
            if rate.is_finite() {
                *mean = Mean { total: mean.total + rate, count: mean.count.saturating_add(1) };
            }
        }
    }

    /// The expected gain on each side.
    pub fn gains(&self, column: Column, value: f64) -> [f64; 2] {
        Side::BOTH.map(|side| {
            let own = self.by_column[column.index()][side as usize].value();
            own.or(self.overall[side as usize].value()).unwrap_or(1.0) * side.distance(value)
        })
    }

    /// Whether most branches have raised the objective.
    pub fn are_often_gains(&self) -> bool {
        2 * self.gains > self.overall.iter().map(|mean| u64::from(mean.count)).sum()
    }

    /// How often the less known side has been seen.
    pub fn observations(&self, column: Column) -> u32 {
        self.by_column[column.index()].iter().map(|mean| mean.count).min().unwrap_or(0)
    }

    /// The product rule. A gain that is tiny beside the usual one counts as that tiny, so that the other side decides.
    pub fn score(&self, gains: [f64; 2]) -> f64 {
        let least = 1e-6 * self.overall.iter().filter_map(|mean| mean.value()).fold(1e-6, f64::max);
        gains[0].max(least) * gains[1].max(least)
    }
}
