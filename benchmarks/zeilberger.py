"""Zeilberger's algorithm beside Maxima's, on connection sums and on classical ones."""

import re
import statistics
import subprocess
import time

import sympy
from common import print_table, require
from sympy import binomial, factorial, rf

import polybasis

n, k, i, j, a, b, c, d = sympy.symbols("n k i j a b c d")
POINT = {n: 23, k: 3, i: 7, j: 16} | {
    s: sympy.Rational(3 + p, 11) for p, s in enumerate((a, b, c, d))
}


def jacobi(alpha, beta):
    return {"family": "jacobi", "alpha": alpha, "beta": beta, "domain": [0, 1]}


PAIRS = {
    "shifted Legendre to Bernstein": ("shifted_legendre", "bernstein"),
    "Bernstein to shifted Legendre": ("bernstein", "shifted_legendre"),
    "shifted Chebyshev U to Bernstein": ("shifted_chebyshev_u", "bernstein"),
    "Jacobi (a, b) to Bernstein": (jacobi("a", "b"), "bernstein"),
    "Bernstein to Jacobi (a, b)": ("bernstein", jacobi("a", "b")),
    "Jacobi (a, b) to shifted Legendre": (jacobi("a", "b"), "shifted_legendre"),
    "Jacobi (a, b) to Jacobi (c, d)": (jacobi("a", "b"), jacobi("c", "d")),
}
CLASSICAL = {
    **{f"binomial^{power}": binomial(n, k) ** power for power in range(2, 7)},
    "Dixon": (-1) ** k * binomial(2 * n, k) ** 3,
    "Apery": binomial(n, k) ** 2 * binomial(n + k, k) ** 2,
    "Wilson": (-1) ** k
    * binomial(n, k)
    * rf(n + a + b + c + d - 1, k)
    * rf(a + i, k)
    * rf(a - i, k)
    / (rf(a + b, k) * rf(a + c, k) * rf(a + d, k)),
}


def sums():
    for name, pair in PAIRS.items():
        summand = polybasis.derive(*pair).cases[0].sum.function
        yield "connection sums", f"{name}, row", summand, j
        yield "connection sums", f"{name}, column", summand, i
    for name, term in CLASSICAL.items():
        yield "classical sums", name, term, n


def ours(term, moving):
    """Seconds from a SymPy term to a SymPy result, and the order."""
    sympy.core.cache.clear_cache()
    start = time.perf_counter()
    found = polybasis.zeilberger(term, k, moving)
    seconds = time.perf_counter() - start
    left = sum(c * term.subs(moving, moving + t) for t, c in enumerate(found.coefficients))
    g = found.certificate * term
    require(
        left.xreplace(POINT) == g.xreplace(POINT | {k: POINT[k] + 1}) - g.xreplace(POINT), str(term)
    )
    return seconds, len(found.coefficients) - 1


def maxima(term, moving, limit=40):
    """Seconds without start-up, and the order. None if it takes longer than the limit."""
    plain = term.replace(
        rf, lambda start, count: factorial(start + count - 1) / factorial(start - 1)
    )
    program = (
        'load("zeilberger")$ MAX_ORD: 6$ warnings: false$ start: elapsed_real_time()$ '
        f"found: Zeilberger({str(plain).replace('**', '^')}, k, {moving})$ "
        'print("RESULT", elapsed_real_time() - start, length(found[1][2]) - 1)$'
    )
    try:
        done = subprocess.run(
            ["maxima", "--very-quiet", f"--batch-string={program}"],
            capture_output=True,
            text=True,
            timeout=limit,
        )
    except subprocess.TimeoutExpired:
        return None
    seconds, order = re.search(r"^RESULT (\S+) (\d+)", done.stdout, re.MULTILINE).groups()
    return float(seconds), int(order)


if __name__ == "__main__":
    rows, totals = [], {}
    for group, name, term, moving in sums():
        seconds, order = ours(term, moving)
        if (theirs := maxima(term, moving)) is None:
            rows.append([name, order, f"{seconds:.3f}", "over 40; left out of the totals", ""])
            continue
        require(order == theirs[1], f"the order of {name}")
        rows.append(
            [name, order, f"{seconds:.3f}", f"{theirs[0]:.3f}", f"{theirs[0] / seconds:.1f}"]
        )
        for key in (group, "sums"):
            totals[key] = [
                x + y for x, y in zip(totals.get(key, (0, 0)), (seconds, theirs[0]), strict=True)
            ]
    for key, (seconds, theirs) in sorted(totals.items()):
        rows.append(
            [f"all {key}", "", f"{seconds:.2f}", f"{theirs:.2f}", f"{theirs / seconds:.1f}"]
        )
    ratios = [float(row[-1]) for row in rows[: -len(totals)] if row[-1]]
    rows.append(["median", "", "", "", f"{statistics.median(ratios):.1f}"])
    print_table(
        "Zeilberger, in seconds", ["Sum", "Order", "polybasis", "Maxima", "Times faster"], rows
    )
