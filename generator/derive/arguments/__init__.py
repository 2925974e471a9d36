"""Run-time arguments as symbols: their ranges, and the values that give no basis."""
