"""Find the shape of every part of a formula, and with them those of the unknown matrices and of each I."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from app.errors import quote
from app.problem.matrix_equation import Factor, Known, Term
from app.reading.lexicon.letters import IDENTITY
from app.reading.text.evaluate.affine import Affine, disagreement
from app.reading.text.evaluate.evaluator import Evaluator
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

    def __str__(self) -> str:
        rows, columns = self.rows.root.value, self.columns.root.value
        if rows and columns:
            return f"is {rows} by {columns}"
        return f"has {rows} rows" if rows else f"has {columns} columns" if columns else "is square"


class Shapes:
    """`sizes` is called for each formula, and then `settle`. Known parts are worked out on the way, once."""

    def __init__(self, evaluator: Evaluator, unknowns: Collection[str] = (), are_lists_upright: bool = False) -> None:
        self.evaluator, self.are_lists_upright = evaluator, are_lists_upright
        self.unknowns = {name: Sizes(Size(), Size()) for name in unknowns}
        self._open: list[tuple[Node, Sizes]] = []

    def is_open(self, node: Node) -> bool:
        if node.kind != "name":
            return node.kind != "matrix" and any(map(self.is_open, node.parts))
        is_identity = IDENTITY.fullmatch(node.text) and node.text not in self.evaluator.dialect.imaginary
        return node.text in self.unknowns or bool(is_identity and not self.evaluator.is_defined(node.text))

    def sizes(self, node: Node) -> Sizes | None:
        """Return None for a number."""
        if not self.is_open(node) and not (self.are_lists_upright and node.kind in ("sum", "product", "group")):
            value = self.evaluator.value(node)
            if self.are_lists_upright and value.is_flat and value.shape[0] == 1:
                value = self.evaluator.transposed(value, node)
            self.evaluator.settled[id(node)] = value
            return Sizes(Size(value.shape[0]), Size(value.shape[1])) if value.shape else None
        if node.kind == "name":
            size = Size(int(node.text[1:]) if node.text[1:].isdigit() and node.text not in self.unknowns else None)
            self._open.append((node, self.unknowns.get(node.text) or Sizes(size, size)))
            return self._open[-1][1]
        parts = node.parts[1:] if node.kind == "apply" else node.parts
        shaped = [(part, sizes) for part in parts if (sizes := self.sizes(part))]
        if not shaped or node.kind in ("apply", "bars"):
            return None
        first, sizes = shaped[0]
        for (before, its), (part, other) in pairwise(shaped):
            if node.kind == "sum" and not (sizes.rows.tie(other.rows) and sizes.columns.tie(other.columns)):
                raise disagreement(node, f"{self._quote(first)} {sizes}, but {self._quote(part)} {other}")
            if node.kind == "product" and "/" not in node.text and not sizes.columns.tie(other.rows):
                raise disagreement(node, f"{self._quote(before)} {its}, but {self._quote(part)} {other}")
            sizes = Sizes(sizes.rows, other.columns)
        if node.kind == "power" and not sizes.rows.tie(sizes.columns):
            raise disagreement(node, f"{self._quote(first)} {sizes}, but a power or an inverse needs a square")
        return Sizes(sizes.columns, sizes.rows) if node.kind == "postfix" else sizes

    def _quote(self, node: Node) -> str:
        return quote(self.evaluator.source.text[node.start : node.end])

    def settle(self) -> dict[str, tuple[int, int]]:
        """Give each open name its value, and return the shapes of the unknowns."""
        for node, sizes in self._open:
            rows, columns = int(sizes.rows), int(sizes.columns)
            self.evaluator.source.limits.require_dense(rows, columns, node.text[:40])
            value = self.evaluator.settled[id(node)] = Affine((rows, columns))
            if node.text in self.unknowns:
                value.terms = (Term(Factor(), Known.identity(rows), Known.identity(columns), False, node.text),)
            else:
                value.known = Known.identity(rows)
        return {name: (int(sizes.rows), int(sizes.columns)) for name, sizes in self.unknowns.items()}
