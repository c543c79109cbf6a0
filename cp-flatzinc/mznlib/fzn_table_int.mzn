predicate cp_table(array [int] of var int: xs, array [int] of int: cells);
predicate cp_table_reif(array [int] of var int: xs, array [int] of int: cells, var bool: b);

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0 else cp_table(xs, array1d(tuples)) endif;
