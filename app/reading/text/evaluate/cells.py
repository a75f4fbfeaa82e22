"""Arithmetic on single entries that may hold unknowns, and the passage between entries and whole matrices."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from flint import acb
from numpy.typing import NDArray

from app.errors import BadInput
from app.numbers.formula import ONLY_ROOTS
from app.numbers.matrices import objects
from app.numbers.rational import ZERO
from app.problem.entries import Entries
from app.problem.matrix_equation import Known, Term
from app.reading.letters import habit, is_letter
from app.reading.source import Misread, Source
from app.reading.text.evaluate.affine import CONSTANT, Affine, Cell, Edit, Form, OpenLetter, entry_names, nonlinear
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar


class Arithmetic(Protocol):
    """That of single values, or of a fit's whole columns."""

    def add(self, x: Scalar, y: Scalar) -> Scalar: ...
    def multiply(self, x: Scalar, y: Scalar) -> Scalar: ...
    def invert(self, value: Scalar, node: Node) -> Scalar: ...
    def power(self, base: Scalar, exponent: Scalar, node: Node) -> Scalar: ...
    def apply(self, name: str, value: Scalar, node: Node) -> Scalar: ...


def form_of(cell: Cell) -> Form:
    return cell if isinstance(cell, dict) else {CONSTANT: cell}


def entries_of(values: list[Scalar], shape: tuple[int, ...], places: Iterable[Node]) -> Entries:
    """Round some values. `places` has a node for each, or goes on for ever."""
    doubles = [scalars.nearest_double(value, at.start, at.end) for value, at in zip(values, places, strict=False)]
    return Entries(np.array(doubles).reshape(shape), lambda: scalars.exact_array(values, shape))


@dataclass
class Cells:
    source: Source
    arithmetic: Arithmetic = scalars

    def __post_init__(self) -> None:
        self.limits = self.source.limits
        self.listed: dict[str, list[str]] = {}
        """The names of the entries of an unknown that was written as [x; y]."""

    def total(self, signed: Iterable[tuple[str, Cell]]) -> Cell:
        total: Form = {}
        for sign, cell in signed:
            for name, value in form_of(cell).items():
                term = -value if sign == "-" else value
                total[name] = self.arithmetic.add(total[name], term) if name in total else term
        return total if total.keys() - {CONSTANT} else total.get(CONSTANT, ZERO)

    def times(self, x: Cell, y: Cell, node: Node) -> Cell:
        """Every product of two unknowns fails here. An open letter gives way, and becomes a parameter."""
        if not isinstance(x, dict):
            x, y = y, x
        if not isinstance(x, dict):
            return self.arithmetic.multiply(x, y)
        if isinstance(y, dict) and _readiness(x) >= _readiness(y):
            x, y = y, x
        factor = self.constant(y, node, "it multiplies unknowns")
        return {name: self.arithmetic.multiply(factor, value) for name, value in x.items()}

    def constant(self, cell: Cell, node: Node, why: str) -> Scalar:
        if not isinstance(cell, dict):
            return cell
        if _readiness(cell) < 0:
            raise nonlinear(node, why)
        return self.closed(cell, lambda name: False)

    def closed(self, cell: Cell, is_unknown: Callable[[str], bool]) -> Any:
        """Make each open letter an unknown or a parameter."""
        if not isinstance(cell, dict):
            return cell
        parts: list[Cell] = []
        for name, value in cell.items():
            if isinstance(name, OpenLetter) and not is_unknown(name):
                parts.append(scalars.multiply(value, self._parameter(name)))
            else:
                parts.append({str(name): value})
        return self.total(("+", part) for part in parts)

    def _parameter(self, letter: OpenLetter) -> Scalar:
        letters, node = self.source.letters, letter.node
        if letter.may_be_parameter:
            return letters.value(str(letter))
        is_short = len(letter.rstrip("0123456789_")) <= 2
        remedy = "Define it first, as in k = 2, or name it as a parameter." if is_short else "Define it first."
        choices = letters.offer([str(letter)] * is_letter(letter, "d"))
        raise Misread(node.start, node.end, f"is not a number. {remedy}", choices=choices)

    def entries(self, value: Affine, node: Node) -> Entries:
        """Work out a value that has no unknown, once."""
        if value.worked_out is None:
            value.worked_out = self._worked_out(value, node)
        return value.worked_out

    def _worked_out(self, value: Affine, node: Node) -> Entries:
        if value.terms:
            raise nonlinear(node, "the unknown is inside a function")
        if value.is_identity:
            raise node.fault("has no size here. Write it with one, as in eye(3).")
        if value.known and value.edits:
            return _edited(value.known.entries(self.limits), value.edits)
        if value.known:
            return value.known.entries(self.limits)
        cells = [self.constant(cell, node, "an unknown is inside a function") for cell in self.of(value, node).flat]
        return entries_of(cells, value.shape or (1, 1), [node] * len(cells))

    def whole(self, value: Affine, node: Node) -> Known:
        if value.known and not (value.terms or value.edits):
            return value.known
        return Known("matrix", (value.shape[0], value.shape[1]), given=self.entries(value, node))

    def of(self, value: Affine, node: Node) -> NDArray[Any]:
        """Return the entries of any value. A number is 1 by 1."""
        if not value.is_whole:
            return value.cells if value.shape else objects([value.cells], (1, 1))
        if not value.terms:
            return self._scalars(self.entries(value, node))
        self.expect(math.prod(value.shape))
        parts = [self._expanded(term, node) for term in value.terms]
        parts += [self._scalars(value.known.entries(self.limits))] if value.known else []
        alike = zip(*(part.flat for part in parts), strict=True)
        return objects((self.total(("+", cell) for cell in cells) for cells in alike), value.shape)

    def _scalars(self, entries: Entries) -> NDArray[Any]:
        self.limits.require_dense(*entries.shape)
        self.limits.expect_work(10 * math.prod(entries.shape))
        if entries.formulas is not None:
            return entries.formulas
        if entries.has_parameters:
            raise BadInput(ONLY_ROOTS)
        return objects((acb(each) if each else ZERO for each in entries.dense.ravel().tolist()), entries.shape)

    def _expanded(self, term: Term, node: Node) -> NDArray[Any]:
        shape = (term.left.shape[1], term.right.shape[0])[:: -1 if term.transposed else 1]
        self.expect(math.prod(shape))
        names = self.listed.get(term.unknown) or entry_names(term.unknown, shape)
        factor = scalars.interval(term.factor.value) if term.factor.is_rounded else term.factor.value
        cells = objects(({name: factor} for name in names), shape)
        cells = cells.T if term.transposed else cells
        if term.left.op != "identity":
            cells = self.product(self._scalars(term.left.entries(self.limits)), cells, node)
        if term.right.op != "identity":
            cells = self.product(cells, self._scalars(term.right.entries(self.limits)), node)
        return cells

    def product(self, left: NDArray[Any], right: NDArray[Any], node: Node) -> NDArray[Any]:
        """Multiply two matrices entry by entry."""
        widest = max(len(form_of(cell)) for each in (left, right) for cell in each.flat)
        self.expect(left.size * right.shape[1] * widest)

        def entry(row: NDArray[Any], column: NDArray[Any]) -> Cell:
            return self.total(("+", self.times(x, y, node)) for x, y in zip(row, column, strict=True))

        return objects((entry(row, column) for row in left for column in right.T), (len(left), right.shape[1]))

    def expect(self, count: int) -> None:
        """Refuse too many operations on single coefficients."""
        self.limits.expect_work(20 * count)
        what, remedy = "Written out entry by entry, this has {} terms", "Write one equation in one unknown matrix"
        self.limits.require("max_sparse_nonzeros", count, what, remedy)


def _readiness(form: Form) -> int:
    """Rank forms by how plainly their names are parameters. One with a settled unknown ranks below 0."""
    return min(habit(name) if isinstance(name, OpenLetter) else -1 for name in form if name)


def _edited(entries: Entries, last: Edit) -> Entries:
    new: dict[tuple[int, int], Entries] = {}
    edit: Edit | None = last
    while edit:
        new.setdefault(edit.place, edit.entry)
        edit = edit.before

    def changed(values: NDArray[Any], *singles: NDArray[Any]) -> NDArray[Any]:
        row = np.concatenate(singles, axis=1)[0]
        values = values.astype(np.result_type(values, row))
        values[tuple(zip(*new, strict=True))] = row
        return values

    return Entries.arranged([entries, *new.values()], changed)
