predicate cp_cost_regular(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of int: next, int: start, set of int: final,
  array [int] of int: costs, var int: total
);
predicate cp_cost_regular_reif(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of int: next, int: start, set of int: final,
  array [int] of int: costs, var int: total, var bool: b
);

predicate fzn_cost_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost
) = cp_cost_regular(xs, Q, 1, array1d(d), q0, F, array1d(cost), total_cost);
