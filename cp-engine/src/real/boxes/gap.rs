//! How near its bound a real objective must be.

/// The greater of a distance and a share of the cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub absolute: f64,
    pub relative: f64,
}

impl Gap {
    pub const DEFAULT: Gap = Gap { absolute: 1e-6, relative: 1e-4 };
    /// With no real unknown, there are only finitely many costs. This keeps ties from being searched as improvements.
    pub const ROUNDING: Gap = Gap { absolute: 1e-14, relative: 1e-13 };

    /// How far from the bound a solution of this cost may be, and still be optimal.
    pub fn at(self, cost: f64) -> f64 {
        self.absolute.max(self.relative * cost.abs().min(f64::MAX))
    }

    pub fn fault(self) -> Option<String> {
        let Gap { absolute, relative } = self;
        let rule = "each must be 0 or more, the first finite and the second below 1";
        let is_valid = (0.0..f64::INFINITY).contains(&absolute) && (0.0..1.0).contains(&relative);
        (!is_valid).then(|| format!("the gaps are {absolute} and {relative}, but {rule}"))
    }
}
