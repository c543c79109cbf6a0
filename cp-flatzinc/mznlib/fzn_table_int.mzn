predicate cp_table(array [int] of var int: xs, array [int] of int: cells);

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: rows) =
  if length(xs) = 0 then card(index_set_1of2(rows)) > 0 else cp_table(xs, array1d(rows)) endif;
