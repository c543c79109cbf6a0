//! Reads the standard output protocol of solvers, and judges what it claims.

use anyhow::{Result, bail, ensure};

use crate::instances::Answer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Satisfy,
    Minimize,
    Maximize,
}

/// The parts of a solver's output that matter to a race.
#[derive(Default)]
pub struct Transcript {
    /// The assignments of the last whole solution.
    pub solution: Option<String>,
    /// Whether the solver says that it searched the whole space.
    pub is_complete: bool,
    pub nodes: Option<f64>,
    pub solve_seconds: Option<f64>,
}

impl Transcript {
    pub fn parse(output: &str) -> Transcript {
        let mut transcript = Transcript::default();
        let mut assignments = String::new();
        for line in output.lines().map(str::trim) {
            if let Some(nodes) = line.strip_prefix("%%%mzn-stat: nodes=") {
                transcript.nodes = nodes.parse().ok();
            } else if let Some(seconds) = line.strip_prefix("%%%mzn-stat: solveTime=") {
                transcript.solve_seconds = seconds.parse().ok();
            } else if line == "----------" {
                transcript.solution = Some(std::mem::take(&mut assignments));
            } else if line == "==========" || line == "=====UNSATISFIABLE=====" {
                transcript.is_complete = true;
            } else if !line.starts_with(['%', '=']) {
                assignments.extend([line, "\n"]);
            }
        }
        transcript
    }

    pub fn nodes_per_second(&self) -> Option<f64> {
        Some(self.nodes? / self.solve_seconds?).filter(|rate| rate.is_normal())
    }
}

/// What a run claims, once MiniZinc has accepted its solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Nothing,
    /// A solution with this objective value, not proved optimal.
    Reached(i64),
    Proved(Answer),
}

impl Claim {
    /// Fails if the claim contradicts the known answer.
    pub fn check(self, known: Answer, goal: Goal) -> Result<()> {
        match (self, known) {
            (Claim::Nothing, _) | (Claim::Reached(_), Answer::Satisfiable) => {}
            (Claim::Proved(Answer::Optimum(_)), Answer::Satisfiable) => {}
            (Claim::Proved(answer), _) => ensure!(answer == known, "answered {answer}, but the answer is {known}"),
            (Claim::Reached(value), Answer::Optimum(best)) if goal == Goal::Minimize && value >= best => {}
            (Claim::Reached(value), Answer::Optimum(best)) if goal == Goal::Maximize && value <= best => {}
            (Claim::Reached(value), _) => bail!("reached {value}, but the answer is {known}"),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_last_whole_solution() {
        let output = "x = 1;\n----------\n% note\nx = 2;\n----------\n%%%mzn-stat: nodes=50\n\
                      %%%mzn-stat: solveTime=0.5\nx = ";
        let transcript = Transcript::parse(output);
        assert_eq!(transcript.solution.as_deref(), Some("x = 2;\n"));
        assert_eq!(transcript.nodes_per_second(), Some(100.0));
        assert!(!transcript.is_complete);
        assert!(Transcript::parse("=====UNSATISFIABLE=====\n").is_complete);
        assert!(!Transcript::parse("=====UNKNOWN=====\n").is_complete);
    }

    #[test]
    fn finds_contradictions() {
        use {Answer::*, Claim::*, Goal::*};
        for (claim, known, goal, is_right) in [
            (Proved(Optimum(5)), Optimum(5), Minimize, true),
            (Proved(Optimum(6)), Optimum(5), Minimize, false),
            (Proved(Unsatisfiable), Satisfiable, Satisfy, false),
            (Proved(Satisfiable), Unsatisfiable, Satisfy, false),
            (Reached(6), Optimum(5), Minimize, true),
            (Reached(4), Optimum(5), Minimize, false),
            (Reached(6), Optimum(5), Maximize, false),
            (Reached(6), Unsatisfiable, Maximize, false),
            (Nothing, Unsatisfiable, Satisfy, true),
        ] {
            assert_eq!(claim.check(known, goal).is_ok(), is_right, "{claim:?} against {known}");
        }
    }
}
