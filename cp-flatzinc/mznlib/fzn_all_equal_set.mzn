predicate fzn_all_equal_set(array [int] of var set of int: xs);
