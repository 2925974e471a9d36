"""A fit to points that are given at run time."""
