"""Sizes past which input is refused before any work starts."""

DEGREE = 2048
SURFACE_DEGREE = 64
STORED_ENTRIES = 2**18
CONVERSIONS = 500
ARGUMENTS = 16
DEGREE_WITH_ARGUMENTS = 256
PIECE_DEGREE = 100
PIECES = 256
"""With that degree, a 16-bit int can index all their coefficients."""
SPLINE_DEGREE = 64
SPLINE_ENTRIES = 2**22
"""Of the matrix for listed knots, zeros and all."""
FITTED_TERMS = 256
"""Of a fit to points at run time."""
FILE_BYTES = 2**20
TABLE_BYTES = 2**26
NESTING = 50
EXPRESSION_LENGTH = 2000
CONSTANT_DIGITS = 1000
LITERAL_DIGITS = 4300
"""What Python reads of an integer by default."""
