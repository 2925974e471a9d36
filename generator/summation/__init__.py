"""Hypergeometric terms and their sums. Nothing here knows of bases."""
