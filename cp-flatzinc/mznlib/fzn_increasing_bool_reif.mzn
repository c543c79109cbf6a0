predicate fzn_increasing_bool_reif(array [int] of var bool: xs, var bool: b);
