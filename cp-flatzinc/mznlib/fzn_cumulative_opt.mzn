include "fzn_cumulative.mzn";

predicate fzn_cumulative_opt(array [int] of var opt int: starts, array [int] of var int: durations, array [int] of var int: demands, var int: capacity) =
  fzn_cumulative([deopt(start) | start in starts], durations, [demands[i] * bool2int(occurs(starts[i])) | i in index_set(starts)], capacity);
