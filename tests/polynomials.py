"""Polynomials to build in, and their exact values from first principles."""

import ctypes
import math
import re
from fractions import Fraction

from ruamel.yaml import YAML
from support import ROOT, on

SHIPPED = YAML(typ="base").load(ROOT / "polybasis.yaml")["polynomials"]
TYPE_T, ADC = SHIPPED["type_t_millivolts"], SHIPPED["adc_correction"]
SINGLE = {"type": "float"}
# From NIST's ITS-90 Thermocouple Database. The exponential term above 0 degrees is left out.
_K_BELOW = """0 0.394501280250E-01 0.236223735980E-04 -0.328589067840E-06 -0.499048287770E-08
    -0.675090591730E-10 -0.574103274280E-12 -0.310888728940E-14 -0.104516093650E-16
    -0.198892668780E-19 -0.163226974860E-22"""
_K_ABOVE = """-0.176004136860E-01 0.389212049750E-01 0.185587700320E-04 -0.994575928740E-07
    0.318409457190E-09 -0.560728448890E-12 0.560750590590E-15 -0.320207200030E-18
    0.971511471520E-22 -0.121047212750E-25"""
TYPE_K = {
    "pieces": [
        {"interval": [-270, 0], "coefficients": _K_BELOW.split()},
        {"interval": [0, 1372], "coefficients": _K_ABOVE.split()},
    ],
    "c": SINGLE,
}
SINE = {
    "coefficients": [f"{(-1) ** k}/{math.factorial(2 * k + 1)}" for k in range(6)],
    "min_degree": 1,
    "step": 2,
    "interval": ["-1.5", "1.5"],
}
GAPS = {
    "pieces": [
        {"interval": ["-0.3", "0.1"], "coefficients": [1, 2]},
        {"interval": ["0.1", "0.7"], "coefficients": [5, 0, 3]},
        {"interval": [2, 3], "coefficients": [-4]},
    ]
}
C_TYPES = {"float": ctypes.c_float, "double": ctypes.c_double, "int32": ctypes.c_int32}


def slow_series(degree, low=-1, high=1):
    """A Chebyshev series whose terms fall so slowly that its powers cancel."""
    terms = [f"{(-1) ** (k * k // 3)}/{k + 3}" for k in range(degree + 1)]
    return {"coefficients": terms, "basis": on("chebyshev_t", low, high)}


def integers(input_scale=1, output_scale=1):
    return {"type": "int32", "input_scale": input_scale, "output_scale": output_scale}


def exact(keys, x):
    """The value of a piece in powers or in Chebyshev polynomials, or of the piece that x is in."""
    x = Fraction(x)
    if "pieces" in keys:
        return exact([p for p in keys["pieces"] if Fraction(p["interval"][0]) <= x][-1], x)
    terms = list(map(Fraction, keys["coefficients"]))
    if "basis" not in keys:
        m, step = keys.get("min_degree", 0), keys.get("step", 1)
        return sum(c * x ** (m + step * k) for k, c in enumerate(terms))
    low, high = map(Fraction, keys["basis"]["domain"])
    members = [1, (2 * x - low - high) / (high - low)]
    while len(members) < len(terms):
        members.append(2 * members[1] * members[-1] - members[-2])
    return sum(c * member for c, member in zip(terms, members, strict=False))


def max_error(project, name):
    return Fraction(re.search(r"#define \w+_MAX_ERROR (\S+)", project.text(f"c/{name}.h"))[1])


def in_c(project, name, kind, *flags):
    """The compiled function, which gives None for a bad argument after checking what it wrote."""
    function, number = getattr(project.c(name, *flags), f"{name}_value"), C_TYPES[kind]

    def value(x):
        result = number(77)
        status = function(number(x), ctypes.byref(result))
        assert status == 0 or (status, result.value) == (-1, 77)
        return None if status else result.value

    return value
