predicate cp_regular_nfa(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of set of int: next, int: start,
  set of int: final
);
predicate cp_regular_nfa_reif(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of set of int: next, int: start,
  set of int: final, var bool: b
);

predicate fzn_regular_nfa(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0, set of int: F
) = cp_regular_nfa(xs, Q, min(index_set_2of2(d)), array1d(d), q0, F);
