include "cp_bin_packing.mzn";

predicate fzn_bin_packing_capa(array [int] of int: capacity, array [int] of var int: bin, array [int] of int: weight) =
  if length(capacity) = 0 then length(bin) = 0 else cp_bin_packing(bin, min(index_set(capacity)), weight, capacity) endif;
