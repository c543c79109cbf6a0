include "fzn_strictly_increasing_int.mzn";

% MiniZinc 2.10 reverses the list itself.
predicate fzn_strictly_decreasing_int(array [int] of var int: xs) = fzn_strictly_increasing_int(reverse(xs));
