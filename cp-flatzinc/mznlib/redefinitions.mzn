% No predicate of this library has an `_imp` form. Given one, MiniZinc 2.10 also half-reifies where it needs both
% directions, as in `b -> p([x > y])` or `abs(bool2int(x > y) - 2) >= 2`, and the model gains solutions.

predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);
