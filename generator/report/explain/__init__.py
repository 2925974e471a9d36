"""A derivation as SymPy objects and as a document."""
