include "cp_arg_extreme.mzn";

predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then false else cp_arg_max([bool2int(x) | x in xs], idx, min(index_set(xs))) endif;
