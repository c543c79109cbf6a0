% In place of the standard file, which aborts. MiniZinc then reifies the predicate's own definition.
