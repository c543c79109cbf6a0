include "cp_arg_extreme.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  if length(xs) = 0 then false else cp_arg_min(xs, idx, min(index_set(xs))) endif;
