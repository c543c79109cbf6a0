predicate cp_knapsack(
  array [int] of int: weight, array [int] of int: profit, array [int] of var int: xs, var int: total_weight,
  var int: total_profit
);

% The engine needs bounds on the counts, to rule out overflow.
predicate fzn_knapsack(
  array [int] of int: weight, array [int] of int: profit, array [int] of var int: xs, var int: total_weight,
  var int: total_profit
) =
  if forall (x in xs) (has_bounds(x)) then
    cp_knapsack(weight, profit, xs, total_weight, total_profit)
  else
    forall (x in xs) (x >= 0) /\
    sum (i in index_set(xs)) (weight[i] * xs[i]) = total_weight /\
    sum (i in index_set(xs)) (profit[i] * xs[i]) = total_profit
  endif;
