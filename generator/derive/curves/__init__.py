"""Conversions in one variable, as products of linear maps."""
