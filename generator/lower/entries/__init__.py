"""The code that gives entries, rows and columns of the matrix."""
