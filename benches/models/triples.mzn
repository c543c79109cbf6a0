% A Steiner triple system: triples of `n` points, no two of which share more than one.
int: n;

int: count = n * (n - 1) div 6;
array [1..count] of var set of 1..n: triple;

constraint forall (i in 1..count) (card(triple[i]) = 3);
constraint forall (i, j in 1..count where i < j) (card(triple[i] intersect triple[j]) <= 1);
constraint forall (i in 2..count) (triple[i - 1] < triple[i]);

solve :: set_search(triple, input_order, indomain_min, complete) satisfy;
