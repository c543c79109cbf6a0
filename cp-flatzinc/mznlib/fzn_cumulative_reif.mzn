% The propagator does not act on a negation, so the load is also summed where it can peak: at the start of a task.
predicate cp_cumulative_if(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity, var bool: b
);

predicate fzn_cumulative_reif(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity, var bool: bb
) =
  cp_cumulative_if(start, duration, resource, capacity, bb) /\
  (bb <-> forall (time in start) (
    sum (i in index_set(start)) (resource[i] * bool2int(start[i] <= time /\ start[i] + duration[i] > time)) <= capacity
  ));
