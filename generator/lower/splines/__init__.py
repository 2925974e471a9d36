"""The code for a spline whose knots are given at run time."""
