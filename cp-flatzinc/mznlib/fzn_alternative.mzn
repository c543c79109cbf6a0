% The first task is the one that the others are options for.
predicate cp_alternative(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: present
);
predicate cp_alternative_reif(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: present, var bool: b
);

predicate fzn_alternative(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start,
  array [int] of var int: duration
) =
  let { array [int] of var opt int: starts = [span_start] ++ start } in
  cp_alternative([deopt(s) | s in starts], [span_duration] ++ duration, [bool2int(occurs(s)) | s in starts]);
