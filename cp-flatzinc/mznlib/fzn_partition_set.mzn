predicate fzn_partition_set(array [int] of var set of int: xs, set of int: universe);
