% Social golfers: each week the players split into groups, and no two players meet twice.
include "partition_set.mzn";

int: groups;
int: size;
int: weeks;

set of int: PLAYER = 1..groups * size;
array [1..weeks, 1..groups] of var set of PLAYER: group;

constraint forall (w in 1..weeks, g in 1..groups) (card(group[w, g]) = size);
constraint forall (w in 1..weeks) (partition_set(group[w, ..], PLAYER));
constraint forall (v, w in 1..weeks where v < w, g, h in 1..groups) (card(group[v, g] intersect group[w, h]) <= 1);

% The first week is in order, and its first group splits up in order.
constraint forall (g in 1..groups) (group[1, g] = (g - 1) * size + 1..g * size);
constraint forall (w in 2..weeks, p in 1..size) (p in group[w, p]);

solve :: set_search(array1d(group), input_order, indomain_min, complete) satisfy;
