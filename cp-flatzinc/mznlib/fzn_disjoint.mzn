predicate fzn_disjoint(var set of int: s, var set of int: t);
