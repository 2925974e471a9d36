"""From bases to coefficient functions to sums, closed forms and recurrences."""
