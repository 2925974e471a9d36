"""A derivation as instructions: sums for single entries, and walks along rows and columns."""
