include "cp_graph.mzn";

predicate fzn_dpath(array [int] of $$N: from, array [int] of $$N: to,
  var $$N: source, var $$N: sink, array [$$N] of var bool: ns, array [int] of var bool: es) =
  cp_path(from, to, cp_first_node(ns), ns, es, true, source, sink);
