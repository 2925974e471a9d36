"""Generated C that evaluates a Chebyshev series, beside GSL's."""

import tempfile
from itertools import product
from pathlib import Path

from c_speed import build, run
from common import generate, print_table

DEGREES = (7, 63)
DOMAINS = (("-1", "1"), ("0.1", "7"))

if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as temporary:
        for domain, key in product(DOMAINS, ("degree", "max_degree")):
            rows.append([f"[{', '.join(domain)}], `{key}`"])
            # GSL halves the first coefficient.
            source = {"family": "chebyshev_t", "domain": domain, "half_first": True}
            sides = source, {"family": "legendre", "domain": domain}
            for degree in DEGREES:
                generate(temporary, sides, **{key: degree}, evaluate="source", languages=["c"])
                program = build(Path(temporary), "gsl.c", "-lgsl", "-lgslcblas", "-lm")
                own, peer = map(float, run(program, *domain))
                rows[-1].append(f"{peer / own:.1f} ({own:.1f} ns)")
    title = "source_value: times faster than gsl_cheb_eval (time of one call)"
    print_table(title, ["Degree", *DEGREES], rows)
