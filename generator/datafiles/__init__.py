"""A user's files of numbers: `formats` reads one as a table, `vectors` that as coefficients."""
