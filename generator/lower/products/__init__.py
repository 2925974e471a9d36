"""The code that multiplies a vector by the matrix, or by one of its factors."""
