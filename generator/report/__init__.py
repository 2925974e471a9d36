"""All prose about a conversion: its modules' headers, its warnings and its page."""
