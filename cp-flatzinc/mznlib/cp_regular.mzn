predicate cp_regular(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of int: next, int: start, set of int: final
);
predicate cp_regular_reif(
  array [int] of var int: xs, int: states, int: first_symbol, array [int] of int: next, int: start, set of int: final,
  var bool: b
);
