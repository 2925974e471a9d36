"""What the languages print alike: the operators, and the names."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from enum import IntEnum
from typing import ClassVar

from .nodes import Block, Constant, Expr, Index, Op, Statement, Var, negated


class Rank(IntEnum):
    """How tightly an expression binds."""

    CHOICE = 0
    OR = 1
    AND = 2
    NOT = 3
    RELATION = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8
    ATOM = 9


Printed = tuple[str, Rank]
_RANKS = dict.fromkeys(("*", "/", "//", "%"), Rank.PRODUCT) | {"and": Rank.AND, "or": Rank.OR}


def indented(lines: Iterable[str]) -> Iterator[str]:
    """Directives stay at the margin. They begin with # and a letter, unlike any comment."""
    return (line if line[:1] == "#" and line[1:2].isalpha() else f"    {line}" for line in lines)


def hanging(comment: str) -> str:
    """The indent for the further lines of a comment: a formula has one, and prose none."""
    if comment.startswith(" "):
        return " " * 8
    return " " * 4 if "=" in comment and not comment.endswith(".") else ""


class Printer(ABC):
    spellings: ClassVar[dict[str, str]] = {}
    """The language's spelling of each operator that it writes otherwise than Python does."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        """`taken` are the names that the user gave to arguments."""
        self.taken, self.depth = taken, 0
        self._constants: dict[str, Constant] = {}
        self._defined = 0

    def note(self, constant: Constant) -> None:
        """Notes that a constant has been printed, so that the module will define it."""
        if constant.doc and self._constants.setdefault(constant.name, constant) != constant:
            raise TypeError(f"two different constants are named {constant.name}")

    def new_constants(self) -> list[Constant]:
        """The private constants that have first been printed since this was last called."""
        new = list(self._constants.values())[self._defined :]
        self._defined += len(new)
        return new

    def variable(self, variable: Var) -> str:
        name = variable.name
        while name in self.taken and not variable.given:
            name += "_"
        return name

    def text(self, value: Expr, least: Rank = Rank.CHOICE) -> str:
        """An expression's text, in brackets if it binds less tightly than `least`."""
        text, rank = self.expression(value)
        return text if rank >= least else f"({text})"

    def listed(self, values: Iterable[Expr]) -> str:
        return ", ".join(map(self.text, values))

    def expression(self, value: Expr) -> Printed:
        match value:
            case Var():
                return self.variable(value), Rank.ATOM
            case Index(array, position):
                return f"{self.text(array, Rank.ATOM)}[{self.text(position)}]", Rank.ATOM
            case Op("+", (first, *others)):
                terms = [self.text(first, Rank.SUM), *map(self._signed, others)]
                return " ".join(terms), Rank.SUM
            case Op("-", (Op("*" | "/") as operand,)):
                return f"-{self.text(operand, Rank.PRODUCT)}", Rank.PRODUCT
            case Op("-", (operand,)):
                return f"-{self.text(operand, Rank.SIGN)}", Rank.SIGN
            case Op(">>", (left, right)):
                return f"{self.text(left, Rank.SIGN)} >> {self.text(right, Rank.SIGN)}", Rank.OR
            case Op(symbol, (first, *others)):
                rank = _RANKS.get(symbol, Rank.RELATION)
                # Compilers ask for brackets around && within ||, and readers do too.
                tighter = Rank.NOT if rank <= Rank.AND else Rank(rank + 1)
                parts = [self.text(first, rank if rank == Rank.PRODUCT else tighter)]
                parts += (self.text(other, tighter) for other in others)
                return f" {self.spellings.get(symbol, symbol)} ".join(parts), rank
        raise TypeError(f"cannot print {value}")

    def _signed(self, term: Expr) -> str:
        if (positive := negated(term)) is None:
            return f"+ {self.text(term, Rank.PRODUCT)}"
        return f"- {self.text(positive, Rank.PRODUCT)}"

    def block(self, statements: Block) -> list[str]:
        """The lines of the statements, indented by one level."""
        self.depth += 1
        lines = list(indented(line for s in statements for line in self.statement(s)))
        self.depth -= 1
        return lines

    @abstractmethod
    def statement(self, statement: Statement) -> Iterator[str]:
        """The lines of one statement."""
