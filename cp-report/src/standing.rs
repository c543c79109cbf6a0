//! Where an optimisation stands, whether its objective is an integer or a real.

use std::fmt;

use cp_engine::{MAX_VALUE, Search, Status};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Score {
    Integer(i64),
    Real(f64),
}

impl Score {
    pub fn approximate(self) -> f64 {
        match self {
            Score::Integer(value) => value as f64,
            Score::Real(value) => value,
        }
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Score::Integer(value) => write!(f, "{value}"),
            Score::Real(value) => write!(f, "{:?}", format!("{value:.8e}").parse().unwrap_or(value)),
        }
    }
}

/// The best value and the proven bound of the first objective, as far as they are known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standing {
    pub best: Option<Score>,
    pub bound: Option<Score>,
}

impl Standing {
    /// It is `None` if there is no objective.
    pub fn of(search: &Search) -> Option<Standing> {
        if let Some(objective) = search.objective() {
            let is_known = objective.bound().abs() < MAX_VALUE || objective.value() == Some(objective.bound());
            let bound = is_known.then_some(Score::Integer(objective.bound()));
            return Some(Standing { best: objective.value().map(Score::Integer), bound });
        }
        let objective = search.real_objective()?;
        let bound = objective.bound().is_finite().then_some(Score::Real(objective.bound()));
        Some(Standing { best: objective.value().map(Score::Real), bound })
    }

    /// The distance from the best to the bound, as a percentage of the best.
    pub fn gap(self) -> Option<String> {
        let (best, bound) = (self.best?, self.bound?);
        let percent = 100.0 * ((best.approximate() - bound.approximate()) / best.approximate()).abs();
        match percent {
            _ if best == bound => Some("0%".into()),
            ..0.1 => Some("<0.1%".into()),
            ..1000.0 => Some(format!("{percent:.1}%")),
            _ => percent.is_finite().then(|| ">999%".into()),
        }
    }
}

/// The status, as a word.
pub(crate) fn verdict(search: &Search) -> &'static str {
    match search.status() {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_is_a_share_of_the_best_and_is_zero_only_when_closed() {
        let gap = |best, bound| Standing { best: Some(Score::Integer(best)), bound: Some(Score::Integer(bound)) }.gap();
        assert_eq!(gap(200, 150).as_deref(), Some("25.0%"));
        assert_eq!(gap(-200, -150).as_deref(), Some("25.0%"));
        assert_eq!(gap(0, 0).as_deref(), Some("0%"));
        assert_eq!(gap(1_000_000, 999_999).as_deref(), Some("<0.1%"));
        assert_eq!(gap(0, -5), None);
    }
}
