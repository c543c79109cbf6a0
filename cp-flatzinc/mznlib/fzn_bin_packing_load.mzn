predicate cp_bin_loads(array [int] of var int: bins, int: first_bin, array [int] of int: sizes, array [int] of var int: loads);

predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight) =
  if length(load) = 0 then length(bin) = 0 else cp_bin_loads(bin, min(index_set(load)), weight, load) endif;
