"""The ways to build a module, one to a file. `plan/planner.py` lists them."""
