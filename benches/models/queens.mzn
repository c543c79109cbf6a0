% `n` queens, no two on one row, column or diagonal.
include "all_different.mzn";

int: n;
array [1..n] of var 1..n: q;

constraint forall (slope in -1..1) (all_different(i in 1..n) (q[i] + slope * i) :: value_propagation);

solve :: int_search(q, first_fail, indomain_min, complete) satisfy;
