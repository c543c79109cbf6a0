include "fzn_circuit.mzn";

predicate fzn_circuit_reif(array [int] of var int: next, var bool: b) =
  if length(next) = 0 then b else cp_circuit_reif(next, min(index_set(next)), b) endif;
