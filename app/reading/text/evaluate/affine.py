"""The one kind of value, and the arithmetic of its entries.

A value is held entry by entry; or whole, as K + Σ L X R with nothing multiplied out. Held whole, a large matrix stays
in doubles, and an equation keeps the form that the solvers of matrix equations need.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from app.numbers.matrices import objects
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.matrix_equation import Known, Term
from app.reading.blocks import Block
from app.reading.source import Misread
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

CONSTANT = ""
Form: TypeAlias = dict[str, Scalar]
"""A coefficient for each unknown, and perhaps one for CONSTANT."""
Cell: TypeAlias = Scalar | Form


class Patch(NamedTuple):
    """One entry that was set, after `serial` others."""

    before: "Affine"
    place: tuple[int, int]
    entry: Entries
    serial: int


@dataclass(eq=False)
class Affine:
    shape: tuple[int, ...]
    """() for a number, and else the rows and the columns."""
    cells: Any = None
    """The `Cell` of a number, or an array of them; None if it is held whole."""
    known: Known | None = None
    terms: tuple[Term, ...] = ()
    patch: Patch | None = None
    """Stands in for `known` until that is wanted, so that setting an entry copies nothing."""
    is_flat: bool = False
    """It was written as one list. In a dialect with vectors it is then a column, and else a row."""
    is_list: bool = False
    """It is a plain list, which + joins and * repeats."""
    is_integer: bool = False
    """It is an array that can hold only whole numbers."""
    block: Block | None = None
    """What it was read as, with its bar, its headings and its labels."""

    @staticmethod
    def matrix(entries: Entries, name: str = "", is_flat: bool = False) -> "Affine":
        m, n = entries.shape
        return Affine((m, n), known=Known("matrix", (m, n), name=name, given=entries), is_flat=is_flat)

    @property
    def is_whole(self) -> bool:
        return self.cells is None

    @property
    def is_constant(self) -> bool:
        return not self.terms and (self.is_whole if self.shape else not isinstance(self.cells, dict))

    @property
    def sizes(self) -> tuple[int, ...]:
        """The rows and the columns, where a number is 1 by 1."""
        return self.shape or (1, 1)

    @property
    def size(self) -> str:
        return f"{self.shape[0]} by {self.shape[1]}" if self.shape else "a number"


class Arithmetic(Protocol):
    """That of single values, or of a fit's whole columns."""

    def add(self, x: Scalar, y: Scalar) -> Scalar: ...
    def multiply(self, x: Scalar, y: Scalar) -> Scalar: ...
    def invert(self, value: Scalar, node: Node) -> Scalar: ...
    def power(self, base: Scalar, exponent: Scalar, node: Node) -> Scalar: ...
    def apply(self, name: str, value: Scalar, node: Node) -> Scalar: ...


def form_of(cell: Cell) -> Form:
    return cell if isinstance(cell, dict) else {CONSTANT: cell}


def total(signed: Iterable[tuple[str, Cell]], arithmetic: Arithmetic = scalars) -> Cell:
    found: Form = {}
    for sign, cell in signed:
        for name, value in form_of(cell).items():
            term = -value if sign == "-" else value
            found[name] = arithmetic.add(found[name], term) if name in found else term
    return found if len(found) > (CONSTANT in found) else found.get(CONSTANT, ZERO)


def added(cells: Iterable[Cell]) -> Cell:
    return total(("+", cell) for cell in cells)


def times(x: Cell, y: Cell, node: Node, arithmetic: Arithmetic = scalars) -> Cell:
    """Every product of two unknown numbers fails here."""
    x, y = (y, x) if isinstance(y, dict) else (x, y)
    factor = constant(y, node, "it multiplies unknowns")
    if isinstance(x, dict):
        return {name: arithmetic.multiply(factor, value) for name, value in x.items()}
    return arithmetic.multiply(x, factor)


def constant(cell: Cell, node: Node, why: str = "an unknown is inside a function") -> Scalar:
    if isinstance(cell, dict):
        raise nonlinear(node, why)
    return cell


def entries_of(values: list[Scalar], shape: tuple[int, ...], places: Sequence[Node]) -> Entries:
    """Round some values. `places` has a node for each, or one for all."""
    nodes = places if len(places) == len(values) else [places[0]] * len(values)
    doubles = [scalars.nearest_double(value, at.start, at.end) for value, at in zip(values, nodes, strict=True)]
    return Entries.of_values(objects(values, shape), np.array(doubles).reshape(shape))


def entry_names(name: str, shape: tuple[int, ...]) -> Iterator[str]:
    """Name the entries of an unknown, row after row: x1 and x2 in a vector, X11 and X12 in a matrix."""
    (m, n), stem = shape, name + "_" * name[-1].isdigit()
    if 1 in shape:
        return (f"{stem}{k}" if m * n > 1 else name for k in range(1, m * n + 1))
    return (f"{stem}{i}{'_' * (max(shape) > 9)}{j}" for i in range(1, m + 1) for j in range(1, n + 1))


def nonlinear(node: Node, why: str) -> Misread:
    return node.fault(f"is not linear: {why}. Only linear equations can be solved.", "nonlinear")


def disagreement(node: Node, facts: str) -> Misread:
    complaint = f"has shapes that do not agree: {facts}. Check the matrices, their order and the transposes."
    return node.fault(complaint, "shape_mismatch")
