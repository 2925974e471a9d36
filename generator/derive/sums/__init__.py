"""From two families' coefficient functions to the sum for an entry, and its closed forms."""
