"""The code that evaluates a series and its derivatives at a point."""
