"""Rows and columns, and the two ways along them."""

from enum import Enum


class Line(Enum):
    ROW = "row"
    COLUMN = "column"

    @property
    def along(self) -> str:
        """The index that runs along the line."""
        return "j" if self is Line.ROW else "i"

    @property
    def at(self) -> str:
        """The index that says which line it is."""
        return self.across.along

    @property
    def across(self) -> "Line":
        return Line.COLUMN if self is Line.ROW else Line.ROW


class Direction(Enum):
    FORWARD = 1
    BACKWARD = -1
