% Open depots, and split each customer's demand among them.
include "random.mzn";
int: depots;
int: customers;
array[1..customers] of float: demand = [draw(3, c, 10, 70) / 2 | c in 1..customers];
array[1..depots] of var 0..1: open;
array[1..depots, 1..customers] of var 0.0..35.0: ship;
constraint forall(c in 1..customers)(sum(ship[.., c]) = demand[c]);
constraint forall(d in 1..depots)(sum(ship[d, ..]) <= draw(4, d, 50, 100) * customers div depots * open[d]);
constraint forall(d in 1..depots, c in 1..customers)(ship[d, c] <= demand[c] * open[d]);
solve minimize sum(d in 1..depots)(draw(5, d, 2000, 5000) * open[d] + sum(c in 1..customers)(distance(d, c) * ship[d, c]));
