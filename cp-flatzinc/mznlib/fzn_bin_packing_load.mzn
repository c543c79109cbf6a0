predicate cp_bin_loads(array [int] of var int: bins, int: first_bin, array [int] of int: sizes, array [int] of var int: loads);

predicate fzn_bin_packing_load(array [int] of var int: loads, array [int] of var int: bins, array [int] of int: sizes) =
  if length(loads) = 0 then length(bins) = 0 else cp_bin_loads(bins, min(index_set(loads)), sizes, loads) endif;
