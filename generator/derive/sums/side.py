"""One basis of a conversion: its coefficient functions about any centre that it can use."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from ...errors import NoFormulaError
from ...spec.expression import Expression
from ...spec.model import IDENTITY, Affine, Basis, Expansion, Strand
from ...summation.regroup import merge
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Pieces, multiply, restrict, scale
from ...summation.terms.region import Region
from ...summation.terms.term import Term
from . import modifiers
from .coefficient_functions import K, M, N, read, triangle


@dataclass(frozen=True)
class Expanded:
    """A coefficient function in the powers of `variable`, which is affine in x."""

    function: Pieces
    variable: Affine
    reversed: bool = False
    """Position k of the function is the basis's position n - k."""


class Side:
    def __init__(self, basis: Basis, is_source: bool, step: int, truncated: bool) -> None:
        """`truncated` says that the window may leave out the lowest powers."""
        if basis.is_listed:
            kind = "a basis on given nodes has" if basis.samples else "a spline segment has"
            kind = "listed polynomials have" if basis.polynomials else kind
            raise NoFormulaError(f"{kind} no coefficient function")
        if basis.superpose and basis.is_orthonormal:
            raise NoFormulaError("superposed orthonormal members mix different square roots")
        self.basis, self.is_source, self.step, self.truncated = basis, is_source, step, truncated
        directions = {strand.ascending for strand in basis.strands if not _undirected(strand)}
        if len(directions) > 1:
            raise NoFormulaError("the even and the odd members run in opposite directions")
        self.ascending = (
            directions.pop() if directions else bool(basis.superpose) and basis.ascending
        )
        self._plain = len(basis.strands) == 1 and not basis.strands[0].is_truncated

    @property
    def centres(self) -> list[Fraction]:
        """The points about which the function needs no shift, the basis's own zero first."""
        own = [self.basis.variable.root]
        if self._is_mirrored:
            assert self.basis.interval
            return [*own, sum(self.basis.interval) - own[0]]
        if not self._plain or self.ascending or self.basis.superpose or self.step == 2:
            return own
        usable = self._usable(self.basis.strands[0])
        return [e.variable.after(self.basis.variable).root for e in usable] or own

    @property
    def _is_mirrored(self) -> bool:
        strand = self.basis.strands[0]
        plain = self._plain and strand.normalization == "standard" and not self.basis.superpose
        return plain and strand.family.mirrored and self.ascending and not self.truncated

    def about(self, centre: Fraction) -> Expanded:
        """An ascending basis keeps to its own centres, since a shift would fill its triangle."""
        outer = self.basis.variable
        if self.ascending or self.step == 2:
            own = Expanded(self._assembled(Fraction(0)), outer)
            if centre == outer.root or not self._is_mirrored or centre not in self.centres:
                return own
            ends = self.basis.strands[0].family.interval
            assert ends
            return Expanded(
                own.function, Affine(Fraction(-1), ends[0] + ends[1]).after(outer), True
            )
        point = outer(centre) if self._plain and not self.basis.superpose else Fraction(0)
        function, variable = self._assembled(point), Affine(Fraction(1), -point).after(outer)
        if variable.root != centre:
            wanted = Affine(Fraction(1), -centre)
            function, variable = self._shifted(function, variable, wanted), wanted
        return Expanded(function, variable)

    def _shifted(self, function: Pieces, old: Affine, new: Affine) -> Pieces:
        if self.is_source:
            return modifiers.chain(function, modifiers.binomial_shift(old, new))
        return modifiers.chain(modifiers.binomial_shift(new, old), function)

    def _assembled(self, point: Fraction) -> Pieces:
        """The basis's coefficient function, in the powers of its own variable less `point`."""
        strands, function = self.basis.strands, []
        for parity, strand in enumerate(strands):
            part = self._of_strand(strand, point)
            part = self._rescaled(part, strand.scale, self.step)
            own_power = (M if self.ascending else N) - parity
            function += restrict(part, Region().where(integral=[own_power / len(strands)]))
        if weight := self.basis.superpose:
            superpose = modifiers.superpose_to if self.is_source else modifiers.superpose_from
            function = superpose(function, weight, self.ascending)
        return function

    def _rescaled(self, function: Pieces, slope: Fraction, step: int) -> Pieces:
        """A coefficient function in the powers of slope*u, as one in the powers of u."""
        if self.is_source:
            return modifiers.rescale(function, slope, N - K * step)
        return modifiers.rescale(function, 1 / slope, M if self.ascending else N)

    def _usable(self, strand: Strand) -> list[Expansion]:
        """A function may be 0/0 at these parameters. If all are, the first says so when read."""
        to, given, defined = self.is_source or strand.is_truncated, [], []
        for expansion in strand.family.expansions:
            if function := expansion.to_powers if to else self._inverse(strand, expansion):
                given.append(expansion)
                with suppress(NoFormulaError):
                    read(strand, function, "", expansion.step)
                    defined.append(expansion)
        return defined or given

    def _inverse(self, strand: Strand, expansion: Expansion) -> Expression | None:
        two_way = self.ascending and strand.family.two_indices
        return expansion.from_powers_ascending if two_way else expansion.from_powers

    def _of_strand(self, strand: Strand, point: Fraction) -> Pieces:
        step = 2 if strand.family.parity and not point else 1
        if strand.is_truncated:
            to = Side(Basis((_whole(strand),)), True, step, False)._of_family(strand, point, step)
            degree = N if strand.truncations_of is None else Linear.of(strand.truncations_of)
            if self.is_source:
                function = modifiers.truncations(to, degree, step)
            else:
                function = modifiers.band_inverse(to, degree, step, self.ascending)
        elif _undirected(strand) and self.ascending:
            diagonal = triangle(step).where_zero(N - M - K * step)
            function = modifiers.at(self._of_family(strand, point, step), M, M, Linear(), diagonal)
        else:
            function = self._of_family(strand, point, step)
        return function if step == self.step else modifiers.alternate(function, self.ascending)

    def _of_family(self, strand: Strand, point: Fraction, step: int) -> Pieces:
        """The untruncated, normalised family about a point, in steps of `step`."""
        usable = self._usable(strand) or [Expansion(IDENTITY, step, None, None)]
        expansion = min(usable, key=lambda e: (e.variable.root != point, e.step))
        if self.is_source:
            function = read(strand, expansion.to_powers, "to_monomials", expansion.step)
        else:
            key = "from_monomials" + (
                "_ascending" if self.ascending and strand.family.two_indices else ""
            )
            function = read(strand, self._inverse(strand, expansion), key, expansion.step)
        if strand.normalization == "monic":
            function = self._monic(strand, expansion, function)
        if expansion.variable.root == point and step == expansion.step:
            return self._rescaled(function, expansion.variable.slope, step)
        if step == 2:
            raise NoFormulaError(f"'{strand.family.name}' has no coefficient function about 0")
        if expansion.step == 2:
            function = modifiers.alternate(function, False)
        if expansion.variable.root == point:
            return self._rescaled(function, expansion.variable.slope, 1)
        return self._shifted(function, expansion.variable, Affine(Fraction(1), -point))

    def _monic(self, strand: Strand, expansion: Expansion, function: Pieces) -> Pieces:
        step, two_indices = expansion.step, strand.family.two_indices
        n, m = (N, M) if self.is_source else (N - K * step, M)
        if not self.is_source and self.ascending and two_indices:
            n, m = N, N - K * step
        if expansion.to_powers:
            to = read(strand, expansion.to_powers, "to_monomials", step)
            lead = modifiers.at(to, n, m, Linear(), triangle(step))
        else:
            inverse = read(strand, expansion.from_powers, "from_monomials", step)
            lead = modifiers.reciprocal(modifiers.at(inverse, n, m, Linear(), triangle(step)))
        lead = modifiers.rescale(lead, expansion.variable.slope, n)
        return merge(multiply(function, modifiers.reciprocal(lead) if self.is_source else lead))


def regularised(function: Pieces, step: int) -> tuple[Pieces, Fraction]:
    """A descending `from` function without its special case at degree 0, and that case's factor.

    Chebyshev series halve their first term. Taking that out leaves one formula for every row.
    """
    first = Region().where_zero(N - K * step)
    special = [piece for piece in function if piece.region.lies_in(first) and not piece.loops]
    if special:
        for factor in (Fraction(1, 2), Fraction(2)):
            others = [piece for piece in function if piece not in special]
            if all((piece.region & first).is_empty for piece in others):
                merged = merge([*others, *scale(special, Term.of(1 / factor))])
                if len(merged) < len(function):
                    return merged, factor
    return function, Fraction(1)


def _undirected(strand: Strand) -> bool:
    return strand.family.direction == "both" and strand.truncations_of is None


def _whole(strand: Strand) -> Strand:
    return Strand(strand.family, strand.parameters, normalization=strand.normalization)
