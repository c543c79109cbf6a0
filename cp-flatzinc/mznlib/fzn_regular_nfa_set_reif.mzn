% In place of the standard file, so that MiniZinc reifies the predicate's own definition.
