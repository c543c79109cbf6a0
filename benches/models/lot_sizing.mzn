% Plan any amounts of production, with costs for setting up and for holding stock.
include "random.mzn";
int: items;
int: periods;
float: room = 105.0 * items;
array[1..items, 1..periods] of var 0.0..room: make;
array[1..items, 0..periods] of var 0.0..2000.0: stock;
array[1..items, 1..periods] of var 0..1: runs;
constraint forall(i in 1..items)(stock[i, 0] = 0.0);
constraint forall(i in 1..items, p in 1..periods)(
  stock[i, p] = stock[i, p - 1] + make[i, p] - draw(3, 100 * i + p, 80, 400) / 4 /\ make[i, p] <= room * runs[i, p]
);
constraint forall(p in 1..periods)(sum(make[.., p]) <= room);
solve minimize sum(i in 1..items, p in 1..periods)(draw(4, i, 200, 500) * runs[i, p] + draw(5, i, 10, 40) / 10 * stock[i, p]);
