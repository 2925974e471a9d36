"""From a plan to functions in the code tree. Each algorithm is written here, once."""
