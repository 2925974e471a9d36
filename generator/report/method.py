"""What a header says of how its module works: the matrix's shape, and the algorithms."""

from ..derive.evaluation.schemes import Barycentric, Casteljau, Clenshaw, Scheme
from ..derive.evaluation.series import Horner, Patch, Polar, Series, WithDerivatives
from ..derive.formula.walks import Walk
from ..derive.maps.dense import Dense
from ..derive.maps.diagonal import Powers
from ..derive.maps.kronecker import Kronecker
from ..derive.maps.linear_map import LinearMap, Product
from ..derive.maps.permute import Permute
from ..derive.maps.polar import Dilation, Rotate, Zoom
from ..derive.maps.variable import BernsteinClenshaw, Reinsch, Salzer, Subdivide, VectorClenshaw
from ..derive.structure import Mirror, Shape, mirror_of_values, shape_of, shape_of_values
from ..plan.entries import EntrySource, FromProduct, FromSteps, FromTable, FromWalks
from ..plan.module import Plan


def shape(plan: Plan) -> str:
    operator, problem = plan.operator, plan.conversion.problem
    if operator.derivation:
        return structure(operator.derivation.shape, operator.derivation.mirror)
    if stepping := operator.stepping:
        return structure(shape_of([stepping.region], stepping.curves), None)
    rows, columns = problem.shape(problem.largest)
    if not isinstance(entries := plan.modules[0].entries, FromTable):
        return f"{rows} by {columns}."
    if not problem.regular:
        return f"{rows} by {columns}, with {entries.table.stored} nonzero entries."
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


def of_entries(plan: Plan, entries: EntrySource) -> str:
    """How a module gets its entries."""
    match entries:
        case FromWalks(formula):
            row, column = map(_of_walk, formula.walks)
            if row == column:
                return f"formula; no matrix is stored. Rows and columns come {row}."
            return f"formula; no matrix is stored. Rows come {row}; columns {column}."
        case FromSteps():
            return (
                "formula; no matrix is stored. Each column follows from those before it, by the "
                "three-term rule. The matrix takes O(size^2) steps, and so may a row, a column or "
                "an entry."
            )
        case FromTable():
            operator = plan.operator
            if plan.no_formula and (operator.derivation or not operator.derived):
                return f"table. There is no formula, because {plan.no_formula}."
            return (
                "table, from the derivation." if operator.derived else "table, solved for exactly."
            )
        case FromProduct(product):
            return (
                f"{_of_product(product)}. An entry or a column costs as much as convert, and a row "
                "as much as the matrix, which is one convert for each column."
            )


def _of_walk(walk: Walk) -> str:
    if walk.order == 1:
        return "by recurrence, in O(size) steps"
    return f"entry by entry, in O(size^{walk.order}) steps"


def _of_product(product: Product) -> str:
    computing = (factor for factor in product.factors if not isinstance(factor, Permute))
    return ", then ".join(map(_of_factor, computing)) or "a copy"


def _of_factor(factor: LinearMap) -> str:
    on_vectors = "Clenshaw's algorithm on vectors of coefficients"
    match factor:
        case Dense():
            return "a fixed table"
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
