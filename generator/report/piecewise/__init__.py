"""The prose for a built-in polynomial: its headers, and its page."""
