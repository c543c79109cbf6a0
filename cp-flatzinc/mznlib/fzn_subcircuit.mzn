predicate cp_sub_circuit(array [int] of var int: next, int: first);
predicate cp_sub_circuit_reif(array [int] of var int: next, int: first, var bool: b);

predicate fzn_subcircuit(array [int] of var int: next) = if length(next) = 0 then true else cp_sub_circuit(next, min(index_set(next))) endif;
