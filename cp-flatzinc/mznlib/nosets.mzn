% A model that includes this file has its sets replaced by Booleans. A set that then went to the solver whole would not
% be tied to its Booleans, so each native global on sets gets a definition.
include "../std/nosets.mzn";

predicate fzn_disjoint(var set of int: s, var set of int: t) =
  forall (value in ub(s) intersect ub(t)) (not (value in s /\ value in t));

predicate fzn_all_disjoint(array [int] of var set of int: xs) =
  forall (value in cp_universe(xs)) (sum (x in xs) (value in x) <= 1);

predicate fzn_partition_set(array [int] of var set of int: xs, set of int: universe) =
  forall (value in cp_universe(xs) union universe) (sum (x in xs) (value in x) = bool2int(value in universe));

predicate fzn_all_different_set(array [int] of var set of int: xs) =
  forall (i in index_set(xs), j in index_set(xs) where j < i) (xs[i] != xs[j]);

predicate fzn_all_equal_set(array [int] of var set of int: xs) =
  forall (i in index_set(xs) where i - 1 in index_set(xs)) (xs[i - 1] = xs[i]);

predicate fzn_array_set_union(array [int] of var set of int: x, var set of int: z) =
  forall (value in cp_universe(x) union ub(z)) (value in z <-> exists (part in x) (value in part));

predicate fzn_array_set_intersect(array [int] of var set of int: x, var set of int: z) =
  forall (value in cp_universe(x) union ub(z)) (value in z <-> length(x) > 0 /\ forall (part in x) (value in part));

predicate fzn_array_int_union(array [int] of var int: x, var set of int: y) =
  forall (member in x) (member in y) /\ forall (value in ub(y)) (value in y -> exists (member in x) (member = value));

predicate fzn_sum_set(
  array [int] of int: values, array [int] of int: weights, var set of int: selected, var int: total
) = sum (i in index_set(values) where values[i] in ub(selected)) (weights[i] * (values[i] in selected)) = total;

predicate cp_set_of(var set of int: s, array [int] of var bool: bs, int: first) =
  s subset index_set(bs) /\ forall (i in index_set(bs)) (bs[i] <-> i in s);

predicate cp_int_set_channel(
  array [int] of var int: ints, int: first_int, array [int] of var set of int: sets, int: first_set
) =
  forall (x in ints) (x in index_set(sets)) /\
  forall (j in index_set(sets)) (cp_set_of(sets[j], array1d(index_set(ints), [x = j | x in ints]), first_int));

predicate cp_inverse_set(
  array [int] of var set of int: f, int: f_first, array [int] of var set of int: g, int: g_first
) =
  forall (s in f) (s subset index_set(g)) /\
  forall (j in index_set(g)) (cp_set_of(g[j], array1d(index_set(f), [j in s | s in f]), f_first));

function set of int: cp_universe(array [int] of var set of int: sets) = array_union([ub(s) | s in sets]);
