//! Every tuning number and switch, with its default, its range and its reason. None of them changes an answer.
//!
//! Work is counted in units of a few nanoseconds. Unlike time, it is the same in every run.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

fn parse<T: FromStr + PartialOrd + Display>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let value = text.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        format!("the parameter `{name}` is from {} to {}, and cannot be {text:?}", range.start(), range.end())
    })
}

macro_rules! params {
    ($(#[doc = $why:literal] $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        #[derive(Clone, Debug)]
        pub(crate) struct Params {
            $(#[doc = $why] pub $name: $type,)*
        }

        impl Params {
            pub const DEFAULT: Params = Params { $($name: $default),* };

            /// Sets the parameter with this name from text, or says why not.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = parse(name, text, $range)?,)*
                    _ => return Err(format!("there is no parameter {name:?}")),
                }
                Ok(())
            }
        }

        /// The parameters that [`Options::param`](crate::Options::param) takes, a line each, as a table in Markdown.
        #[doc(hidden)]
        pub fn parameter_table() -> String {
            let mut table = String::from("| name | default | range | why |\n| --- | --- | --- | --- |\n");
            $(
                let (default, range): ($type, RangeInclusive<$type>) = ($default, $range);
                let (name, (least, most)) = (stringify!($name), range.into_inner());
                writeln!(table, "| `{name}` | {default} | {least} to {most} |{} |", $why).expect("a string takes all");
            )*
            table
        }
    };
}

impl Default for Params {
    fn default() -> Params {
        Params::DEFAULT
    }
}

const SWITCH: RangeInclusive<bool> = false..=true;
const WORK: RangeInclusive<u64> = 0..=1 << 40;
const COUNT: RangeInclusive<usize> = 0..=1 << 30;
const FRACTION: RangeInclusive<f64> = 0.0..=1.0;
const SHARE: RangeInclusive<f64> = 0.001..=1000.0;

params! {
    // Flattening.
    /// In a wider domain, `x == k` for an end `k` is the literal of that bound, and needs no Boolean.
    flatten_small_domain: i64 = 64, 2..=1 << 12;
    /// Up to this many values, a conditional gap is stated value by value.
    flatten_listed_values: u64 = 64, 0..=1 << 12;
    /// A named sum of more terms than this, used more than once, gets a variable.
    flatten_copied_terms: usize = 2, 1..=16;
    /// Comparisons of up to this many variables share a literal with their copies and negations.
    flatten_shared_terms: usize = 3, COUNT;
    /// A longer chain of aliases is cut by a real variable, as following it takes stack.
    flatten_alias_chain: u32 = 24, 0..=32;

    // The rules of presolve.
    /// Narrows domains to a fixpoint, so that the other rules see what the search would.
    presolve_domains: bool = true, SWITCH;
    /// Makes a view of a variable that is `a * y + b`.
    presolve_substitution: bool = true, SWITCH;
    /// Divides a row by its gcd, and finds the residue of a variable in an equation.
    presolve_gcd: bool = true, SWITCH;
    /// Cuts a coefficient down to what the row can be exceeded by.
    presolve_tightening: bool = true, SWITCH;
    /// Makes a guard of a Boolean that switches a row off.
    presolve_big_m: bool = true, SWITCH;
    /// Makes a clause, an at-most-one or an exactly-one of a row that is one.
    presolve_boolean_rows: bool = true, SWITCH;
    /// Makes a view of a variable whose values are a stride apart.
    presolve_strides: bool = true, SWITCH;
    /// Merges equal constraints and parallel rows.
    presolve_duplicates: bool = true, SWITCH;
    /// Computes a sum once for all the rows that have it.
    presolve_shared_sums: bool = true, SWITCH;
    /// Drops the definition of a variable that nothing uses.
    presolve_definitions: bool = true, SWITCH;
    /// Drops a variable that is only the slack of one equation.
    presolve_singletons: bool = true, SWITCH;
    /// Writes out a variable that an equation defines and bounds, in its one other row.
    presolve_implied_free: bool = true, SWITCH;
    /// Eliminates modulo 2 on xors and equations, which clauses take exponential time to add up.
    presolve_parity: bool = true, SWITCH;
    /// Merges Booleans that imply each other.
    presolve_equivalences: bool = true, SWITCH;
    /// Tries each Boolean both ways.
    presolve_probing: bool = true, SWITCH;
    /// Merges literals that exclude each other into at-most-ones.
    presolve_cliques: bool = true, SWITCH;
    /// Drops and shortens clauses by shorter ones.
    presolve_subsumption: bool = true, SWITCH;
    /// Resolves a Boolean away where that adds no clause.
    presolve_elimination: bool = true, SWITCH;
    /// Drops the half of a reification that nothing needs.
    presolve_blocked: bool = true, SWITCH;
    /// Moves a variable as far as no constraint and no cost minds.
    presolve_dual_fixing: bool = true, SWITCH;
    /// Uses up a column before one that is nowhere better.
    presolve_dominance: bool = true, SWITCH;
    /// Orders the variables that can change places.
    presolve_symmetry: bool = true, SWITCH;
    /// Makes an integer of a weighted exactly-one.
    presolve_one_hot: bool = true, SWITCH;
    /// Adds up the terms on one index as one table.
    presolve_cost_tables: bool = true, SWITCH;
    /// Makes all different of cliques of unequal pairs.
    presolve_all_different: bool = true, SWITCH;
    /// Makes a machine of tasks that are apart in pairs.
    presolve_machines: bool = true, SWITCH;

    // The limits of presolve.
    /// Its greatest share of a time limit. The step that it is in when that ends must still fit in a tenth.
    presolve_time_share: f64 = 0.06, 0.0..=1.0;
    /// The work of one pass, for each variable and each place of one, so that presolve is linear in the model.
    presolve_pass_work: u64 = 60, 0..=1 << 20;
    /// The work that a pass gets however small the model: about a millisecond.
    presolve_least_work: u64 = 1 << 18, WORK;
    /// The work of all passes together, beyond that of one. A pass gets at most a quarter of it.
    presolve_most_work: u64 = 1 << 27, WORK;
    /// How often the passes are repeated while they gain. Later rounds find little.
    presolve_rounds: u64 = 6, 0..=1000;
    /// A pass is repeated only after a change for every so many constraints. It takes time in all of them.
    presolve_constraints_per_change: u64 = 200, 1..=1 << 30;
    /// After so many changes of one domain it is creeping, which the search deals with better.
    presolve_most_changes: u64 = 12, 0..=1 << 30;
    /// A constraint with more variables than this waits until the shorter ones have settled.
    presolve_short_length: usize = 16, COUNT;
    /// With fewer bits than this in all its variables, a model is solved sooner than it is probed.
    presolve_tiny_bits: u64 = 40, 0..=1 << 30;
    /// Probing ends after this share of the work of a pass with no gain.
    probing_patience: f64 = 0.1, 0.0..=1.0;
    /// Whether probing runs the global constraints too, which means loading them once more.
    probing_globals: bool = false, SWITCH;
    /// Probing reads holes back from a domain of up to this many values, one value at a time.
    probing_hole_values: u64 = 256, 0..=1 << 12;
    /// So many parallel rows get a variable for their sum. Two are only the sides of one reification.
    shared_sum_rows: u64 = 4, 2..=1 << 30;
    /// A Boolean in more clauses than this is hardly ever worth resolving.
    elimination_clauses: u64 = 16, 0..=1000;
    /// A longer resolvent propagates too seldom.
    elimination_length: u64 = 16, 0..=1000;
    /// A smaller clique is as well left in pairs.
    clique_least: u64 = 3, 3..=1 << 30;
    /// A longer at-most-one has too many pairs to be merged with others.
    clique_expansion: u64 = 16, 0..=1000;
    /// The clauses for one dominating column. A chain of them gives most of the rest.
    dominance_pairs: u64 = 2, 0..=1000;
    /// A shorter exactly-one gains nothing from an integer.
    one_hot_least: u64 = 4, 3..=1 << 30;
    /// A table takes a Boolean for each cell.
    cost_table_cells: u64 = 4096, 0..=1 << 24;
    /// The fewest variables that are worth a global constraint.
    global_least: u64 = 4, 3..=1 << 30;
    /// How many ways to put the same two tasks in one order are tried, in the search for machines.
    machine_ways: usize = 4, 1..=100;

    // The subsolvers. One that is on alone gets the least help that it needs from the learning search.
    /// The search of the whole tree that learns clauses.
    subsolver_learning: bool = true, SWITCH;
    /// Large neighbourhoods of the best solution.
    subsolver_neighbourhoods: bool = true, SWITCH;
    /// Cores that raise the bound of a sum.
    subsolver_cores: bool = true, SWITCH;
    /// The depth-first search that does not learn.
    subsolver_plain: bool = true, SWITCH;
    /// Branch and cut on the linear relaxation.
    subsolver_relaxation: bool = true, SWITCH;
    /// Local search.
    subsolver_local_search: bool = true, SWITCH;
    /// Neighbourhoods that are presolved and solved as models of their own.
    subsolver_subproblems: bool = true, SWITCH;

    // The scheduler. A share is the work of a subsolver for each unit of the learning search's.
    /// The longest turn of the learning search: some milliseconds.
    turn_work: u64 = 1 << 20, 1..=1 << 40;
    /// A subsolver that does not gain keeps this share, as it may gain later.
    least_share: f64 = 0.1, 0.001..=1.0;
    /// One that keeps gaining still leaves work for the proof.
    most_share: f64 = 8.0, 1.0..=1000.0;
    /// The work between two looks at the gap, on one thread.
    slice_work: u64 = 1 << 20, 1..=1 << 40;
    /// The work of a thread between two exchanges: some milliseconds.
    round_work: u64 = 1 << 21, 1..=1 << 40;
    /// A round is so many times as long when solutions are only counted, as there is nothing to exchange.
    counting_rounds: u64 = 32, 1..=1 << 10;
    /// The most values that a thread gathers from its solutions in a round.
    round_values: usize = 1 << 20, 1 << 10..=1 << 30;
    /// The work between two reports of progress: well under a millisecond.
    tick_work: u64 = 1 << 17, WORK;
    /// A longer clause is of too little use to other threads.
    shared_length: usize = 8, COUNT;
    /// So is one that spans more decision levels.
    shared_levels: u32 = 3, 0..=1000;
    /// A larger flat model is freed while it is loaded, and so gets only one engine on a thread.
    kept_model_size: usize = 1 << 20, COUNT;
    /// The work for showing that a result holds beyond the engine's range, besides twice that of the search.
    range_proof_work: u64 = 1 << 24, WORK;

    // The learning search.
    /// The failures with no better solution after which it has first stalled. That doubles each time.
    stall_failures: u64 = 250, 1..=1 << 30;
    /// The doubling ends here, so that the other subsolvers keep getting turns.
    stall_most_failures: u64 = 2000, 1..=1 << 30;
    /// A large model may neither fail nor gain much for long, so this much work is a stall too.
    stall_work: u64 = 1 << 28, 1 << 10..=1 << 40;
    /// The unit of the Luby restarts, in failures.
    restart_failures: u64 = 100, 1..=1 << 30;
    /// A free search spends one failure in this many on the strategy. Activity proves more with each.
    strategy_period: u64 = 7, 1..=1000;
    /// The failures between two looks at how dense the solutions of an enumeration are.
    density_window: u64 = 500, 1..=1 << 30;
    /// With a solution for every so many failures, the dead ends are too small to be worth learning from.
    density_failures: u64 = 30, 0..=1000;
    /// A solution that took at most this many failures came easily, so the search asks for a much better one.
    easy_failures: u64 = 8, 0..=1 << 30;
    /// Whether it does: it probes the objective, each time twice as far as the last solution gained.
    objective_probing: bool = true, SWITCH;
    /// After so many such solutions in a row, a free search starts to probe.
    short_streak: u32 = 2, 1..=1 << 30;
    /// After so many such solutions in a row, a search asks for that even if it must follow its strategy.
    long_streak: u32 = 1000, 2..=1 << 30;
    /// The conflicts before path repair starts to take turns with dynamic backtracking, which is sure to end.
    path_repair_head_start: u64 = 1024, 0..=1 << 12;

    // The plain search.
    /// The work of the learning search before it is made, so that an easy model does not pay for it.
    plain_head_start: u64 = 1 << 21, WORK;
    /// The head start also has so many times the work of loading the model.
    plain_head_start_loads: u64 = 8, 0..=1000;
    /// A larger engine is not made twice.
    plain_most_bytes: usize = 1 << 27, COUNT;
    /// If nogoods span less than this share of the levels, learning pays, and it starts late and gets the least share.
    plain_least_span: f64 = 0.8, FRACTION;
    /// The turns of the learning search before such a late start.
    plain_late_turns: u64 = 24, 0..=1000;
    /// With this span, it gets the small share even if it is far from finishing.
    plain_wide_span: f64 = 0.9, FRACTION;
    /// With this span learning is all but useless, and it gets the large share unless it is very far from finishing.
    plain_full_span: f64 = 0.95, FRACTION;
    /// It is near to finishing if it needs less than so many times all the work so far.
    plain_near: f64 = 30.0, 0.0..=1e12;
    /// How far from finishing it may be with the full span, in the same measure.
    plain_far: f64 = 1e5, 0.0..=1e12;
    /// How far it may be with the wide span.
    plain_farthest: f64 = 1e7, 0.0..=1e12;
    /// Its share when it is likely to finish first.
    plain_large_share: f64 = 3.0, SHARE;
    /// Its share when it is near to finishing.
    plain_middle_share: f64 = 0.5, SHARE;
    /// Its share when it is far from that, but nogoods are weak.
    plain_small_share: f64 = 0.15, SHARE;
    /// Its share otherwise, which is enough to keep its estimate up to date.
    plain_least_share: f64 = 0.04, SHARE;
    /// Its greatest share while the others are finding better solutions.
    plain_improving_share: f64 = 0.3, SHARE;
    /// With the least share and the work of so many turns behind it, it is dropped to free its memory.
    plain_patience_turns: u64 = 16, 0..=1000;

    // The share of branch and cut.
    /// The work of the learning search before it is made, besides that of loading the model.
    relaxation_head_start: u64 = 1 << 18, WORK;
    /// It waits so many times as long with no cost to bound, and so does a relaxation under branchers that are followed.
    relaxation_patience: u64 = 32, 0..=1000;
    /// Its share while it is new, or has lately found a solution.
    relaxation_hope_share: f64 = 2.0, SHARE;
    /// That share fades once it has done this much work with no solution.
    relaxation_hope_work: u64 = 1 << 24, WORK;
    /// It fades after this much if its bound is no better than that of the others.
    relaxation_trial_work: u64 = 1 << 21, WORK;
    /// If a model takes this much work to load, it waits for as much again.
    relaxation_large_load: u64 = 1 << 22, WORK;
    /// Until its root is solved, each of those is at least this many times the work of loading the model.
    relaxation_root_loads: u64 = 16, 0..=1000;
    /// Its share also fades once its work is so many times what it was when its gap last shrank by a step.
    relaxation_stale_factor: f64 = 8.0, 1.0..=1000.0;
    /// Such a step leaves this part of the gap.
    relaxation_gap_step: f64 = 0.9, FRACTION;
    /// Its share is 1 if its bound leaves this part of the first gap, and goes as the inverse cube of that part.
    relaxation_even_gap: f64 = 0.17, FRACTION;
    /// Its share when its bound is no better than that of the others.
    relaxation_least_share: f64 = 0.03, SHARE;
    /// Its share when the gap is all but closed.
    relaxation_most_share: f64 = 24.0, SHARE;
    /// The model is presolved again once the root has fixed this share of the columns.
    represolve_share: f64 = 0.3, 0.01..=1.0;
    /// With fewer columns fixed, that gains less than it costs.
    represolve_least_columns: u64 = 100, 1..=1 << 30;
    /// For every so many failures in the tree, which would be lost, one more column must be fixed.
    represolve_failures: u64 = 4, 1..=1 << 30;

    // The linear relaxation.
    /// A model whose linear form has more terms gets no relaxation.
    relaxation_most_terms: usize = 1 << 21, COUNT;
    /// The same for a model with no cost.
    relaxation_refuting_terms: usize = 1 << 16, COUNT;
    /// The most terms in the form of one global constraint.
    relaxation_form_terms: usize = 1 << 18, COUNT;
    /// An element with up to this many variable cells has a conditional equation for each.
    relaxation_element_cells: usize = 8, COUNT;
    /// A square is above so many lines through neighbouring points, and one at its end.
    relaxation_square_lines: i64 = 16, 1..=1000;
    /// The work of the simplex between two looks at the limits.
    relaxation_solve_work: u64 = 1 << 20, 1 << 10..=1 << 40;
    /// Below the root, a node that needs more iterations goes without a solution.
    relaxation_node_iterations: u64 = 2000, 0..=1 << 30;
    /// The most solves at one node that propagation makes necessary. The two can creep.
    relaxation_node_solves: u32 = 6, 1..=1000;
    /// The same at the root, where what they fix lasts.
    relaxation_root_solves: u32 = 96, 1..=1 << 20;
    /// The rounds of violated rows at a node whose solution is not whole.
    relaxation_node_rounds: u32 = 3, 0..=1000;
    /// The same at the root, and where the solution is whole.
    relaxation_most_rounds: u32 = 500, 0..=1000;
    /// The most rows of the model that join a small simplex in one round. A large one grows by half.
    relaxation_rows_per_round: usize = 200, 1..=1 << 30;
    /// A row that has had no dual for so many solves leaves the simplex.
    relaxation_idle_solves: u32 = 64, 1..=1 << 30;
    /// The work for solving one basis of reals in rationals. Beyond it, boxes prove the solution.
    exact_work: u64 = 1 << 26, WORK;
    /// The share by which tests spoil all that the simplex gives, to show that no answer depends on it.
    relaxation_noise: f64 = 0.0, FRACTION;

    // Cuts.
    /// The most rounds of cuts at the root.
    cut_root_rounds: u32 = 40, 0..=1000;
    /// They end when so many rounds have gained little.
    cut_stall_rounds: usize = 3, 1..=1000;
    /// That is this share of what all the rounds have gained.
    cut_stall_gain: f64 = 0.06, FRACTION;
    /// Between two rounds at the root, a row that has had no dual for so many solves leaves the simplex.
    cut_root_idle_solves: u32 = 2, 1..=1 << 30;
    /// The share of the work that cuts below the root may take.
    cut_tree_share: f64 = 0.05, FRACTION;
    /// The most cuts that join the simplex in one round.
    cuts_per_round: usize = 50, COUNT;
    /// A cut must be this far from the solution.
    cut_least_efficacy: f64 = 1e-3, 1e-6..=1.0;
    /// A cut waits if the cosine of its angle with a better one is above this.
    cut_most_parallelism: f64 = 0.7, FRACTION;
    /// A cut outside the simplex is forgotten after so many scans of the pool that find it slack.
    cut_most_age: u32 = 50, 0..=1 << 30;
    /// A cut may have this share of the columns.
    cut_density: f64 = 0.05, FRACTION;
    /// It may have so many terms besides.
    cut_least_terms: usize = 30, COUNT;
    /// The work of one family in one round, besides some for each term of the rows.
    cut_family_work: u64 = 1 << 17, WORK;
    /// That work for each term, which lets each family look at every row of a large program.
    cut_term_work: u64 = 16, 0..=1 << 20;
    /// The share of a cut's violation that dropping one tiny term may cost.
    cut_tiny_loss: f64 = 1e-3, FRACTION;
    /// Only this many of a row's binaries, the heaviest, give bounds to its other columns. All pairs would be too many.
    cut_switches_per_row: usize = 3, COUNT;
    /// Only this many of a column's variable bounds on one side, the tightest, are candidates for substitution.
    cut_substitutes: usize = 16, COUNT;
    /// The cliques of a knapsack after its first may hold this many literals for each of its own.
    conflict_graph_literals: usize = 4, 0..=1000;
    /// The most literals that are added to a violated clique. Each costs a pass over its neighbours.
    clique_cut_extension: usize = 64, COUNT;
    /// The lifting of a cover gives up when its table is longer than this.
    cover_most_profit: usize = 2048, 0..=1 << 20;
    /// The most rows in a sum for mixed-integer rounding.
    mir_rows: usize = 6, 1..=100;
    /// A sum with more terms is not extended, and a row with more does not extend one.
    mir_terms: usize = 500, COUNT;
    /// The most coefficients that are tried as divisors.
    mir_divisors: usize = 8, 1..=1000;
    /// The most terms that are tried at their other bound.
    mir_complements: usize = 16, COUNT;
    /// A row is left out if the solution is further than this from it. Its slack would swallow the violation.
    mir_distance: f64 = 0.5, FRACTION;
    /// The most rows in the chain of a path inequality.
    path_cut_rows: usize = 24, 1..=1000;
    /// A chain ends when its sum has more terms.
    path_cut_terms: usize = 200, COUNT;
    /// Chains may take one part in this many of the work. The rest is for single roundings.
    path_cut_work_parts: u64 = 2, 1..=1000;
    /// Only this many rows, the tightest and shortest, take part in zero-half cuts. Elimination is cubic.
    zero_half_rows: usize = 2000, 0..=1 << 16;
    /// The most of their sums that are made into cuts.
    zero_half_cuts: usize = 100, COUNT;
    /// A sum with more slack than this gives too shallow a cut.
    zero_half_slack: f64 = 0.95, FRACTION;
    /// Subtours are sought by minimum cuts in graphs of up to this many nodes.
    subtour_flow_nodes: usize = 1000, COUNT;
    /// The least flow that a subtour must lack.
    subtour_least_violation: f64 = 1e-3, 1e-6..=0.5;
    /// The rows of the tableau that are tried for Gomory cuts in one round.
    gomory_rows: usize = 50, COUNT;
    /// A row is tried only if its basic column is this far from whole.
    gomory_least_distance: f64 = 0.02, 0.0..=0.5;
    /// A sum whose constant is nearer than this to whole gives a cut with a wide range of coefficients.
    gomory_least_fraction: f64 = 1e-3, 1e-6..=0.5;
    /// The largest common denominator of the multipliers that is looked for. With the true one, basic columns cancel.
    gomory_denominator: u64 = 1 << 22, 1..=1 << 40;

    // Search on the relaxation.
    /// Whether branch and cut goes to the open node with the least bound, so that the gap closes steadily, or depth first.
    relaxation_best_bound: bool = true, SWITCH;
    /// The runs of a best-first search get longer while one node in this many is spent on getting to their starts.
    best_first_replay_parts: u64 = 10, 0..=1000;
    /// How often their failures may double.
    best_first_doublings: u32 = 14, 0..=30;
    /// A pseudo-cost is trusted after so many observations on each side. Until then there is strong branching.
    strong_observations: u32 = 3, 0..=1000;
    /// The iterations for one side.
    strong_iterations: u64 = 20, 1..=1 << 30;
    /// It ends after so many columns that are no better than the best.
    strong_lookahead: u32 = 6, 1..=1000;
    /// The share of the work that it may take.
    strong_share: f64 = 0.3, FRACTION;
    /// The work that it may take besides.
    strong_least_work: u64 = 1 << 21, WORK;
    /// The dive that rounds up the column that is nearest to that.
    heuristic_dive_up: bool = true, SWITCH;
    /// The dive that rounds the column that is nearest to whole.
    heuristic_dive_nearest: bool = true, SWITCH;
    /// The dive that goes by pseudo-costs.
    heuristic_dive_cheapest: bool = true, SWITCH;
    /// The dive towards the best solution.
    heuristic_dive_guided: bool = true, SWITCH;
    /// The feasibility pump, until there is a solution.
    heuristic_pump: bool = true, SWITCH;
    /// RENS, which searches the roundings of the relaxation's solution.
    heuristic_rens: bool = true, SWITCH;
    /// RINS, which keeps the columns in which that and the best solution agree.
    heuristic_rins: bool = true, SWITCH;
    /// Mutation, which keeps a random part of the best solution.
    heuristic_mutation: bool = true, SWITCH;
    /// The repair by weighted moves, where branching does not move the bound.
    heuristic_repair: bool = true, SWITCH;
    /// The work of the heuristics for each unit of the tree's, while they find solutions.
    heuristic_first_share: f64 = 1.0, 0.0..=10.0;
    /// What that keeps after each run that finds none.
    heuristic_fading: f64 = 0.85, FRACTION;
    /// It fades no further than this.
    heuristic_least_share: f64 = 0.1, 0.0..=10.0;
    /// The work that the first run of a heuristic may take. That doubles with each of the next few.
    heuristic_first_work: u64 = 1 << 22, 1..=1 << 40;
    /// How often it doubles.
    heuristic_doublings: u64 = 6, 0..=20;
    /// One run in this many starts from the solution at the root, and the others from wherever the search last was.
    heuristic_root_period: u64 = 4, 1..=1000;
    /// A run counts for this much work besides its own, when the heuristics take turns.
    heuristic_run_work: u64 = 1 << 18, 0..=1 << 30;
    /// The failures after which a dive is given up.
    dive_failures: u64 = 10, 1..=1 << 30;
    /// The same for the part of the model that RINS, RENS or a mutation leaves free.
    sub_problem_failures: u64 = 150, 1..=1 << 30;
    /// The most projections of the feasibility pump.
    pump_rounds: u32 = 20, 0..=1000;
    /// What the objective keeps of its weight in each of them.
    pump_fading: f64 = 0.7, FRACTION;
    /// The share of a solution that a mutation frees at first.
    mutation_first_freedom: f64 = 0.3, 0.01..=0.9;
    /// The factor on that share after a run, up if it was exhausted and down if it was given up.
    mutation_growth: f64 = 1.25, 1.0..=4.0;

    // Cores and neighbourhoods.
    /// A turn of cores has gained if it closes one part in this many of the gap.
    core_gain_parts: u32 = 8, 1..=1 << 20;
    /// Whether the heavy terms are assumed first, which gives cores of more weight.
    core_stratification: bool = true, SWITCH;
    /// Whether the sum of a new core is raised as far as it will go, before the next is sought.
    core_exhaustion: bool = true, SWITCH;
    /// Whether terms of which at most one can be at its least are taken as one core.
    core_exclusions: bool = true, SWITCH;
    /// The most terms that are read to find which terms of the objective are sums themselves.
    core_looked_terms: usize = 1 << 19, COUNT;
    /// How often a core is tried again in the reverse order, which may need less of it.
    core_trims: usize = 3, 0..=100;
    /// The failures that are spent on raising the sum of a new core by one more.
    core_exhaustion_failures: u64 = 20, 1..=1 << 30;
    /// The work for finding the terms that exclude each other.
    core_probing_work: u64 = 1 << 21, WORK;
    /// The failures after which a neighbourhood is given up. Many short tries beat a few long ones.
    lns_failures: u64 = 100, 1..=1 << 30;
    /// With more variables, propagation guides no neighbourhood, as that takes time in their square.
    lns_most_guided: usize = 1000, COUNT;
    /// The share of a solution that a neighbourhood frees at first.
    lns_first_freedom: f64 = 0.15, 0.001..=1.0;
    /// The factor on that share after a run, up if it was exhausted and down if it was given up.
    lns_growth: f64 = 1.08, 1.0..=4.0;
    /// How far one run moves a neighbourhood's rate of success.
    lns_learning_rate: f64 = 0.1, FRACTION;
    /// The move `Lns` first runs the whole tree after this many neighbourhoods, and again after twice as many.
    lns_runs_before_proof: u64 = 64, 1..=1 << 10;

    // The shares of local search and of subproblems, which only find solutions.
    /// The work of the learning search before local search first has a turn, so that a tiny model pays nothing.
    local_head_start: u64 = 1 << 18, WORK;
    /// The same for subproblems, which are slower to pay.
    subproblem_head_start: u64 = 1 << 22, WORK;
    /// The least work of their first turn.
    finder_first_turn: u64 = 1 << 20, 1..=1 << 22;
    /// The work of their first chance.
    finder_hope_work: u64 = 1 << 20, WORK;
    /// More of it for each variable, constraint, term and cell.
    finder_hope_passes: u64 = 150, 0..=1 << 20;
    /// Their share during that.
    finder_hope_share: f64 = 1.0, SHARE;
    /// The same with no objective, where it is the less likely to gain as it has nothing to build on.
    finder_blind_share: f64 = 0.3, SHARE;
    /// A better solution buys this many times the work that has been done so far.
    finder_patience: f64 = 1.0, 0.0..=100.0;
    /// Their share while that lasts, if the gains have added up to a large one. After a small one they have that of their first chance.
    finder_gain_share: f64 = 3.0, SHARE;
    /// A large gain closes this share of the gap.
    finder_large_gain: f64 = 0.02, FRACTION;
    /// Their share otherwise.
    finder_least_share: f64 = 0.03, SHARE;
    /// What that grows to in an optimisation that goes on for long.
    finder_late_share: f64 = 0.2, SHARE;
    /// The work of the learning search by which it has: about two seconds.
    finder_late_work: u64 = 1 << 29, 1..=1 << 40;
    /// The most good solutions that are kept to be combined.
    pool_solutions: usize = 6, 1..=100;
    /// An engine that is given a solution derives its own variables from that, which may always take this much work.
    derivation_work: u64 = 1 << 17, WORK;
    /// If it takes more, it is not done again until the engine has done this many times the excess.
    derivation_pause: u64 = 8, 0..=1000;
    /// Hints are put back after each of this many failures, and then left to the saved phases.
    hint_failures: u32 = 100, 0..=1 << 20;

    // Local search.
    /// Whether moves keep one-hot rows, permutations, circuits and machines, which are otherwise only weighted.
    local_structures: bool = true, SWITCH;
    /// Whether a wide variable is also tried at its jump value.
    local_jumps: bool = true, SWITCH;
    /// Whether some rounds anneal from the best solution.
    local_annealing: bool = true, SWITCH;
    /// The work of a first round.
    local_round_work: u64 = 1 << 19, 1 << 6..=1 << 40;
    /// More of it for each variable, constraint and term, as a round begins by reading them all.
    local_round_passes: u64 = 100, 0..=1 << 20;
    /// Each round of a method is this many times as long as its last.
    local_round_growth: f64 = 1.5, 1.01..=4.0;
    /// What is left of the record of weighting or annealing after each of its rounds.
    local_method_memory: f64 = 0.6, FRACTION;
    /// The work of the one that gains nothing, for each unit of the other's.
    local_method_exploration: f64 = 0.25, 0.001..=1.0;
    /// The most moves that are compared for one violated constraint.
    local_samples: usize = 24, 1..=1000;
    /// The same in a greedy chain.
    local_chain_samples: usize = 12, 1..=1000;
    /// The most moves that a greedy chain adds.
    local_greedy_steps: u32 = 5, 0..=1000;
    /// The same for a chain that compares nothing.
    local_chain_steps: u32 = 200, 0..=10_000;
    /// What a typical step of the cost counts for in a chain, against a typical violation.
    local_chain_price: f64 = 0.3, 0.0..=100.0;
    /// What is left of the record of a style of chain after each use.
    local_style_memory: f64 = 0.999, FRACTION;
    /// The work of a style that gains nothing, for each unit of the best one's.
    local_exploration: f64 = 0.05, 0.001..=1.0;
    /// Chains are tried while a success costs at most this many times that of a simple move.
    local_compound_price: f64 = 20.0, 0.0..=1e6;
    /// A weight grows faster after this many steps with no move, for each violated constraint.
    local_idle_steps: u32 = 8, 1..=1 << 30;
    /// A solution that is much better than the last is sought for one part in this many of a round.
    local_stride_parts: u64 = 64, 1..=1 << 20;
    /// The most definitions that a wish is followed through.
    local_wish_depth: u32 = 32, 1..=200;
    /// The most nodes or tasks that the shortest moves turn round, carry or pass. There are three longer reaches.
    local_reach: usize = 3, 1..=1 << 10;
    /// Each is this many times the last.
    local_reach_growth: usize = 6, 1..=1 << 10;
    /// The tries to make a circuit, and those for each member of a permutation. After them it is only weighted.
    local_restoring_tries: usize = 16, 0..=1000;
    /// A global with more arguments only tells whether it holds, as some take quadratic time to be measured.
    local_graded_arguments: usize = 1 << 16, COUNT;
    /// The share of annealing's moves that begin by lessening a term of the cost.
    annealing_guided_share: f64 = 0.7, FRACTION;
    /// What is left of the record of a reach after each batch of its moves.
    annealing_reach_memory: f64 = 0.99, FRACTION;
    /// The work of a reach that gains nothing, for each unit of the best one's.
    annealing_reach_exploration: f64 = 0.12, 0.001..=1.0;
    /// How many rises of the cost are kept to choose a temperature by.
    annealing_samples: usize = 512, 1..=1 << 20;
    /// It only descends until this many moves in a row have gained nothing.
    annealing_patience: u32 = 400, 0..=1 << 30;
    /// The first temperature, as a multiple of a small rise.
    annealing_warmth: f64 = 0.3, 0.001..=10.0;
    /// The factor on that after a round that gains nothing.
    annealing_warmth_change: f64 = 1.5, 1.0..=10.0;
    /// The last temperature of a round, as a share of the first.
    annealing_cooling: f64 = 0.05, 0.001..=1.0;

    // Subproblems.
    /// The kinds that are used, a bit each from the lowest: objective, constraints, graph, relaxation, rows, segment, difference.
    subproblem_kinds: u32 = 127, 1..=127;
    /// Whether some are solved by branch and cut.
    subproblem_relaxation: bool = true, SWITCH;
    /// The work after which one is given up.
    subproblem_work: u64 = 1 << 21, 1..=1 << 40;
    /// It gets that much more after each run of this many that gain nothing.
    subproblem_failures_per_growth: u32 = 32, 1..=1 << 30;
    /// The most times that it does.
    subproblem_most_growth: u64 = 16, 0..=1000;
    /// What making one costs, for each variable and term.
    subproblem_making_work: u64 = 24, 1..=1000;
    /// The variables or one-hot rows that the first of each kind frees.
    subproblem_first_size: f64 = 20.0, 2.0..=1e6;
    /// The least share by which the next is larger or smaller.
    subproblem_growth: f64 = 0.1, FRACTION;
    /// The most variables that are freed because equations tie them to one that is.
    subproblem_followers: usize = 4, 0..=1000;
    /// After this many in a row that gain nothing, some ask only for another solution that is as good.
    subproblem_patience: u32 = 8, 0..=1 << 30;
    /// The share of them that do.
    subproblem_equal_share: f64 = 0.3, FRACTION;
    /// What is left of the record of a kind or a search after each use.
    subproblem_memory: f64 = 0.9, FRACTION;
    /// The work of one that gains nothing, for each unit of the best one's.
    subproblem_exploration: f64 = 0.15, 0.001..=1.0;

    // Branching.
    /// What a literal keeps of its VSIDS activity at each conflict.
    vsids_decay: f64 = 0.95, 0.5..=1.0;
    /// The most bounds of one variable that have an activity of their own.
    vsids_stretches: i64 = 128, 8..=1 << 12;
    /// With more variables than this, the default brancher compares only the next few.
    scan_most: usize = 5000, COUNT;
    /// How many those are.
    scan_few: usize = 32, 1..=1 << 30;
    /// Skipping fewer fixed variables again costs a brancher less than trailing its place.
    cursor_least_skip: usize = 8, 1..=1 << 30;
    /// With no solution after so many failures, and each four times as many, Booleans start from their other value.
    rephase_failures: u64 = 2000, 1..=1 << 60;
    /// Without learning, a domain of more values is split, so that a refutation removes half of it.
    stepped_values: u64 = 256, 2..=1 << 12;
    /// Beyond this many values, a choice of value does not walk through a domain.
    walked_values: u64 = 1 << 16, 1..=1 << 20;
    /// Beyond this many values, only the bounds are tried for the objective.
    probed_values: u64 = 32, 0..=1 << 12;
    /// How far a new observation moves a variable's conflict rate and impact.
    history_step: f64 = 0.1, FRACTION;
    /// What a variable keeps of its activity at each node, for the selector `Activity`.
    history_decay: f64 = 0.999, 0.5..=1.0;

    // Learned clauses.
    /// The number at which half are first deleted. It grows by a twentieth each time.
    clauses_first_limit: usize = 2500, 20..=1 << 30;
    /// It stops growing here, as more clauses slow propagation more than they prune.
    clauses_most: usize = 100_000, 1000..=1 << 30;
    /// A clause with an LBD up to this is a glue clause, and the likeliest to be used again.
    glue_levels: u32 = 2, 0..=1000;
    /// So many times more slowly does it age.
    glue_slowdown: f32 = 16.0, 1.0..=1000.0;
    /// A clause with an LBD up to this is in the middle tier.
    tier_levels: u32 = 6, 0..=1000;
    /// So many times more slowly does that one age.
    tier_slowdown: f32 = 3.0, 1.0..=1000.0;
    /// How many reasons deep minimisation follows a fact. Deeper ones seldom drop out.
    minimise_depth: u32 = 24, 0..=200;
    /// An analysis that has read so many facts stops minimising, or else blames the decisions.
    analysis_facts: usize = 1 << 18, COUNT;

    // Propagation.
    /// The events of one propagation before the first look for a cycle. Each further look waits twice as long.
    cycle_events: u64 = 2000, 0..=1 << 20;
    /// A bound that has moved so often at one level may be creeping.
    creep_moves: usize = 8, 0..=1000;
    /// A look for a creep that is not one linear cycle may take this share of the work since the last look.
    creep_share: f64 = 0.5, 0.0..=100.0;
    /// A creep that ends is skipped only if what was seen of it repeats so often.
    creep_least_repeats: i64 = 16, 0..=1 << 30;
    /// The events in one level, beyond four for each variable, before the trail is compressed.
    trail_level_events: usize = 1 << 20, 1 << 10..=1 << 30;
    /// It is also compressed when one bound has moved this often, as analysis takes time in the square of that.
    trail_chain_events: usize = 1 << 11, 1 << 6..=1 << 20;
    /// The events that are kept at the root, where they are needed only to find a cycle.
    trail_root_events: u32 = 1 << 16, 1 << 12..=1 << 30;
    /// A domain up to this size gets all its Booleans `x == k` as soon as one is asked for.
    dense_values: u16 = 64, 64..=4096;
    /// One up to this size gets them all when a propagator will remove values from it.
    listed_values: u16 = 4096, 64..=4096;
    /// Up to this many values, a clause for each is cheaper than a propagator for `==` or `!=`.
    equality_clause_values: u64 = 6, 0..=64;
    /// An equality copies no holes to a domain with more values.
    equality_hole_values: u64 = 512, 0..=1 << 12;
    /// A sum of more terms keeps its slack up to date, and a shorter one adds it up anew.
    short_sum_terms: usize = 6, 3..=1000;
    /// A run of such a sum counts as the work for at most so many terms.
    incremental_variables: u32 = 256, 1..=1 << 30;
    /// An at-most-one up to this length is a clause for each pair.
    pairwise_literals: usize = 5, 1..=100;

    // Large constraints.
    /// The most literals `x == k` that are made before they are needed. A constraint whose arguments have more pairs is lazy.
    eager_values: usize = 1 << 21, COUNT;
    /// The most parts, each a literal with its clauses or terms, in one decomposition. A larger constraint is lazy.
    eager_parts: usize = 1 << 19, COUNT;
    /// A lazy constraint narrows so many arguments from its first open one on, as the search is likely to decide those.
    focus_arguments: usize = 32, COUNT;
    /// Very many tasks or rectangles get lists of those that they can meet, if there are at most so many pairs for each.
    neighbour_pairs: usize = 128, COUNT;
    /// A maximum of more operands is the maximum of those of its parts, so that a change does not read them all.
    maximum_operands: usize = 1024, 3..=1 << 30;
    /// A redundant propagator whose run takes more work pauses while it is idle, for up to the square of the ratio.
    throttle_steps: usize = 1 << 14, 1..=1 << 30;

    // Global constraints.
    /// The most pairs that all different writes out, for a negation or for the values of a permutation.
    all_different_pairs: usize = 40_000, COUNT;
    /// The most wake-ups that Hall intervals skip while idle, in an all different that nobody asked for.
    all_different_backoff: usize = 256, COUNT;
    /// A longer all different with precedences gets only its two parts.
    all_different_precedence_length: usize = 100, COUNT;
    /// With more tasks on a machine, the literals for the pairs cost more than they give.
    no_overlap_literal_tasks: usize = 300, COUNT;
    /// Beside those literals, edge finding on even a small machine skips up to so many wake-ups while idle.
    no_overlap_backoff: usize = 6, COUNT;
    /// The fewest tasks of resources that are worth a machine.
    machine_least_tasks: usize = 4, 3..=1 << 30;
    /// Pairs that cannot overlap on a resource get precedence literals if there are at most this many.
    cumulative_pairs: usize = 2000, COUNT;
    /// A task that would take more steps to cross a stretch of the time table, point by point, crosses it in one.
    cumulative_steps: i64 = 4, 1..=1000;
    /// With more rectangles, four literals for each pair cost more than they give.
    diffn_literal_rectangles: usize = 80, COUNT;
    /// With more candidates for a bin, trying each in and out costs much and rarely finds a gap.
    bin_probed_items: usize = 24, COUNT;
    /// The most cells of a table that becomes clauses, which learn better than its propagator.
    table_clause_cells: usize = 4096, COUNT;
    /// A diagram with costs and up to so many edges gets variables for its states, which are good to learn on.
    diagram_step_links: usize = 1 << 13, COUNT;
    /// One whose layers times nodes are more has only those, as the distances of its nodes would fill the trail.
    diagram_distances: usize = 1 << 22, COUNT;
    /// The longest window of a sliding sum that becomes a diagram, whose width is exponential in it.
    sliding_diagram_window: usize = 8, 0..=16;
    /// The most pairs of a partial sum and a value that a domain consistent equation tries.
    domain_sum_steps: u64 = 1 << 15, 0..=1 << 24;
    /// With at most this many bits, each value of an integer is tied to its bits by clauses.
    channel_listed_bits: usize = 8, 0..=12;
    /// The most budgets of one graph that get a relaxation.
    graph_budgets: usize = 3, COUNT;
    /// The most edges that one run of Held and Karp's bound sorts, over all its steps.
    held_karp_work: usize = 20_000_000, 20_000_000..=1 << 30;
    /// The most arcs that one run of dual ascent looks at, for each edge and node.
    dual_ascent_work: usize = 200, 1..=1 << 20;

    // Reals.
    /// A real that loses less of its width than this wakes no constraint.
    real_waking_share: f64 = 0.02, 0.001..=1.0;
    /// The most rounds of a fixpoint of contractors. Bounds can creep towards zero for thousands.
    real_fixpoint_rounds: usize = 64, 1..=1 << 12;
    /// The steps for which an unproved box is held back, in which a proved one or its own neighbours may turn up.
    real_held_steps: u64 = 200, 0..=1 << 20;
    /// How often a box is widened for Newton's image to fall inside it. Nearly all proofs need fewer.
    real_inflations: usize = 8, 1..=100;
    /// The most Newton steps that narrow a proved root. Each doubles its digits.
    real_refinements: usize = 8, 1..=100;
    /// The most steps that move a point onto the constraints.
    real_projection_steps: usize = 20, 1..=1000;
    /// The most linear programs that are spent on improving one solution.
    real_polishing_steps: usize = 60, 0..=1000;
    /// The most numbers in the dense table of an elimination.
    real_elimination_cells: usize = 1 << 20, COUNT;
    /// The most constraints times variables in the relaxation of a box.
    real_tableau_cells: usize = 1 << 17, COUNT;
    /// ACID learns anew how many variables are worth shaving once in so many calls.
    acid_period: usize = 1000, 200..=1 << 30;
    /// The calls that it learns from.
    acid_learning_calls: usize = 50, 1..=199;
    /// A shaving is worthwhile if the variables lose this share of their widths on average.
    acid_gain: f64 = 0.005, FRACTION;

    // Explanations.
    /// The failures that are spent on finding out whether one declaration takes part in a conflict.
    conflict_domain_failures: u64 = 2000, 0..=1 << 30;
    /// The work for the same, as bounds can creep for long with no failure.
    conflict_domain_work: u64 = 1 << 24, WORK;
    /// Any declarations after this many are named without that test.
    conflict_domain_tests: usize = 32, COUNT;
    /// The hitting sets that a relaxation tries, before it turns to branch and bound.
    relaxation_rounds: usize = 40, COUNT;
}

impl Params {
    /// Those for a subproblem, which is solved in milliseconds, and so cannot repay the dearer rules of presolve.
    pub fn for_subproblems(&self) -> Params {
        let presolve_least_work = self.presolve_least_work / 16;
        Params {
            presolve_symmetry: false,
            presolve_dominance: false,
            presolve_probing: false,
            presolve_least_work,
            ..self.clone()
        }
    }

    /// The defaults, with no allocation.
    pub fn shared_default() -> Arc<Params> {
        static DEFAULT: LazyLock<Arc<Params>> = LazyLock::new(Arc::default);
        DEFAULT.clone()
    }

    /// Makes the tiny constraints of tests count as large ones, in one of several ways.
    pub fn shrink_sizes(&mut self, way: u64) {
        let of = |choices: &[usize]| choices[(way % choices.len() as u64) as usize];
        (self.eager_values, self.eager_parts) = (of(&[0, 0, 0, 0, 0, 8, 15]), of(&[0, 0, 12, 0, 0, 12, 0, 0, 200]));
        (self.focus_arguments, self.throttle_steps) = (of(&[0, 1, 2, 32]), 2);
        (self.analysis_facts, self.diagram_distances) = (of(&[0, 3, 9, 1 << 18, 1 << 18]), of(&[0, 1 << 22]));
        (self.no_overlap_literal_tasks, self.diffn_literal_rectangles, self.cycle_events) = (0, 0, 0);
        (self.diagram_step_links, self.neighbour_pairs, self.maximum_operands) = (0, of(&[0, 1, 128, 0, 128]), 3);
    }

    /// Makes turns, windows and clause limits so small that the tiny models of tests reach what lies beyond them.
    pub fn shrink(&mut self) {
        (self.turn_work, self.stall_failures, self.stall_most_failures) = (100, 1, 4);
        (self.plain_head_start, self.plain_head_start_loads, self.plain_late_turns) = (200, 1, 1);
        self.relaxation_root_loads = 0;
        (self.relaxation_head_start, self.relaxation_patience, self.relaxation_trial_work) = (0, 0, 1 << 14);
        (self.represolve_least_columns, self.relaxation_idle_solves, self.cut_most_age) = (2, 3, 3);
        (self.dive_failures, self.sub_problem_failures) = (1, 2);
        (self.local_head_start, self.subproblem_head_start, self.finder_hope_work) = (0, 0, 1000);
        self.finder_first_turn = 100;
        (self.local_round_work, self.local_round_passes, self.finder_hope_passes) = (500, 10, 10);
        (self.subproblem_work, self.subproblem_first_size, self.subproblem_patience) = (2000, 3.0, 1);
        (self.density_window, self.path_repair_head_start) = (4, 8);
        (self.clauses_first_limit, self.relaxation_rounds) = (40, 2);
    }
}
