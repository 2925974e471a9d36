"""A small language-neutral tree of code, and all that reads it."""
