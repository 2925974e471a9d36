"""The calls that check a module, with the reference engine's results and a judge for them."""
