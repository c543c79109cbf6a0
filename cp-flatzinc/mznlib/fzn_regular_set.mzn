include "cp_regular.mzn";

predicate fzn_regular_set(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) = cp_regular(xs, Q, if card(S) = 0 then 1 else min(S) endif, array1d(d), q0, F);

% Where this file is overridden, MiniZinc declares this older name too.
predicate fzn_regular(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) = fzn_regular_set(xs, Q, S, d, q0, F);
