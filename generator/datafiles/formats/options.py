"""What the user says about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    vectors: str | None = None
    """`rows`, `columns` or `wrapped`."""
    columns: tuple[str, ...] = ()
    """The columns or arrays to read, each by name, by number from 1, or as a range."""
    pad: bool = False
    mark: str | None = None
    """The decimal mark."""
    count_from: int | None = None
    lines: range | None = None
    settled: tuple[str, ...] = ()
    """The arguments that have a value already."""
    has_points: bool = False
    """Whether each line is a point, and not part of a vector of coefficients."""

    @property
    def in_columns(self) -> bool:
        """Whether they imply that a line such as `1,5` is two numbers."""
        if self.mark == ",":
            return False
        if self.vectors == "columns" and self.mark:
            return True
        return self.vectors == "rows" or any(column != "1" for column in self.columns)
