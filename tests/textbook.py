"""Zernike terms and least squares in NumPy, from the textbook's formulas and no code of ours."""

from math import factorial

import numpy as np

# Noll's order: by n, then by |m|, with a cosine at each even number. A negative m is a sine.
NOLL = [(0, 0), (1, 1), (1, -1), (2, 0), (2, -2), (2, 2), (3, -1), (3, 1), (3, -3), (3, 3), (4, 0)]
NOLL += [(4, 2), (4, -2), (4, 4), (4, -4)]


def term(n, m, x, y):
    """With an rms of 1. x and y may be complex, for a derivative by a complex step."""
    size, half, square = abs(m), (n - abs(m)) // 2, x * x + y * y
    radial = sum(
        (-1) ** k
        * factorial(n - k)
        / (factorial(k) * factorial(size + half - k) * factorial(half - k))
        * square ** (half - k)
        for k in range(half + 1)
    )
    cosine, sine = 1, 0
    for _ in range(size):
        cosine, sine = cosine * x - sine * y, cosine * y + sine * x
    return np.sqrt((n + 1) * (2 if m else 1)) * radial * (sine if m < 0 else cosine)


def design(numbers, x, y, slopes=False):
    """A column for each of Noll's terms, and a row for each value, or each dp/dx and then dp/dy."""
    x, y, step = np.ravel(x), np.ravel(y), 1e-30
    if slopes:
        moved = design(numbers, x + 1j * step, y), design(numbers, x, y + 1j * step)
        return np.vstack(moved).imag / step
    return np.transpose([term(*NOLL[number - 1], x, y) for number in numbers])


def least_squares(rows, samples, weights=None):
    """The coefficients and the residual. A sample that is NaN is left out."""
    samples = np.ravel(samples)
    weights = np.resize(1.0 if weights is None else weights, len(samples))
    kept = ~np.isnan(samples)
    roots = np.sqrt(weights[kept])
    found = np.linalg.lstsq(rows[kept] * roots[:, None], samples[kept] * roots, rcond=None)[0]
    errors = (rows[kept] @ found - samples[kept]) * roots
    return found, np.sqrt(errors @ errors / weights[kept].sum())


def on_disc(count, seed=0, turn=1):
    """Points on this share of the unit disc."""
    random = np.random.default_rng(seed)
    z = np.sqrt(random.random(count)) * np.exp(2j * np.pi * turn * random.random(count))
    return z.real.copy(), z.imag.copy()
