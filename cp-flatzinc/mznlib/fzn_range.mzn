predicate fzn_range(array [int] of var int: xs, var set of int: domain, var set of int: image) =
  if is_fixed(domain) then
    fzn_array_int_union([xs[i] | i in fix(domain)], image)
  else
    forall (i in domain) (xs[i] in image) /\ forall (value in image) (exists (i in domain) (xs[i] = value))
  endif;
