include "fzn_value_precede_chain_int.mzn";
include "fzn_value_precede_chain_int_reif.mzn";

% A value above the length of the list has too many to precede it.
predicate fzn_seq_precede_chain_int(array [int] of var int: xs) =
  let { int: last = max([0] ++ [if has_bounds(x) then min(ub(x), length(xs)) else length(xs) endif | x in xs]) } in
  forall (x in xs) (x <= last) /\ fzn_value_precede_chain_int([value | value in 1..last], xs);
