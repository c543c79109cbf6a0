% Sums of prefixes prune more, but each change runs along all of them. So a long list has a sum for each short window.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  let { array [int] of var int: terms = array1d(xs); int: n = length(xs) } in
  if n > 1000 /\ window_size in 1..100 then
    forall (skipped in 0..n - window_size) (sum (i in 1..window_size) (terms[skipped + i]) in low..up)
  else
    let { array [0..n] of var int: prefix } in
    prefix[0] = 0 /\
    forall (i in 1..n) (prefix[i] = terms[i] + prefix[i - 1]) /\
    forall (i in 0..n - window_size) (
      prefix[i] <= prefix[i + window_size] - low /\ prefix[i + window_size] <= prefix[i] + up
    )
  endif;
