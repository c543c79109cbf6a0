//! A call of each native global, on the variables of [`crate::model`].

pub struct Case {
    /// The library's file for it, without `fzn_`. A builtin has none.
    pub global: &'static str,
    pub call: &'static str,
    /// What MiniZinc decomposes for the judge: the call itself, unless its decomposition is wrong.
    pub meaning: &'static str,
}

const fn case(global: &'static str, call: &'static str) -> Case {
    Case { global, call, meaning: call }
}

const fn builtin(call: &'static str) -> Case {
    case("", call)
}

impl Case {
    const fn meaning(self, meaning: &'static str) -> Case {
        Case { meaning, ..self }
    }
}

pub const CASES: &[Case] = &[
    // Difference
    case("all_different_int", "all_different([y[1], y[2], y[3], m])"),
    case("all_different_set", "all_different(s ++ [t])"),
    case("alldifferent_except", "alldifferent_except(y, {1, 3})"),
    case("alldifferent_except_0", "alldifferent_except_0(y)"),
    case("all_equal_int", "all_equal(z)"),
    case("all_equal_set", "all_equal(s ++ [t])"),
    case("member_int", "member(z, n)"),
    case("symmetric_all_different", "symmetric_all_different(y)"),
    case("inverse", "inverse(u, v)"),
    case("inverse", "inverse(y, [2, 3, n])"),
    // Counting
    case("count_eq", "count(z, m) = n"),
    case("count_eq", "count_eq(z, 1, 2)"),
    case("count_neq", "count_neq(z, m, n)"),
    case("count_leq", "count_leq(z, m, n)"),
    case("count_lt", "count_lt(z, m, n)"),
    case("count_geq", "count_geq(z, m, n)"),
    case("count_gt", "count_gt(z, m, n)"),
    case("count_eq", r"at_least(1, y, 2) /\ at_most(1, y, 4) /\ exactly(1, y, 0)"),
    case("nvalue", "nvalue(m, y)"),
    case("nvalue", "nvalue(n, [z[2], z[3], 1000 * m])"),
    case("global_cardinality", "global_cardinality(z, [0, 1], [n, m])"),
    case("global_cardinality", "global_cardinality(z, [1, 1], [n, m])").meaning(r"count(z, 1) = n /\ n = m"),
    case("global_cardinality_closed", "global_cardinality_closed(z, [0, 1, 5], [n, m, 0])"),
    case("global_cardinality_low_up", "global_cardinality(y, [1, 2], [-1, 1], [2, 1])"),
    case("global_cardinality_low_up_closed", "global_cardinality_closed(y, [1, 2], [0, 1], [7, 2])"),
    case("sliding_sum", "sliding_sum(0, 1, 2, z ++ [m])"),
    // Tables and automata
    case(
        "table_int",
        "table([y[1], y[2], y[1], y[3], m, 2], [| 0, 1, 0, 1, 1, 2 | 1, 2, 2, 0, 0, 2 | 3, 3, 3, 4, -1,
        2 | 2, 7, 2, 0, 0, 2 |])",
    ),
    case("table_bool", "table(b, [| true, false, true | false, false, true |])"),
    case("regular", "regular(y, 2, 3, [| 1, 2, 0 | 0, 1, 2 |], 1, {2})"),
    case("regular_set", "regular([cell | cell in z], 2, 0..2, array2d(1..2, 0..2, [1, 2, 0, 0, 1, 2]), 2, {1})"),
    case("regular_nfa", "regular_nfa(y, 2, 3, [| {1, 2}, {2}, {} | {}, {1}, {1, 2} |], 1, {2})"),
    case("regular_nfa_set", "regular_nfa(y, 2, 2..3, array2d(1..2, 2..3, [{1, 2}, {2}, {}, {1}]), 1, {2})"),
    case("cost_regular", "cost_regular(y, 2, 3, [| 1, 2, 0 | 0, 1, 2 |], 1, {1, 2}, [| 1, 0, 5 | 4, 2, -1 |], n)"),
    case("mdd", "mdd([y[1], y[2]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2, 3}, {3}, {1, 2}], [2, 3, 0, 0])"),
    case(
        "mdd_nondet",
        "mdd_nondet([y[1], y[2]], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1, 2}, {2}, {3}, {1}], [2, 3, 0, 0])",
    ),
    // Packing
    case("knapsack", "knapsack([1, 2, 0], [2, 0, 1], [cell | cell in z], n, m)"),
    case("bin_packing", "bin_packing(3, z, array1d(2..4, [2, 0, 2]))"),
    case("bin_packing_capa", "bin_packing_capa([2, 0, 3], y, [2, 1, 2])"),
    case("bin_packing_load", "bin_packing_load(v, z, array1d(2..4, [1, 2, 0]))"),
    case("diffn", "diffn(u, [v[0], 1], [v[1], 2], [n, 1])"),
    case("diffn", "diffn(u, [1, 1], [m, 2], [1, n])"),
    case("diffn_nonstrict", "diffn_nonstrict(u, [v[0], 1], [v[1], 2], [n, 2])"),
    // Scheduling
    case("cumulative", "cumulative(u ++ [1], [2, v[0], 1], [1, 2, v[1]], m)"),
    case("cumulative", "cumulative([u[1] * 6000, u[2]], [v[0], v[1]], [n, 1], m)").meaning(
        r"m >= 0 /\ (v[0] = 0 \/ n <= m) /\ (v[1] = 0 \/ 1 <= m) /\ (v[0] = 0 \/ v[1] = 0 \/ u[1] > 0 \/
        v[0] <= u[2] \/ n + 1 <= m)",
    ),
    case(
        "cumulative_opt",
        "cumulative([if c[0] then u[1] else <> endif, if c[1] then u[2] else <> endif], [2, n], [1, 2], m)",
    ),
    case("disjunctive", "disjunctive(u ++ [1], [2, n, v[0]])"),
    case("disjunctive", "disjunctive(u, [2, m])"),
    case("disjunctive_strict", "disjunctive_strict(u ++ [1], [2, n, m])"),
    case(
        "disjunctive_opt",
        "disjunctive([if c[0] then u[1] else <> endif, if c[1] then u[2] else <> endif, 1], [2, n, 1])",
    ),
    case(
        "disjunctive_strict_opt",
        "disjunctive_strict([if c[0] then u[1] else <> endif, if c[1] then u[2] else <> endif], [2, m])",
    ),
    case(
        "alternative",
        "alternative(if b[1] then n else <> endif, m, [if b[2] then u[1] else <> endif, if b[3] then 1
        else <> endif], [2, u[2]])",
    ),
    // Routing
    case("circuit", "circuit(x)"),
    case("circuit", "circuit(y)"),
    case("subcircuit", "subcircuit(x)"),
    case("subcircuit", "subcircuit(y)"),
    // Order
    case("increasing_int", "increasing(y)"),
    case("increasing_bool", "increasing(b)"),
    case("strictly_increasing_int", "strictly_increasing(y)"),
    case("decreasing_int", "decreasing(y)"),
    case("decreasing_bool", "decreasing(b)"),
    case("strictly_decreasing_int", "strictly_decreasing(y)"),
    case("lex_less_int", "lex_less(u, z)"),
    case("lex_less_int", "lex_greater(u, v)"),
    case("lex_lesseq_int", "lex_lesseq(z, u)"),
    case("lex_lesseq_int", "lex_chain_lesseq([| u[1], v[0], 1 | u[2], v[1], m |])"),
    case("lex_less_bool", "lex_less(b, c)"),
    case("lex_less_bool", "lex_chain_less([| b[1], b[2], true | c[0], c[1], b[3] |])"),
    case("lex_lesseq_bool", "lex_lesseq(c, b)"),
    case("value_precede_int", "value_precede(2, 0, x)"),
    case("value_precede_int", "value_precede(1, 1, y)"),
    case("value_precede_chain_int", "value_precede_chain([3, 1, 2], y)"),
    case("value_precede_chain_int", "value_precede_chain([0, 1, 2, 1], y)"),
    case("seq_precede_chain_int", "seq_precede_chain([m] ++ y)"),
    case("sort", "sort(u ++ [m], [v[0], v[1], n])"),
    case("arg_max_int", "maximum_arg(z, y[1])"),
    case("arg_max_bool", "arg_max(b) >= n"),
    case("arg_min_int", "arg_min(x) = m"),
    case("arg_min_bool", "minimum_arg(c, m)"),
    // Sets
    case("disjoint", "disjoint(s[1], t)"),
    case("all_disjoint", "all_disjoint(s ++ [t])"),
    case("partition_set", "partition_set(s, {1, 3})"),
    case("array_set_union", "array_union(s ++ [{0}]) = t"),
    case("array_set_intersect", "common(s) = t"),
    case("array_int_union", "array2set(z) = t"),
    case("int_set_channel", "int_set_channel(array1d(2..3, u), s)"),
    case("inverse_set", "inverse_set(s, array1d(2..3, [t, {1}]))"),
    case("link_set_to_booleans", "link_set_to_booleans(t, array1d(0..3, b ++ [c[0]]))"),
    case("range", "range(y, {1, 3}, t)"),
    case("range", "range(array1d(1..3, z), s[1], t)"),
    case("sum_set", "sum_set([2, 0, 2, 7], [1, 2, -2, 1], t, m)"),
    // Graphs
    case("connected", "connected(FROM, TO, ns, es)"),
    case("dconnected", "dconnected(FROM, TO, ns, es)"),
    case("dag", "dag(FROM, TO, ns, es)").meaning(r"subgraph(FROM, TO, ns, es) /\ dag(FROM, TO, ns, es)"),
    case("reachable_enum", "reachable(FROM, TO, n, ns, es)"),
    case("reachable_int", "reachable(4, 5, FROM, TO, 3, ns, es)"),
    case("dreachable_enum", "dreachable(FROM, TO, 2, ns, es)"),
    case("dreachable_int", "dreachable(4, 5, FROM, TO, n, ns, es)"),
    case("tree_enum", "tree(FROM, TO, 1, ns, es)"),
    case("tree_int", "tree(4, 5, FROM, TO, n, ns, es)"),
    case("dtree_enum", "dtree([node - 1 | node in FROM], [node - 1 | node in TO], m, array1d(0..3, ns), es)"),
    case("dtree_int", "dtree(4, 5, FROM, TO, 2, ns, es)"),
    case("path_enum", "path(FROM, TO, n, 3, ns, es)"),
    case("path_int", "path(4, 5, FROM, TO, 1, 3, ns, es)"),
    case("dpath_enum", "bounded_dpath(FROM, TO, WEIGHT, 2, 1, ns, es, m)"),
    case("dpath_int", "dpath(4, 5, FROM, TO, 2, n, ns, es)"),
    case("steiner", "steiner(4, 5, FROM, TO, WEIGHT, ns, es, m)"),
    case("dsteiner", "dsteiner(4, 5, FROM, TO, WEIGHT, 2, ns, es, m)"),
    case("wst", "weighted_spanning_tree(4, 5, FROM, [2, 3, 4, 1, 1], WEIGHT, es, n)"),
    case("dwst", "d_weighted_spanning_tree(4, 5, FROM, [2, 3, 4, 1, 1], WEIGHT, n, es, m)"),
    // Builtins, and calls that MiniZinc 2.10 would half-reify wrongly
    builtin("xorall(b)"),
    builtin("iffall(b ++ c)"),
    builtin("same(b)"),
    builtin("abs(bool2int(b[1]) + bool2int(b[2]) - 2) >= 2"),
    builtin("clause(b, c)"),
    builtin("max(z) + min(z) = m"),
    builtin("pow(m, 3) = n"),
    builtin("array2d(0..1, 1..2, z ++ [2])[m, n] = 1"),
    builtin("array2d(0..1, 1..2, b ++ [true])[m, n]"),
    builtin("array3d(0..1, 1..2, 1..2, [3, 1, 4, 1, 5, 9, 2, 6])[m, u[1], u[2]] > n"),
    builtin("(2 * y[1] + 3 * y[2] = 4 * y[3] + m) :: domain"),
    builtin(r"s[1] < s[2] /\ t <= s[2]"),
    builtin("s[n] = t symdiff {1, 7} diff {7}"),
];
