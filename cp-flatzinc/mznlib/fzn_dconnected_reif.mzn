include "cp_graph.mzn";

predicate fzn_dconnected_reif(array [int] of $$N: from, array [int] of $$N: to,
  array [$$N] of var bool: ns, array [int] of var bool: es, var bool: b) =
  b <-> exists (root in index_set(ns)) (cp_reachable(from, to, cp_first_node(ns), ns, es, true, root));
