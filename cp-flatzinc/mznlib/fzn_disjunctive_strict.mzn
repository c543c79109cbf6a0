include "cp_no_overlap.mzn";

predicate fzn_disjunctive_strict(array [int] of var int: starts, array [int] of var int: durations) =
  cp_disjunctive(starts, durations, [1 | start in starts], true);
