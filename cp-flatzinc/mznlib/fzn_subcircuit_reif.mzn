include "fzn_subcircuit.mzn";

predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b else cp_sub_circuit_reif(xs, min(index_set(xs)), b) endif;
