include "cp_bin_packing.mzn";

predicate fzn_bin_packing_capa(array [int] of int: capacities, array [int] of var int: bins, array [int] of int: sizes) =
  if length(capacities) = 0 then length(bins) = 0 else cp_bin_packing(bins, min(index_set(capacities)), sizes, capacities) endif;
