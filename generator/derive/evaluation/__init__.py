"""The schemes by which a series in a basis can be evaluated at a point."""
