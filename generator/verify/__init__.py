"""Everything that is measured or checked against the reference engine."""
