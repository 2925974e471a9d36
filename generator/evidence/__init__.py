"""What the reference engine says of a plan: values to check by, and figures for the header."""
