"""A derivation as SymPy objects, JSON and prose."""
