"""Find the shape that each unknown needs, by tying together the sizes that an equation makes equal."""

from dataclasses import dataclass, field
from typing import NamedTuple

from app.errors import quote
from app.reading.text.evaluate.affine import Affine, disagreement
from app.reading.text.tree import Node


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

    def tie(self, other: "Size") -> bool:
        """Make two sizes the same, and tell whether they can be."""
        mine, theirs = self.root, other.root
        if mine.value and theirs.value:
            return mine.value == theirs.value
        if mine is not theirs:
            free, fixed = (theirs, mine) if mine.value else (mine, theirs)
            free.tied_to = fixed
        return True


class Sizes(NamedTuple):
    rows: Size
    columns: Size

    @property
    def shape(self) -> tuple[int, int]:
        """A size that nothing settles is 1, so A X = 0 asks for a column."""
        return self.rows.root.value or 1, self.columns.root.value or 1

    def __str__(self) -> str:
        rows, columns = self.rows.root.value, self.columns.root.value
        if rows and columns:
            return f"is {rows} by {columns}"
        return f"has {rows} rows" if rows else f"has {columns} columns" if columns else "is square"


@dataclass
class Shapes:
    text: str
    leaves: dict[int, Affine]
    """The values of the nodes that have one already, by their identity."""
    unknowns: dict[str, Sizes]

    def of(self, node: Node) -> Sizes | None:
        """Return the sizes of a matrix, or None for a number or for what cannot be told."""
        if value := self.leaves.get(id(node)):
            if value.is_identity:
                return Sizes(size := Size(), size)
            return Sizes(*map(Size, value.shape)) if value.shape else None
        if node.kind == "name":
            return self.unknowns.get(node.text)
        if node.kind not in ("sum", "product", "group", "postfix", "power"):
            return None
        operators = node.text if node.kind == "product" else "⊙" * len(node.parts)
        shaped = [(op, part, its) for op, part in zip(operators, node.parts, strict=True) if (its := self.of(part))]
        shaped = [each for each in shaped if each[0] != "/"][: 1 if node.kind == "power" else None]
        if not shaped:
            return None
        (_, before, its), sizes = shaped[0], shaped[0][2]
        for operator, part, other in shaped[1:]:
            if operator in "⊙⊘":
                fits = sizes.rows.tie(other.rows) and sizes.columns.tie(other.columns)
            else:
                fits = (sizes.rows if operator == "\\" else sizes.columns).tie(other.rows)
                sizes = Sizes(sizes.rows, other.columns)
            if not fits:
                raise disagreement(node, f"{self._quote(before)} {its}, but {self._quote(part)} {other}")
            before, its = (part, other) if node.kind == "product" else (before, its)
        if node.kind == "power" and node.text != "⊛" and not sizes.rows.tie(sizes.columns):
            raise disagreement(node, f"{self._quote(before)} {sizes}, but a power or an inverse needs a square")
        return Sizes(sizes.columns, sizes.rows) if node.kind == "postfix" and node.text in "'ᵀᴴ" else sizes

    def _quote(self, node: Node) -> str:
        return quote(self.text[node.start : node.end])
