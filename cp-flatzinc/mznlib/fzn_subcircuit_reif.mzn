include "fzn_subcircuit.mzn";

predicate fzn_subcircuit_reif(array [int] of var int: next, var bool: b) =
  if length(next) = 0 then b else cp_sub_circuit_reif(next, min(index_set(next)), b) endif;
