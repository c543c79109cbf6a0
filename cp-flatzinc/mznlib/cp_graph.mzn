% The nodes are numbered from `first`.
predicate cp_connected(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es);
predicate cp_connected_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, var bool: b);

predicate cp_unrooted_tree(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es);
predicate cp_unrooted_tree_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, var bool: b);

predicate cp_dag(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es);
predicate cp_dag_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, var bool: b);

predicate cp_reachable(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: r);
predicate cp_reachable_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: r, var bool: b);

predicate cp_rooted_tree(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: r);
predicate cp_rooted_tree_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: r, var bool: b);

predicate cp_path(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: s, var int: t);
predicate cp_path_reif(array [int] of int: from, array [int] of int: to, int: first,
  array [int] of var bool: ns, array [int] of var bool: es, bool: directed, var int: s, var int: t, var bool: b);

function int: cp_first_node(array [int] of var bool: ns) = if length(ns) = 0 then 1 else min(index_set(ns)) endif;
