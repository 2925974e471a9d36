"""From an operator to every choice about a module: evaluator, kernel, arithmetic and promise."""
