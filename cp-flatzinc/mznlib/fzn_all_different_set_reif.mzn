predicate fzn_all_different_set_reif(array [int] of var set of int: xs, var bool: b);
