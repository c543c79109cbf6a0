include "cp_indices.mzn";

predicate cp_set_of(var set of int: s, array [int] of var bool: bs, int: first);
predicate cp_set_of_reif(var set of int: s, array [int] of var bool: bs, int: first, var bool: b);

predicate fzn_link_set_to_booleans(var set of int: s, array [int] of var bool: bs) =
  cp_set_of(s, bs, cp_first(index_set(bs)));
