include "cp_arg_extreme.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then false else cp_arg_min([bool2int(x) | x in xs], idx, min(index_set(xs))) endif;
