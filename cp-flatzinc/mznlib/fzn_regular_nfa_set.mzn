include "fzn_regular_nfa.mzn";

predicate fzn_regular_nfa(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of set of int: d, int: q0, set of int: F
) = cp_regular_nfa(xs, Q, if card(S) = 0 then 1 else min(S) endif, array1d(d), q0, F);
