"""A matrix as text or as a picture."""

import json
import math
from fractions import Fraction
from io import BytesIO
from pathlib import Path

import sympy

from ..errors import SpecError
from ..numeric import Symbolic, exact_text, log10
from ..report.conventions import title
from ..spec.model import Problem


def written(rows: list[list[Symbolic]], style: str) -> str:
    if style == "latex":
        body = " \\\\\n".join(" & ".join(map(_latex, row)) for row in rows)
        return f"\\left[\\begin{{array}}{{{'r' * len(rows[0])}}}\n{body}\n\\end{{array}}\\right]"
    texts = [[exact_text(v) if isinstance(v, Fraction) else str(v) for v in row] for row in rows]
    if style == "json":
        return "[\n" + ",\n".join(f"  {json.dumps(row)}" for row in texts) + "\n]"
    if style == "csv":
        return "\n".join(",".join(row) for row in texts)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in texts)


def _latex(value: Symbolic) -> str:
    if not isinstance(value, Fraction):
        return str(sympy.latex(value))
    above, _, below = exact_text(abs(value)).partition("/")
    return ("-" if value < 0 else "") + (rf"\frac{{{above}}}{{{below}}}" if below else above)


def _magnitude(value: Symbolic) -> float:
    return log10(value) if isinstance(value, Fraction) else float(sympy.log(abs(value).evalf(), 10))


def plot(rows: list[list[Symbolic]], problem: Problem, path: Path) -> None:
    """A heat map: the hue is an entry's sign and the depth its magnitude. Zeros stay white."""
    try:
        from matplotlib import colormaps
        from matplotlib.colors import ListedColormap
        from matplotlib.figure import Figure
        from matplotlib.ticker import MaxNLocator
    except ImportError:
        raise SpecError("--plot needs matplotlib; run `pip install matplotlib`") from None
    sizes = [_magnitude(value) for row in rows for value in row if value]
    low, high = math.floor(min(sizes)), math.floor(max(sizes)) + 1
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    axes = figure.subplots()
    for sign, name, label in ((1, "Reds", "positive"), (-1, "Blues", "negative")):
        data = [[_magnitude(v) if v * sign > 0 else math.nan for v in row] for row in rows]
        colours = ListedColormap([colormaps[name](0.2 + 0.8 * t / 255) for t in range(256)])
        image = axes.imshow(data, cmap=colours, vmin=low, vmax=high, interpolation="nearest")
        figure.colorbar(image, ax=axes, shrink=0.8, label=f"log10 |entry|, {label}")
    axes.set(xlabel="source member j", ylabel="target member i")
    figure.suptitle(title(problem), parse_math=False, wrap=True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    picture = BytesIO()
    try:
        figure.savefig(picture, format=path.suffix[1:].lower() or "png", dpi=150)
        path.write_bytes(picture.getvalue())
    except ValueError:
        raise SpecError(
            f"{path}: unknown kind of picture; end the name in .png, .svg or .pdf"
        ) from None
    except OSError as error:
        raise SpecError(f"{path}: cannot be written: {error.strerror}; check the path") from None
