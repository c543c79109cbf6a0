% The places count from `first`. A reified call compares its index with the right one.
predicate cp_arg_max(array [int] of var int: xs, var int: index, int: first);
predicate cp_arg_max_reif(array [int] of var int: xs, var int: index, int: first, var bool: b) =
  let { var first..first + length(xs) - 1: place } in cp_arg_max(xs, place, first) /\ (b <-> index = place);

predicate cp_arg_min(array [int] of var int: xs, var int: index, int: first);
predicate cp_arg_min_reif(array [int] of var int: xs, var int: index, int: first, var bool: b) =
  let { var first..first + length(xs) - 1: place } in cp_arg_min(xs, place, first) /\ (b <-> index = place);
