include "cp_no_overlap.mzn";

predicate fzn_disjunctive_strict_opt(array [int] of var opt int: starts, array [int] of var int: durations) =
  cp_disjunctive([deopt(start) | start in starts], durations, [bool2int(occurs(start)) | start in starts], true);
