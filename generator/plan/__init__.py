"""From a derivation to a language-neutral evaluator: method, seeds and integer bounds."""
