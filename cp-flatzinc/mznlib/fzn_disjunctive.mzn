include "cp_no_overlap.mzn";

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  cp_disjunctive(start, duration, [1 | s in start], false);
