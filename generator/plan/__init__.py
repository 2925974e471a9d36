"""From a derivation or a matrix to a language-neutral evaluator."""
