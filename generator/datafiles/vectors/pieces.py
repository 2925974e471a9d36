"""The coefficients of a polynomial's pieces, from the files that its spec names."""

from dataclasses import replace
from fractions import Fraction

from ... import limits
from ...errors import SpecError
from ...spec.model import GivenPiece, Piecewise
from ...spec.readers.piecewise import with_coefficients
from ...text import counted, printable, read_file
from . import Options, read


def with_files_read(piecewise: Piecewise) -> Piecewise:
    """The polynomial with all its coefficients, and a warning for each file that needed a guess."""
    pieces, warnings = [], list(piecewise.warnings)
    for piece in piecewise.pieces:
        if piece.file is None:
            pieces.append(piece)
            continue
        vector, remarks = _vector(piece)
        pieces.append(with_coefficients(piece, vector))
        if remarks and "coefficients" not in piecewise.acknowledged:
            warnings.append(
                f"{piece.place}: coefficients: if this is how {printable(str(piece.file))} is "
                f"meant, set `acknowledge: [coefficients]`; {'; '.join(remarks)}"
            )
    return replace(piecewise, pieces=tuple(pieces), warnings=tuple(warnings))


def _vector(piece: GivenPiece) -> tuple[list[Fraction], list[str]]:
    """The one vector in the piece's file, and what `convert` would note of its numbers."""
    assert piece.file
    try:
        text = read_file(piece.file, limits.FILE_BYTES)
        layout = read(text, str(piece.file), piece.curves, Options())
        if (count := len(layout.records) * len(layout.vectors)) != 1:
            raise layout.table.error(f"found {counted(count, 'vector')}; keep one in the file")
        (positions,) = layout.read(layout.records).vectors
    except SpecError as error:
        has_option = " --" in str(error)
        aside = ". A spec has no options, so keep to one number for each member, zeros too"
        raise piece.place.error(f"{error}{aside if has_option else ''}") from None
    ledger = layout.table.ledger
    skipped = ledger.skipped() if ledger.has_skipped_numbers else []
    vector = [Fraction(above, below) for (above,), (below,) in positions]
    return vector, [*map(printable, ledger.remarks), *skipped]
