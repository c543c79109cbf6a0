predicate cp_no_overlap(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: present, bool: strict);

predicate cp_disjunctive(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: present, bool: strict) =
  forall (duration in durations) (duration >= 0) /\
  if length(starts) > 1 /\ forall (duration in durations) (ub(duration) >= 0) then
    cp_no_overlap(starts, durations, present, strict)
  else
    true
  endif;
