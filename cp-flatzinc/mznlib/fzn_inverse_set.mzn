include "cp_indices.mzn";

predicate cp_inverse_set(
  array [int] of var set of int: f, int: f_first, array [int] of var set of int: g, int: g_first
);
predicate cp_inverse_set_reif(
  array [int] of var set of int: f, int: f_first, array [int] of var set of int: g, int: g_first, var bool: b
);

predicate fzn_inverse_set(array [int] of var set of int: f, array [int] of var set of int: invf) =
  cp_inverse_set(f, cp_first(index_set(f)), invf, cp_first(index_set(invf)));
