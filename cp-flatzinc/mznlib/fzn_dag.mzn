include "cp_graph.mzn";

predicate fzn_dag(array [int] of $$N: from, array [int] of $$N: to,
  array [$$N] of var bool: ns, array [int] of var bool: es) =
  cp_dag(from, to, cp_first_node(ns), ns, es);
