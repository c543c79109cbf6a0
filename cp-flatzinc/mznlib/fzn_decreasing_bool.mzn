include "fzn_increasing_bool.mzn";

% MiniZinc 2.10 reverses the list itself.
predicate fzn_decreasing_bool(array [int] of var bool: xs) = fzn_increasing_bool(reverse(xs));
