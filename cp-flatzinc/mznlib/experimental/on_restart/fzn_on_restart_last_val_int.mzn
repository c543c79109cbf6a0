% Declared so that fzn-cp itself refuses it, and says what to use instead.
predicate fzn_on_restart_last_val_int(var int: input, var int: out);
