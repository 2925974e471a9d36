"""Every choice about a module: its source of entries, its kernel and its promise."""
