"""The fits of `convert` that need no matrix: to a file's own points, and to many fixed ones."""

import json
import sys
from collections.abc import Iterator
from fractions import Fraction

from .. import limits
from ..datafiles import points as files
from ..datafiles.formats import Ledger, Options
from ..datafiles.vectors.layout import Batch
from ..errors import SpecError
from ..numeric import DOUBLE, Vector, rough_text
from ..reference import reference_for
from ..reference.least_squares import Cloud, LeastSquares, Solution
from ..report import noise
from ..spec.model import Basis, Conversion, Curves, Interval, Problem, Surface, TensorSurface
from ..spec.model.samples import Samples
from ..text import printable
from .caveats import note_irrationals
from .converter import Converted
from .terminal import note, progress

_SAMPLES_A_VECTOR = 500
"""With more samples than this for each vector, a fit to each is quicker than the matrix."""
_POOR = 10**6
"""Past this condition, measured samples leave a fit's coefficients no sure digit."""


def fit_to_file(
    conversion: Conversion, ledger: Ledger, options: Options, style: str, exact: bool
) -> None:
    problem, open_points = conversion.problem, conversion.problem.open_points
    assert open_points
    if exact:
        raise SpecError("a fit to a file's points is printed in floats; leave out --exact")
    reference_for(problem)  # refuses a target whose members are dependent
    target = problem.target if isinstance(problem, Curves) else problem.polynomials[-1]
    wanted = files.Sought(open_points.variables, open_points.runs, _square_around(target))
    with progress("Fitting", shown=sum(map(len, ledger.lines)) > limits.FILE_BYTES):
        cloud = Cloud(*files.read(ledger, wanted, options))
        try:
            solution = LeastSquares(problem, cloud).solution()
        except SpecError as error:
            remarks = "; ".join(map(printable, ledger.remarks))
            raise SpecError(f"{ledger.name}: {error}. It {remarks}") from None
        *texts, residual = _texts([*solution.coefficients, solution.residual])
        outcome = f"{_used(cloud, target)}; the residual is {float(residual):.6g} rms"
    remarks = "; ".join([*map(printable, ledger.remarks), outcome, *ledger.skipped()])
    note(f"note: {printable(ledger.name)}: {remarks}")
    note_irrationals(conversion)
    for warning in _warnings(conversion, solution, open_points.slopes):
        note(f"warning: {warning}")
    if style == "json":
        print(json.dumps([list(map(float, texts))]))
    else:
        sys.stdout.write(("," if style == "csv" else "\n").join(texts) + "\n")


def _square_around(target: Surface | Basis) -> list[Interval]:
    """The square around a pupil, or a patch. A curve has none."""
    if isinstance(target, Basis):
        return []
    if not isinstance(target, TensorSurface):
        return [(middle - target.radius, middle + target.radius) for middle in target.center]
    own = (
        sorted(axis.variable.inverse(Fraction(end)) for end in (-1, 1))
        for axis in (target.x, target.y)
    )
    return [
        axis.span or (low, high)
        for axis, (low, high) in zip((target.x, target.y), own, strict=True)
    ]


def _used(cloud: Cloud, target: Surface | Basis) -> str:
    """How many points count, and how many of those lie outside the target's region."""
    used = set().union(*map(cloud.kept, range(len(cloud.samples))))
    try:
        points = [(cloud.x[p][0] / cloud.x[p][1], cloud.y[p][0] / cloud.y[p][1]) for p in used]
    except OverflowError:
        raise SpecError("a point is too large for a float; check the file") from None
    text = f"used {len(used)} of {len(cloud.x)} points"
    if lone := len(cloud.samples) * len(used) - sum(
        map(len, map(cloud.kept, range(len(cloud.samples))))
    ):
        text += f" ({lone} with one slope only)"
    return (
        f"{text}, {len(noise.outside(target, points))} of them outside {noise.region_name(target)}"
    )


def _texts(values: Vector) -> list[str]:
    if (largest := max(map(abs, values))) > DOUBLE.largest:
        raise SpecError(f"a result of about {rough_text(largest)} is too large for a float")
    return [repr(float(value)) for value in values]


def _warnings(conversion: Conversion, solution: Solution, slopes: bool) -> Iterator[str]:
    yield from conversion.warnings
    found = {"noise": noise.noise_warning(conversion.problem.target, slopes, solution.gains)}
    if not found["noise"] and solution.condition > _POOR:
        found["conditioning"] = (
            "at these points the fit can magnify the samples' errors "
            f"{rough_text(solution.condition)} times. Give the target a `domain` or a `radius` "
            "that suits the points, or fit fewer terms; or set `acknowledge: [conditioning]`"
        )
    where = f"{conversion.place}: " if conversion.name else ""
    for kind, text in found.items():
        if text and kind not in conversion.acknowledged:
            yield f"{where}{kind}: {text}"


def is_quicker_without_table(problem: Problem, vectors: int, exact: bool) -> bool:
    """Whether so many vectors of samples at fixed points are better fitted one by one."""
    if not isinstance(problem.source, Samples) or problem.arguments or exact:
        return False
    terms, samples = problem.shape(problem.largest)
    return samples > _SAMPLES_A_VECTOR * vectors or terms * samples > limits.STORED_ENTRIES


class FitConverter:
    """Fits each vector of samples by itself, where `Converter` would multiply it by a matrix."""

    def __init__(self, conversion: Conversion) -> None:
        samples = conversion.problem.source
        assert isinstance(samples, Samples)
        self._conversion, self._samples = conversion, samples
        self._x, self._y = ([p[axis].as_integer_ratio() for p in samples.points] for axis in (0, 1))
        self._solution: Solution | None = None

    def __call__(self, batch: Batch) -> list[Converted]:
        records = range(len(batch.vectors[0][0].numerators))
        return [
            [
                self._fitted([(above[at], below[at]) for above, below in vector])
                for vector in batch.vectors
            ]
            for at in records
        ]

    def _fitted(self, vector: list[tuple[int, int]]) -> list[str]:
        count = len(self._x)
        cloud = Cloud(
            self._x, self._y, [vector[at : at + count] for at in range(0, len(vector), count)]
        )
        self._solution = LeastSquares(self._conversion.problem, cloud).solution()
        return _texts(self._solution.coefficients)

    def warnings(self) -> Iterator[str]:
        assert self._solution
        return _warnings(self._conversion, self._solution, self._samples.slopes)
