"""The public functions that every module has for its entries."""

from ...code.nodes import Var
from ...derive.lines import Line
from ..entries.bodies import EntryBodies
from ..frame import Frame, I, J
from .conventions import Routine, within


def routines(frame: Frame, entries: EntryBodies) -> list[Routine]:
    i, j = within(I, frame.rows), within(J, frame.columns)
    row, column = frame.line(Line.ROW), frame.line(Line.COLUMN)
    meaning = "M[i][j]: the coefficient of target member i in source member j."
    shares = "What each source member contributes to target member i."
    member = "Source member j in the target basis."
    if frame.problem.takes_calculus:
        meaning = "M[i][j]: what source member j contributes to target member i."
        member = "What source member j contributes to each target member."
    return [
        Routine("entry", meaning, (I, J), Var("value", frame.number), entries.entry, (i, j)),
        Routine("row", shares, (I,), row, entries.row, (i,)),
        Routine("column", member, (J,), column, entries.column, (j,)),
        Routine("matrix", "M, row by row.", (), frame.matrix, entries.matrix),
    ]
