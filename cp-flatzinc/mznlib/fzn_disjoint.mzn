predicate fzn_disjoint(var set of int: a, var set of int: b);
