"""From validated keys to the model: one reader for each part of a spec."""
