//! Shares the runs of a free search between the user's strategy and activity.
//!
//! The one whose nogoods span fewer levels is proving more with each conflict, and gets more of the conflicts.

use crate::learning::Nogood;

/// How far one nogood moves the average.
const LEARNING_RATE: f64 = 1.0 / 500.0;

#[derive(Clone, Copy, Debug, Default)]
struct Side {
    nogoods: u64,
    levels: f64,
}

#[derive(Debug, Default)]
pub(super) struct Alternation {
    /// Activity, and then the strategy.
    sides: [Side; 2],
    /// How many conflicts the strategy is owed. It is negative if activity is.
    owed: f64,
    /// The strategy's share.
    share: f64,
}

impl Alternation {
    #[inline]
    pub fn note(&mut self, follows_strategy: bool, nogood: &Nogood, floor: u32) {
        let side = &mut self.sides[usize::from(follows_strategy)];
        self.owed += self.share - f64::from(u8::from(follows_strategy));
        if floor == 0 {
            side.nogoods += 1;
            let levels = match crate::knob!("MET", 1.0) as u32 { 1 => nogood.levels, 2 => nogood.conflict_level, _ => nogood.clause.len() as u32 };
            side.levels += (f64::from(levels) - side.levels) * LEARNING_RATE.max(1.0 / side.nogoods as f64);
        }
    }

    /// Whether the next run is to follow the strategy.
    pub fn follows_strategy_next(&mut self) -> bool {
        let [activity, strategy] = self.sides;
        let most = crate::knob!("MOST", 6.0);
        let ratio = if activity.nogoods.min(strategy.nogoods) == 0 { 1.0 } else { activity.levels / strategy.levels };
        let odds = (crate::knob!("BIAS", 1.0) * ratio.powf(crate::knob!("POW", 3.0))).clamp(1.0 / most, most);
        self.share = odds / (1.0 + odds);
        self.owed >= 0.0
    }
}
