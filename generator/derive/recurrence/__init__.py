"""The families' three-term recurrences, and those that their differential equations give."""
