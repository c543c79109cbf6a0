% The same pseudo-random numbers under any MiniZinc.
int: seed;
function int: scramble(int: x) = (x * x + 40692 * x + 11) mod 2147483399;
function int: draw(int: stream, int: i, int: least, int: most) =
  least + scramble(scramble(scramble((seed * 7919 + stream * 1000003 + i * 48271) mod 2147483399))) div 64 mod (most - least + 1);
function float: distance(int: a, int: b) =
  sqrt(pow(draw(1, a, 0, 100) - draw(1, 1000 + b, 0, 100), 2) + pow(draw(2, a, 0, 100) - draw(2, 1000 + b, 0, 100), 2));
