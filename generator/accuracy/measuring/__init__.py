"""The inputs at which floating-point code is simulated to find its worst error."""
