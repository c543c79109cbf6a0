predicate fzn_all_equal_set_reif(array [int] of var set of int: xs, var bool: b);
