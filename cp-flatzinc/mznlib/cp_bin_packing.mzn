predicate cp_bin_packing(array [int] of var int: bins, int: first_bin, array [int] of int: sizes, array [int] of var int: capacities);
