predicate fzn_partition_set(array [int] of var set of int: sets, set of int: universe);
