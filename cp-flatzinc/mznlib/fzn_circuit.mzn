predicate cp_circuit(array [int] of var int: next, int: first);
predicate cp_circuit_reif(array [int] of var int: next, int: first, var bool: b);

predicate fzn_circuit(array [int] of var int: next) = if length(next) = 0 then true else cp_circuit(next, min(index_set(next))) endif;
