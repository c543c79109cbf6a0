predicate fzn_all_different_set(array [int] of var set of int: xs);
