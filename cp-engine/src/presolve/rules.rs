//! The list of rules: what each keeps, its switch, and its pass.

use std::fmt;
use std::time::Duration;

use super::{Presolver, booleans, definitions, duplicates, linear, optimum, structure};
use crate::flat::Flat;
use crate::params::Params;

/// What is left of the solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keeps {
    /// A variable may go only if the others fix it.
    AllSolutions,
    /// One of the best, if there is any.
    OneOptimum,
}

/// A pass gives `None` if its work runs out, or if it has shown that there is no solution.
pub(super) type Pass = fn(&mut Presolver) -> Option<()>;

macro_rules! rules {
    ($($rule:ident, $switch:ident, $keeps:ident, $pass:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Rule { $($rule),* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];

            pub fn name(self) -> &'static str {
                match self { $(Rule::$rule => &stringify!($switch)["presolve_".len()..]),* }
            }

            pub fn is_on(self, params: &Params) -> bool {
                match self { $(Rule::$rule => params.$switch),* }
            }

            pub fn keeps(self) -> Keeps {
                match self { $(Rule::$rule => Keeps::$keeps),* }
            }

            /// It is `None` for a rule that acts on one constraint at a time.
            pub fn pass(self) -> Option<Pass> {
                match self { $(Rule::$rule => $pass),* }
            }
        }
    };
}

rules! {
    Domains, presolve_domains, AllSolutions, None;
    Substitution, presolve_substitution, AllSolutions, None;
    Gcd, presolve_gcd, AllSolutions, None;
    Tightening, presolve_tightening, AllSolutions, None;
    BigM, presolve_big_m, AllSolutions, None;
    BooleanRows, presolve_boolean_rows, AllSolutions, None;
    Strides, presolve_strides, AllSolutions, Some(linear::residues::strides);
    Duplicates, presolve_duplicates, AllSolutions, Some(duplicates::merge);
    SharedSums, presolve_shared_sums, AllSolutions, Some(linear::shared_sums::share);
    Definitions, presolve_definitions, AllSolutions, Some(definitions::remove_unused);
    Singletons, presolve_singletons, AllSolutions, Some(linear::columns::remove_singletons);
    ImpliedFree, presolve_implied_free, AllSolutions, Some(linear::columns::remove_implied_free);
    Parity, presolve_parity, AllSolutions, Some(booleans::parity::eliminate);
    Equivalences, presolve_equivalences, AllSolutions, Some(booleans::equivalences::merge);
    Probing, presolve_probing, AllSolutions, Some(booleans::probing::probe);
    Cliques, presolve_cliques, AllSolutions, Some(booleans::cliques::merge);
    Subsumption, presolve_subsumption, AllSolutions, Some(booleans::subsumption::subsume);
    Elimination, presolve_elimination, OneOptimum, Some(booleans::elimination::eliminate);
    Blocked, presolve_blocked, OneOptimum, Some(optimum::blocked::drop_blocked);
    DualFixing, presolve_dual_fixing, OneOptimum, Some(optimum::dual::fix);
    Dominance, presolve_dominance, OneOptimum, Some(optimum::dominance::order);
    Symmetry, presolve_symmetry, OneOptimum, Some(optimum::symmetry::break_by_orbits);
    OneHot, presolve_one_hot, AllSolutions, Some(structure::one_hot::recover);
    CostTables, presolve_cost_tables, AllSolutions, Some(structure::cost_tables::merge);
    AllDifferent, presolve_all_different, AllSolutions, Some(structure::all_different::recover);
    Machines, presolve_machines, AllSolutions, Some(structure::machines::recover);
}

/// What presolve did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PresolveSummary {
    /// The variables that were open before, and after.
    pub variables: [usize; 2],
    /// The constraints before, and after.
    pub constraints: [usize; 2],
    /// Each rule that applied, and how often.
    pub rules: Vec<(&'static str, u64)>,
    /// How long it took.
    pub time: Duration,
    pub(crate) work: u64,
}

/// The open variables and the constraints.
pub(super) fn count(flat: &Flat) -> (usize, usize) {
    (flat.open_variables().count(), flat.iter().count())
}

impl fmt::Display for PresolveSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let PresolveSummary { variables: [variables, open], constraints: [constraints, left], rules, time, .. } = self;
        write!(f, "{variables} to {open} variables, {constraints} to {left} constraints, {:.3} s", time.as_secs_f64())?;
        (0..)
            .zip(rules)
            .try_for_each(|(at, (rule, count))| write!(f, "{} {rule} {count}", if at == 0 { ":" } else { "," }))
    }
}
