//! Four depth-first searches. They differ only in what they do after giving a variable a value.

use std::ops::ControlFlow;

use crate::consistency::{ac3, node, revise};
use crate::network::{Domains, Network, Value, Variable, WipeOut};

#[derive(Clone, Copy, Debug)]
pub enum Method {
    GenerateAndTest,
    Backtracking,
    ForwardChecking,
    MaintainedArcConsistency,
}

impl Method {
    pub const ALL: [(&str, Self); 4] = [
        ("generate and test", Self::GenerateAndTest),
        ("backtracking", Self::Backtracking),
        ("forward checking", Self::ForwardChecking),
        ("maintained arc consistency", Self::MaintainedArcConsistency),
    ];

    /// Reacts to `x` getting a value. The variables before it have theirs already.
    fn infer(self, network: &Network, domains: &mut Domains, x: Variable) -> Result<(), WipeOut> {
        let suits_earlier = |x| (0..x).all(|y| network.allows((x, domains[x][0]), (y, domains[y][0])));
        let require = |holds| if holds { Ok(()) } else { Err(WipeOut) };
        let mut later = network.neighbours(x).filter(|&y| y > x);
        match self {
            Self::GenerateAndTest if x + 1 < domains.len() => Ok(()),
            Self::GenerateAndTest => require(network.variables().all(suits_earlier)),
            Self::Backtracking => require(suits_earlier(x)),
            Self::ForwardChecking => later.try_for_each(|y| revise(network, domains, y, x).map(drop)),
            Self::MaintainedArcConsistency => ac3::propagate(network, domains, later.map(|y| (y, x)).collect()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    FirstSolution,
    AllSolutions,
}

#[derive(Default)]
pub struct Findings {
    pub solutions: Vec<Vec<Value>>,
    /// The times that a variable was given a value.
    pub nodes: u64,
}

/// Takes the variables in order, and the values from the least.
pub fn solve(network: &Network, method: Method, goal: Goal) -> Findings {
    let mut search = Search { network, method, goal, findings: Findings::default() };
    if let Ok(domains) = search.root() {
        _ = search.explore(&domains, 0);
    }
    search.findings
}

struct Search<'a> {
    network: &'a Network,
    method: Method,
    goal: Goal,
    findings: Findings,
}

impl Search<'_> {
    fn root(&self) -> Result<Domains, WipeOut> {
        let mut domains = self.network.full_domains();
        node::enforce(self.network, &mut domains)?;
        if let Method::MaintainedArcConsistency = self.method {
            ac3::enforce(self.network, &mut domains)?;
        }
        Ok(domains)
    }

    fn explore(&mut self, domains: &Domains, x: Variable) -> ControlFlow<()> {
        if x == domains.len() {
            self.findings.solutions.push(domains.concat());
            return if self.goal == Goal::FirstSolution { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        }
        for &a in &domains[x] {
            self.findings.nodes += 1;
            // Each node has its own copy, so backtracking has nothing to undo.
            let mut child = domains.clone();
            child[x] = vec![a];
            if self.method.infer(self.network, &mut child, x).is_ok() {
                self.explore(&child, x + 1)?;
            }
        }
        ControlFlow::Continue(())
    }
}
