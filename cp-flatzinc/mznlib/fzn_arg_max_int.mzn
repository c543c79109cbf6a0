include "cp_arg_extreme.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  if length(xs) = 0 then false else cp_arg_max(xs, idx, min(index_set(xs))) endif;
