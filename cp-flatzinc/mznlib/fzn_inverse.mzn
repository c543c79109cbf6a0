include "cp_indices.mzn";

predicate cp_inverse(array [int] of var int: f, int: f_first, array [int] of var int: g, int: g_first);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  if length(f) = 0 \/ length(f) != length(invf) then
    length(f) = length(invf)
  else
    cp_bound_indices(f, index_set(invf)) /\ cp_bound_indices(invf, index_set(f)) /\
    cp_inverse(f, min(index_set(f)), invf, min(index_set(invf)))
  endif;
