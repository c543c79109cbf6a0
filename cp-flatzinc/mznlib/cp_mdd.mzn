predicate cp_mdd(
  array [int] of var int: xs, int: nodes, array [int] of int: from, array [int] of set of int: label, array [int] of int: to
);
predicate cp_mdd_reif(
  array [int] of var int: xs, int: nodes, array [int] of int: from, array [int] of set of int: label,
  array [int] of int: to, var bool: b
);
