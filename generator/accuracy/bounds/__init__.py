"""Bounds on the rounding errors of code in floating point.

`tape.py` and `adjoints.py` bound the roundings at given values of the variables. `worst.py`
searches the variables, and `proof.py` covers them with balls. `lines.py`, `products.py` and
`series.py` say what the error is held against, for `fast`, for arguments and for evaluation.
"""
