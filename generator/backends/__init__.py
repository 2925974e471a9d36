"""A folder for each language: its printer, the layout of its files, and how they are run."""
