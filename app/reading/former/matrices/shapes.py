"""Find the shape of every part of a matrix equation, and with them those of the unknown and of each I."""

from dataclasses import dataclass, field

from app.reading.source import Misread


@dataclass(eq=False)
class Size:
    """A number of rows or columns. One that is not known yet may be tied to others."""

    value: int | None = None
    tied_to: "Size | None" = field(default=None, repr=False)

    @property
    def root(self) -> "Size":
        size = self
        while size.tied_to:
            size = size.tied_to
        return size

    def __int__(self) -> int:
        """A size that nothing settles is 1, so A X = 0 asks for a column."""
        return self.root.value or 1

    def tie(self, other: "Size") -> bool:
        """Make two sizes the same, and tell whether they can be."""
        mine, theirs = self.root, other.root
        if mine.value and theirs.value:
            return mine.value == theirs.value
        if mine is not theirs:
            free, fixed = (theirs, mine) if mine.value else (mine, theirs)
            free.tied_to = fixed
        return True


@dataclass(frozen=True)
class Sizes:
    rows: Size
    columns: Size

    @staticmethod
    def of(shape: tuple[int, ...]) -> "Sizes":
        return Sizes(Size(shape[0]), Size(shape[1]))

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.rows), int(self.columns)

    def __str__(self) -> str:
        rows, columns = self.rows.root.value, self.columns.root.value
        if rows and columns:
            return f"is {rows} by {columns}"
        return f"has {rows} rows" if rows else f"has {columns} columns" if columns else "is square"


def disagreement(start: int, end: int, facts: str) -> Misread:
    complaint = f"has shapes that do not agree: {facts}. Check the matrices, their order and the transposes."
    return Misread(start, end, complaint, code="shape_mismatch")
