predicate cp_diffn(array [int] of var int: xs, array [int] of var int: ys, array [int] of var int: widths, array [int] of var int: heights, bool: strict);

% The engine rules out negative sizes, which MiniZinc allows.
predicate cp_apart(array [int] of var int: xs, array [int] of var int: ys, array [int] of var int: widths, array [int] of var int: heights, bool: strict) =
  if forall (size in array1d(widths) ++ array1d(heights)) (has_bounds(size) /\ lb(size) >= 0) then
    cp_diffn(xs, ys, widths, heights, strict)
  else
    forall (a, b in index_set(xs) where a < b) (
      exists (first, second in {a, b} where first != second) (
        (not strict /\ (widths[first] = 0 \/ heights[first] = 0)) \/
        xs[first] + widths[first] <= xs[second] \/
        ys[first] + heights[first] <= ys[second]
      )
    )
  endif;
