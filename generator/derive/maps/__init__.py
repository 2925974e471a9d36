"""The algebra of linear maps. Start at `linear_map.py`; each other file has a kind of factor."""
