include "cp_bin_packing.mzn";

predicate fzn_bin_packing(int: capacity, array [int] of var int: bins, array [int] of int: sizes) =
  if length(bins) = 0 then
    true
  else
    cp_bin_packing(bins, lb_array(bins), sizes, [capacity | bin in lb_array(bins)..ub_array(bins)])
  endif;
