% Declared so that fzn-cp itself refuses it, and says what to use instead.
predicate fzn_on_restart_uniform_int(int: low, int: high, var int: out);
