include "cp_graph.mzn";

predicate fzn_dreachable(array [int] of $$N: from, array [int] of $$N: to,
  var $$N: root, array [$$N] of var bool: ns, array [int] of var bool: es) =
  cp_reachable(from, to, cp_first_node(ns), ns, es, true, root);
