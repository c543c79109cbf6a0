include "cp_no_overlap.mzn";

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  cp_disjunctive([deopt(s) | s in start], duration, [bool2int(occurs(s)) | s in start], false);
