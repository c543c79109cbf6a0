% Ship any amounts from plants to shops. Demands are in quarters, so that a checker which adds floats gets exact sums.
include "random.mzn";
int: plants;
int: shops;
array[1..shops] of float: demand = [draw(3, s, 4000, 12000) / 4 | s in 1..shops];
array[1..plants] of float: supply = [draw(4, p, 240, 320) * 10 * shops div plants | p in 1..plants];
array[1..plants, 1..shops] of var 0.0..10000.0: ship;
constraint forall(p in 1..plants)(sum(ship[p, ..]) <= supply[p]);
constraint forall(s in 1..shops)(sum(ship[.., s]) >= demand[s]);
solve minimize sum(p in 1..plants, s in 1..shops)(distance(p, s) * ship[p, s]);
