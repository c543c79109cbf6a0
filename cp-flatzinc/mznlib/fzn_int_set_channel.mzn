include "cp_indices.mzn";

predicate cp_int_set_channel(
  array [int] of var int: ints, int: first_int, array [int] of var set of int: sets, int: first_set
);
predicate cp_int_set_channel_reif(
  array [int] of var int: ints, int: first_int, array [int] of var set of int: sets, int: first_set, var bool: b
);

predicate fzn_int_set_channel(array [int] of var int: ints, array [int] of var set of int: sets) =
  cp_bound_indices(ints, index_set(sets)) /\
  cp_int_set_channel(ints, cp_first(index_set(ints)), sets, cp_first(index_set(sets)));
