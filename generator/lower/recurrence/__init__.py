"""Clenshaw's algorithm, on each kind of running sum."""
