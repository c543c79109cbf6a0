predicate fzn_array_int_union(array [int] of var int: x, var set of int: y);
