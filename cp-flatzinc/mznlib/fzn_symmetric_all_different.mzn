include "fzn_inverse.mzn";
include "fzn_inverse_reif.mzn";

predicate fzn_symmetric_all_different(array [int] of var int: xs) = fzn_inverse(xs, xs);
