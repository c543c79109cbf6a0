% A Steiner triple system: triples of `n` points, no two of which share more than one.
include "lex_less.mzn";

int: n;

int: count = n * (n - 1) div 6;
array [1..count] of var set of 1..n: triple;

constraint forall (i in 1..count) (card(triple[i]) = 3);
constraint forall (i, j in 1..count where i < j) (card(triple[i] intersect triple[j]) <= 1);
% Solvers differ on what `<` means for sets.
constraint forall (i in 2..count) (lex_less([p in triple[i] | p in 1..n], [p in triple[i - 1] | p in 1..n]));

solve :: set_search(triple, input_order, indomain_min, complete) satisfy;
