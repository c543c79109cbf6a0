% A FlatZinc array has one dimension, so the index sets go as arguments of their own.
predicate cp_int_element2d(var int: row, var int: column, set of int: rows, set of int: columns,
                           array [int] of var int: xs, var int: y);
predicate cp_bool_element2d(var int: row, var int: column, set of int: rows, set of int: columns,
                            array [int] of var bool: xs, var bool: y);

predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2,
                                             array [int, int] of var int: xs, var int: y) =
  cp_int_element2d(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs), array1d(xs), y);

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2,
                                              array [int, int] of var bool: xs, var bool: y) =
  cp_bool_element2d(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs), array1d(xs), y);

% The position of a cell when the rows are laid end to end, from 1.
function var int: cp_cell(var int: row, var int: column, set of int: rows, set of int: columns) =
  (row - min(rows)) * card(columns) + (column - min(columns)) + 1;

predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2,
                                               array [int, int] of var float: xs, var float: y) =
  array_var_float_element(cp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);

predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2,
                                             array [int, int] of var set of int: xs, var set of int: y) =
  array_var_set_element(cp_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
