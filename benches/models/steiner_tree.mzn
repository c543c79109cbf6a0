% The lightest tree that joins the terminals of a pseudo-random connected graph.
include "steiner.mzn";

int: nodes;
int: edges;
int: terminals;
int: seed;

function int: random(int: stream, int: draw, int: bound) =
  let { int: x = (seed * 7919 + stream * 104729 + draw * 15485863) mod 2147483647;
        int: y = (x * x + 12345) mod 2147483647 } in (y * 48271 mod 2147483647) mod bound;

% The first edges are a tree on all the nodes.
array [1..edges] of int: from = [if e < nodes then e + 1 else 1 + random(1, e, nodes) endif | e in 1..edges];
array [1..edges] of int: to =
  [if e < nodes then 1 + random(2, e, e) else 1 + (from[e] + random(2, e, nodes - 1)) mod nodes endif | e in 1..edges];
array [1..edges] of int: weight = [1 + random(3, e, 20) | e in 1..edges];

array [1..nodes] of var bool: node;
array [1..edges] of var bool: edge;
var 0..sum(weight): total;

constraint forall (t in 1..terminals) (node[t * nodes div terminals]);
constraint steiner(nodes, edges, from, to, weight, node, edge, total);

solve minimize total;
