include "cp_indices.mzn";

predicate cp_sub_circuit(array [int] of var int: next, int: first);
predicate cp_sub_circuit_reif(array [int] of var int: next, int: first, var bool: b);

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then true else cp_bound_indices(xs, index_set(xs)) /\ cp_sub_circuit(xs, min(index_set(xs))) endif;
