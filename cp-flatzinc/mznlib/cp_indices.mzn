function int: cp_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

% The engine shifts indices to count from 0, which would overflow if one had no bounds.
predicate cp_bound_indices(array [int] of var int: xs, set of int: indices) =
  forall (x in xs where not has_bounds(x)) (x in indices);
