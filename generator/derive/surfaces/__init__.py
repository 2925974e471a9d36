"""Conversions in two variables, as products of linear maps."""
