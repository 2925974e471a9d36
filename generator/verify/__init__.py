"""Running generated files, and judging their results by the evidence."""
