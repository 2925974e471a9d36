"""`begin`, `add` and `solve`: a fit whose state lies in a record of the caller's."""

from collections.abc import Iterator

from ...code.nodes import (
    REAL,
    SIZE,
    Array,
    Block,
    Comment,
    Constant,
    Expr,
    Function,
    Record,
    Refuse,
    Return,
    Var,
    Variant,
    While,
    select,
)
from ...code.simplify import without_dead_code
from ...plan.module import Fitting, Module
from ..frame import COUNT, LENGTH, J
from ..interface.arguments import IS_FINITE, IS_NAN
from ..interface.conventions import NULL, Convention, Routine, same, size_function
from ..lanes import LANES, LOAD, VECTOR, VECTORISER, registers
from .common import FitCode
from .members import AXIS
from .triangle import BLOCK, ROWS, SUMS, start_of

_P, _NEXT = Var("p"), Var("next", SIZE)
_SAMPLES, _WEIGHTS = (Var(name, Array(REAL, writable=False)) for name in ("samples", "weights"))
_WEIGHT = Var("weight", REAL)


class InRecord(FitCode):
    """For a caller that owns the memory, and may have its samples a few at a time."""

    def __init__(self, module: Module, fitting: Fitting, convention: Convention) -> None:
        super().__init__(module, fitting, convention)
        frame = self.frame
        terms = frame.most_rows.value
        doc = "The entries of a triangle with a column for each term, and one for the samples."
        self.entries = Constant("TRIANGLE_ENTRIES", (terms + 1) * (terms + 2) // 2, doc=doc)
        fields = (
            Var("triangle", Array(REAL, self.entries)),
            Var("usual", Array(REAL, frame.most_rows)),
            *(Var(f"argument{k}", REAL) for k in range(len(frame.arguments))),
            *(Var(name, REAL) for name in ("weight", "folds")),
            *frame.window,
            Var("terms"),
        )
        doc = (
            "The samples so far. It holds no pointers, so it may be copied. Its fields are private."
        )
        self.fit, self.ready = (
            Var("fit", Record("fit", fields=fields, doc=doc, public=True, writable=writable))
            for writable in (True, False)
        )
        self.axes = [Var(name, Array(REAL, writable=False)) for name in self.points.variables]

    def _kept(self, fit: Var) -> Iterator[tuple[Var, Expr]]:
        """The module's arguments, each with its place in the record."""
        yield from ((v, fit.member(v.name)) for v in self.frame.window)
        yield from ((v, fit.member(f"argument{k}")) for k, v in enumerate(self.frame.arguments))

    def _opened(self, fit: Var, *arrays: Var) -> Block:
        """Refuses null pointers and a fit that was not begun, and declares what `begin` took."""
        size = (
            (LENGTH.declare(size_function(self.frame)()), Refuse(LENGTH < 0))
            if self.frame.window
            else ()
        )
        return (
            *(Refuse(same(pointer, NULL)) for pointer in (fit, *arrays)),
            *(variable.declare(place) for variable, place in self._kept(fit)),
            *size,
            Comment("A fit that is zeroed, and was never begun, has no terms."),
            Refuse(fit.member("terms").ne(self.frame.rows)),
        )

    def begin(self) -> Function:
        fit, triangle = self.fit, self.fit.member("triangle")
        body: Block = (J.over(self.entries).do(triangle[J].set(0)),)
        if (piston := self.fitting.piston) is not None:
            body += (
                Comment(
                    f"Slopes do not show a constant, so a first row says that term {piston} is 0."
                ),
                triangle[piston * (piston + 3) // 2].set(1),
            )
        body += (
            fit.member("usual").set(self.frame.call(self.usual_sizes())),
            *(place.set(variable) for variable, place in self._kept(fit)),
            *(fit.member(name).set(0) for name in ("weight", "folds")),
            fit.member("terms").set(self.frame.rows),
        )
        doc = "Starts a fit that has no samples yet."
        return self.convention.function(Routine("begin", doc, (), fit, body))

    def _checker(self) -> Function:
        p, weight = Var("p", SIZE), _WEIGHTS[Var("p", SIZE)]
        samples = COUNT * self.points.runs if self.points.slopes else COUNT
        each = (
            *(Refuse(~IS_FINITE(axis[p])) for axis in self.axes),
            _WEIGHTS.ne(NULL).then(Refuse(~IS_FINITE(weight) | (weight < 0))),
        )
        body = (
            p.over(COUNT).do(*each),
            p.over(samples).do(Refuse(~IS_FINITE(_SAMPLES[p]) & ~IS_NAN(_SAMPLES[p]))),
            Return(0),
        )
        doc = (
            "Refuses a point or a weight that is not finite, a negative weight, and an infinite "
            "sample."
        )
        own = COUNT, *self.axes, _SAMPLES, _WEIGHTS
        return Function("check_samples", doc, own, body, Var("status"))

    def _rows(self, roots: Var) -> Function:
        frame, block, row = self.frame, self.triangle.block, self.members.result
        assert row
        plain = frame.call(self.members, *self.axis, *(axis[_P] for axis in self.axes))
        loaded = [LOAD(axis.part(_P, LANES)) for axis in self.axes]
        wide = VECTORISER.call(plain, (*plain.arguments[: -len(loaded)], *loaded))
        wide_row, root = Var(row.name, wide.type), Var("root", VECTOR)
        place = registers(block.part(J * BLOCK + _P, LANES), VECTOR)[0]
        in_lanes = (
            root.declare(LOAD(roots.part(_P, LANES))),
            wide_row.declare(wide),
            J.over(frame.rows).do(place.set(root * wide_row[J])),
        )
        alone = (
            row.declare(plain),
            J.over(frame.rows).do(block[J * BLOCK + _P].set(roots[_P] * row[J])),
        )
        body: Block = (
            Variant(LANES, (_P.over(0, ROWS, LANES).do(*in_lanes),), (_P.over(ROWS).do(*alone),)),
        )
        doc = "block[j*BLOCK + p] = roots[p] times what is measured of term j at point p."
        return frame.function("rows", doc, (*self.axis, ROWS, *self.axes, roots, block), body)

    def _run(self) -> Function:
        frame, fit, block = self.frame, self.fit, self.triangle.block
        held = [Var(f"held_{name}", Array(REAL, BLOCK)) for name in self.points.variables]
        roots, (root, summed) = (
            Var("roots", Array(REAL, BLOCK)),
            self.triangle.numbers("root summed"),
        )
        sample = block[frame.rows * BLOCK + ROWS]
        take = (
            root.declare(select(same(_WEIGHTS, NULL), 1, self.triangle.sqrt(_WEIGHT))),
            *(own[ROWS].set(axis[_NEXT]) for own, axis in zip(held, self.axes, strict=True)),
            roots[ROWS].set(root),
            sample.set(root * _SAMPLES[_NEXT]),
            summed.add(_WEIGHT),
            ROWS.add(1),
        )
        gather = (
            _WEIGHT.declare(select(same(_WEIGHTS, NULL), 1, _WEIGHTS[_NEXT])),
            ((_WEIGHT > 0) & IS_FINITE(_SAMPLES[_NEXT])).then(*take),
            _NEXT.add(1),
        )
        fill = (
            *(own[ROWS].set(own[0]) for own in held),
            roots[ROWS].set(0),
            sample.set(0),
            ROWS.add(1),
        )
        pad = (
            Comment("Rows of weight 0 fill the last registers."),
            While((ROWS % (SUMS * LANES)).ne(0), fill),
        )
        rows = self._rows(Var(roots.name, Array(REAL, writable=False)))
        fold = (
            Variant(LANES, pad, ()),
            frame.call(rows, *self.axis, ROWS, *held, roots, block),
            self.triangle.fold(frame.rows, ROWS, block, fit.member("triangle")),
            fit.member("weight").add(summed),
            fit.member("folds").add(1),
        )
        each = (
            ROWS.declare(0),
            summed.declare(0),
            While((_NEXT < COUNT) & (ROWS < BLOCK), gather),
            (ROWS > 0).then(*fold),
        )
        body = (
            *(array.declare(0) for array in (*held, roots)),
            block.declare(),
            _NEXT.declare(0),
            While(_NEXT < COUNT, each),
        )
        doc = "Folds one sample of each point into the fit, in blocks, without those that are lost."
        own = *self.axis, COUNT, *self.axes, _SAMPLES, _WEIGHTS, fit
        return frame.function("add_samples", doc, own, body)

    def add(self) -> Function:
        samples = _SAMPLES.part(AXIS * COUNT, COUNT) if self.points.slopes else _SAMPLES
        run = self.frame.call(self._run(), samples, _WEIGHTS, self.fit)
        body = (
            *self._opened(self.fit, *self.axes, _SAMPLES),
            Refuse(self._checker()().ne(0)),
            *self.for_each_run(run),
        )
        layout = "the value at each"
        if self.points.slopes:
            layout = "`count` of dp/dx and then `count` of dp/dy, and a weight holds for both"
        doc = (
            f"Adds `count` points; call it as often as you like. `samples` has {layout}. `weights` "
            "may be null, for all 1. A sample that is NaN or has the weight 0 is left out. A point "
            "or a weight that is not finite, a negative weight and an infinite sample are bad "
            "arguments, and the fit then stays as it was."
        )
        parameters = self.fit, COUNT, *self.axes, _SAMPLES, _WEIGHTS
        return Function("add", doc, parameters, without_dead_code(body), public=True)

    def solve(self) -> Function:
        fit, terms, (residual, rms) = (
            self.ready,
            self.frame.rows,
            self.triangle.numbers("residual rms"),
        )
        triangle, weight = fit.member("triangle"), fit.member("weight")
        coefficients, found = (
            Var(n, Array(REAL, self.frame.most_rows)) for n in ("coefficients", "found")
        )
        told = self.triangle.told_apart(
            terms, triangle, fit.member("usual"), weight, fit.member("folds")
        )
        last = start_of(terms) + terms if self.frame.window else self.entries - 1
        body = (
            *self._opened(fit, coefficients, residual),
            Var("told").declare(told),
            Refuse(Var("told") < terms),
            found.declare(self.triangle.nearest(terms, triangle)),
            rms.declare(triangle[last] / self.triangle.sqrt(weight)),
            Comment("An overflow anywhere shows in these."),
            Refuse(~IS_FINITE(rms) | ~IS_FINITE(weight)),
            J.over(terms).do(Refuse(~IS_FINITE(found[J]) | ~IS_FINITE(triangle[start_of(J) + J]))),
            J.over(terms).do(coefficients[J].set(found[J])),
            Return(rms),
        )
        doc = (
            "The coefficients with the least sum(weight * error^2) over the samples so far, and "
            "the root of that over sum(weight). It fails if the points cannot tell the terms "
            "apart, or if a number has overflowed. More samples may be added afterwards."
        )
        return Function(
            "solve", doc, (fit, coefficients), without_dead_code(body), residual, public=True
        )
