"""The one kind of value: a number, a vector or a matrix whose entries are affine in the unknowns.

It is held entry by entry, or whole, as K + Σ L X R with nothing multiplied out. Held whole, a large matrix is not
copied and stays in doubles, and an equation keeps the form that the solvers of matrix equations need.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

from app.numbers.rational import ONE
from app.problem.entries import Entries
from app.problem.matrix_equation import Known, Term
from app.reading.blocks import Block
from app.reading.source import Misread
from app.reading.text.tree import Node
from app.reading.values.scalars import Scalar

CONSTANT = ""
Form: TypeAlias = dict[str, Scalar]
"""A coefficient for each unknown, and perhaps one for CONSTANT."""
Cell: TypeAlias = Scalar | Form


class OpenLetter(str):
    """An undefined name inside brackets. It is an unknown where there is no other, and else a parameter."""

    node: Node
    may_be_parameter: bool = False


class Edit(NamedTuple):
    """One entry that was set, after those of `before`."""

    place: tuple[int, int]
    entry: Entries
    before: "Edit | None"
    serial: int


@dataclass(eq=False)
class Affine:
    shape: tuple[int, ...]
    """() for a number, and else the rows and the columns."""
    cells: Any = None
    """The `Cell` of a number, or an array of them; None if it is held whole."""
    known: Known | None = None
    terms: tuple[Term, ...] = ()
    edits: Edit | None = None
    """Entries that replace those of `known`, so that setting one copies nothing."""
    is_identity: bool = False
    """It is a number times I, whose size is that of what it meets."""
    is_flat: bool = False
    """It was written as one list. In a dialect with vectors, such a row acts as a column."""
    is_list: bool = False
    """It is a plain list, which + joins and * repeats."""
    is_integer: bool = False
    """It is an array that can hold only whole numbers."""
    split: int | None = None
    block: Block | None = None
    """What it was read as, with its headings and labels."""
    inverse_of: Node | None = None
    worked_out: Entries | None = field(default=None, init=False, repr=False)

    @staticmethod
    def number(cell: Cell) -> "Affine":
        return Affine((), cell)

    @staticmethod
    def unknown(name: str) -> "Affine":
        return Affine((), {name: ONE})

    @staticmethod
    def matrix(entries: Entries, name: str = "", is_flat: bool = False) -> "Affine":
        m, n = entries.shape
        return Affine((m, n), known=Known("matrix", (m, n), name=name, given=entries), is_flat=is_flat)

    @staticmethod
    def of(block: Block) -> "Affine":
        value = Affine.matrix(block.entries, is_flat=block.is_flat)
        value.split, value.block = block.split, block
        return value

    @property
    def is_number(self) -> bool:
        return not self.shape

    @property
    def is_whole(self) -> bool:
        return self.cells is None

    @property
    def is_constant(self) -> bool:
        return not (self.terms or self.unknowns)

    @property
    def scalar(self) -> Scalar:
        assert self.is_number and self.is_constant
        return self.cells  # type: ignore[no-any-return]

    @cached_property
    def unknowns(self) -> list[str]:
        """The unknown numbers in it."""
        cells = () if self.is_whole else self.cells.flat if self.shape else (self.cells,)
        return list(dict.fromkeys(name for cell in cells if isinstance(cell, dict) for name in cell if name))

    @cached_property
    def names(self) -> list[str] | None:
        """Those of a matrix of distinct bare names, such as [x; y]."""
        if self.is_whole or self.is_number or len(self.unknowns) != self.cells.size:
            return None
        pairs = zip(self.cells.flat, self.unknowns, strict=True)
        return self.unknowns if all(isinstance(cell, dict) and cell == {name: ONE} for cell, name in pairs) else None


def of_cells(cells: NDArray[Any], is_flat: bool = False) -> Affine:
    return Affine(cells.shape, cells, is_flat=is_flat)


def entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    """Name the entries of an unknown, row after row: x1 and x2 in a vector, X11 and X12 in a matrix."""
    m, n = shape
    stem = name + "_" * name[-1].isdigit()
    if 1 in shape:
        return [f"{stem}{k}" for k in range(1, m * n + 1)] if m * n > 1 else [name]
    return [f"{stem}{i}{'_' * (max(shape) > 9)}{j}" for i in range(1, m + 1) for j in range(1, n + 1)]


def nonlinear(node: Node, why: str) -> Misread:
    return node.fault(f"is not linear: {why}. Only linear equations can be solved.", "nonlinear")


def disagreement(node: Node, facts: str) -> Misread:
    complaint = f"has shapes that do not agree: {facts}. Check the matrices, their order and the transposes."
    return node.fault(complaint, "shape_mismatch")
