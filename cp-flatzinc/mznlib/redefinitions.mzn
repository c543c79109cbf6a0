% With these declared, MiniZinc half-reifies a constraint where only one direction is needed.
predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate float_eq_imp(var float: x, var float: y, var bool: b);
predicate float_ne_imp(var float: x, var float: y, var bool: b);
predicate float_le_imp(var float: x, var float: y, var bool: b);
predicate float_lt_imp(var float: x, var float: y, var bool: b);
predicate float_lin_eq_imp(array [int] of float: as, array [int] of var float: xs, float: y, var bool: b);
predicate float_lin_ne_imp(array [int] of float: as, array [int] of var float: xs, float: y, var bool: b);
predicate float_lin_le_imp(array [int] of float: as, array [int] of var float: xs, float: y, var bool: b);
predicate float_lin_lt_imp(array [int] of float: as, array [int] of var float: xs, float: y, var bool: b);
predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate array_bool_and_imp(array [int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array [int] of var bool: xs, var bool: b);

% MiniZinc 2.10 half-reifies the elements of a Boolean array that it passes whole to the solver, which is wrong for
% parity. Used one at a time as operands, they are reified in full.
predicate array_bool_xor(array [int] of var bool: xs) = cp_parity(array1d(xs), 1, length(xs));

function var bool: cp_parity(array [int] of var bool: xs, int: first, int: last) =
  if first > last then
    false
  elseif first = last then
    xs[first]
  else
    let { int: middle = (first + last) div 2 } in cp_parity(xs, first, middle) xor cp_parity(xs, middle + 1, last)
  endif;
