% An element shows that the result is a function of the conditions, which a list of implications hides.
predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  let {
    array [int] of var bool: tests = array1d(c);
    var 1..length(c): branch = 1 + sum (i in 1..length(c) - 1) (bool2int(not exists (j in 1..i) (tests[j])));
  } in y = array1d(x)[branch];
