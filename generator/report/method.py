"""What a header says of how its module works: the matrix's shape, and the algorithms."""

from itertools import groupby

from ..derive.evaluation.schemes import Barycentric, Casteljau, Clenshaw, Scheme
from ..derive.evaluation.series import Horner, Patch, Polar, Series, WithDerivatives
from ..derive.formula.walks import Walk
from ..derive.lines import Line
from ..derive.maps.calculus import Anchor, Differences, PartialSums, TailSums
from ..derive.maps.dense import Dense
from ..derive.maps.diagonal import Powers, Scalar
from ..derive.maps.kronecker import Kronecker
from ..derive.maps.linear_map import LinearMap, Product
from ..derive.maps.permute import Permute
from ..derive.maps.polar import Dilation, Rotate, Zoom
from ..derive.maps.variable import BernsteinClenshaw, Reinsch, Salzer, Subdivide, VectorClenshaw
from ..derive.structure import Mirror, Shape, mirror_of_values, shape_of, shape_of_values
from ..plan.entries import Floating, FromProduct, FromSteps, FromTable, FromWalks
from ..plan.kernels import ByFactors, ByLines, LowTables, OverIntegers
from ..plan.module import Module, Plan
from ..spec.model.functions import OF_VECTORS
from ..text import listed

_PARTS = {"entry": "an entry", "row": "a row", "column": "a column", "matrix": "the matrix"}


def shape(plan: Plan) -> str:
    operator, problem = plan.operator, plan.conversion.problem
    if operator.derivation:
        return structure(operator.derivation.shape, operator.derivation.mirror)
    if stepping := operator.stepping:
        return structure(shape_of([stepping.region], stepping.curves), None)
    rows, columns = problem.shape(problem.largest)
    if not isinstance(entries := plan.modules[0].entries, FromTable):
        return f"{rows} by {columns}."
    if not problem.regular or problem.rise:
        where = f" at n = {problem.largest.n}" if problem.runtime else ""
        nonzero = sum(bool(value) for row in entries.table.largest for value in row)
        return f"{rows} by {columns}{where}, with {nonzero} nonzero entries."
    matrix = entries.table.largest
    return structure(shape_of_values(matrix), None if problem.runtime else mirror_of_values(matrix))


def structure(zeros: Shape, mirror: Mirror | None) -> str:
    return f"{shape_name(zeros)}; {mirror.value}." if mirror else f"{shape_name(zeros)}."


def shape_name(zeros: Shape) -> str:
    if zeros.mirror_image:
        image = shape_name(zeros.mirror_image)
        return f"{image}, but for the one vector that runs from high to low"
    if zeros.below == zeros.above == 0:
        return "diagonal"
    if zeros.below is not None and zeros.above is not None:
        name = f"banded (diagonals: {zeros.below} below, {zeros.above} above the main one)"
    elif zeros.below == 0 or zeros.above == 0:
        name = "upper triangular" if zeros.below == 0 else "lower triangular"
    else:
        name = "full"
    return f"{name}, chequered (zero where i + j is odd)" if zeros.chequered else name


def of_entries(plan: Plan, module: Module) -> str:
    """How a module gets its entries."""
    kernel, formula = module.kernel, "formula; no matrix is stored."
    if isinstance(kernel, LowTables):
        top = kernel.tables.layout.table.problem.degrees[-1]
        formula = f"formula, but {module.product} has tables up to n = {top}."
    if isinstance(kernel, ByFactors) and isinstance(module.entries, FromTable):
        quick = f"{module.product} takes O(size) steps: {_of_product(kernel.product)}."
        if not module.converts:
            return "table, from the derivation."
        return f"{quick} Entries come from a table." if module.reads_entries else quick
    if isinstance(kernel, ByFactors) and not module.problem.arguments:
        formula += f" {module.product} runs {_of_product(kernel.product)}."
        if not module.reads_entries:
            return formula
    if not module.reads_entries:
        return f"{formula} Each entry has a closed form."
    match module.entries:
        case FromWalks() as walked:
            return f"{formula} {_of_walks(module, walked)}"
        case FromSteps():
            parts = [_PARTS[name] for name in ("row", "column", "entry") if module.has(name)]
            also = f", and so may {listed(parts, 'or')}" if parts else ""
            return (
                f"{formula} Each column follows from those before it, by the "
                f"three-term rule. The whole of M takes O(size^2) steps{also}."
            )
        case FromTable():
            operator = plan.operator
            if plan.no_formula and (operator.derivation or not operator.derived):
                return f"table. There is no formula, because {plan.no_formula}."
            return (
                "table, from the derivation." if operator.derived else "table, solved for exactly."
            )
        case FromProduct(product):
            return f"{_of_product(product)}.{_of_unit_vectors(module)}"


def _of_walks(module: Module, walked: FromWalks) -> str:
    """How the lines come that the module's functions use."""
    lines = {line for line in Line if module.has(line.value)}
    if module.has("matrix", "prepare"):
        lines.add(walked.whole_by)
    if module.has("entry") and isinstance(walked.arithmetic, Floating):
        lines.add(Line.COLUMN)
    if module.has(*OF_VECTORS) and isinstance(module.top_kernel, ByLines | OverIntegers):
        lines.add(module.top_kernel.line)
    ways = {f"{line.value}s": _of_walk(walked.formula.walk(line)) for line in Line if line in lines}
    if not ways:
        return "An entry comes from its own sum."
    if len(set(ways.values())) == 1:
        return f"{' and '.join(ways).capitalize()} come {ways.popitem()[1]}."
    return f"Rows come {ways['rows']}; columns {ways['columns']}."


def _of_unit_vectors(module: Module) -> str:
    """What entries cost where they are products with unit vectors."""
    once = [_PARTS[name] for name in ("entry", "column") if module.has(name)]
    often = [_PARTS[name] for name in ("row", "matrix") if module.has(name)]
    costs = [f"once to get {listed(once, 'or')}"] if once else []
    if often:
        costs.append(f"for each column to get {listed(often, 'or')}")
    return f" That is done {', and '.join(costs)}." if costs else ""


def _of_walk(walk: Walk) -> str:
    if walk.order == 1:
        return "by recurrence, in O(size) steps"
    return f"entry by entry, in O(size^{walk.order}) steps"


def _of_product(product: Product) -> str:
    computing = (factor for factor in product.factors if not isinstance(factor, Permute))
    steps = ((text, len(list(same))) for text, same in groupby(map(_of_factor, computing)))
    texts = (text if count == 1 else f"{text}, {count} times" for text, count in steps)
    return ", then ".join(texts) or "a copy"


def _of_factor(factor: LinearMap) -> str:
    on_vectors = "Clenshaw's algorithm on vectors of coefficients"
    match factor:
        case Dense():
            return "a fixed table"
        case Scalar():
            return "a scaling"
        case Differences():
            return "differences of neighbours"
        case PartialSums() | TailSums():
            return "running sums"
        case Anchor():
            return "a subtraction of the value where the integral starts"
        case Powers() | Dilation():
            return "a diagonal of powers"
        case Reinsch():
            return f"{on_vectors}, with Reinsch's differences"
        case Salzer():
            return "the source's recurrence on vectors of coefficients, after Salzer"
        case VectorClenshaw():
            return on_vectors
        case BernsteinClenshaw():
            return "Clenshaw's algorithm on Bernstein coefficients"
        case Subdivide():
            return "de Casteljau's algorithm"
        case Rotate():
            return "a rotation of each pair of terms"
        case Zoom():
            kind = "a shift and a scaling" if factor.shifts else "a scaling"
            return f"{kind} by the recurrence of the complex Zernike terms"
        case Kronecker():
            return f"along {factor.axis} {_of_product(factor.product)}"
    raise TypeError(f"no words for {type(factor).__name__}")


def of_series(series: Series) -> str:
    """How a series is evaluated. It completes "the source by"."""
    match series:
        case WithDerivatives():
            return _of_scheme(series.scheme)
        case Polar():
            return "a recurrence in r^2 and the powers of x + iy"
        case Horner():
            return "Horner's rule"
        case Patch():
            x, y = map(_of_scheme, series.axes)
            return f"{x} along each axis" if x == y else f"{x} along x and {y} along y"


def _of_scheme(scheme: Scheme) -> str:
    match kernel := scheme.kernel:
        case Clenshaw() if all(run.is_horner for run in kernel.runs):
            text = "Horner's rule"
        case Clenshaw() if kernel.runs[0].ends:
            text = "Clenshaw's recurrence with Reinsch's differences"
        case Clenshaw():
            text = "Clenshaw's recurrence"
        case Casteljau():
            text = "a nested sum or de Casteljau's algorithm"
        case Barycentric():
            text = "the first barycentric form"
    if scheme.through:
        title = scheme.kernel_space.source.strands[0].family.title
        return f"a table to {title}, and then {text}"
    return text
