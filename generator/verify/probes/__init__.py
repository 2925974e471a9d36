"""The calls by which the functions that evaluate a series are judged."""
