"""Each operator, defined once for numbers, vectors and matrices, with unknowns or without."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Literal

import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from app.errors import BadInput
from app.numbers.formula import ONLY_ROOTS
from app.numbers.matrices import objects
from app.numbers.rational import ONE, ZERO
from app.problem.entries import Entries
from app.problem.matrix_equation import MINUS, Factor, Known, Term
from app.problem.rounding import rough_ball
from app.reading.source import Source
from app.reading.text.evaluate.affine import (
    Affine,
    Arithmetic,
    Cell,
    added,
    constant,
    disagreement,
    entries_of,
    entry_names,
    form_of,
    nonlinear,
    times,
    total,
)
from app.reading.text.tree import Node
from app.reading.values import scalars

HIGHEST_POWER = 20
"""Of a matrix that is held as a product. A higher one is worked out by squaring."""


@dataclass
class Algebra:
    source: Source
    arithmetic: Arithmetic = scalars

    def entries(self, value: Affine, node: Node) -> Entries:
        """Work out a value that has no unknown, once. A number is 1 by 1."""
        if not value.is_constant:
            raise nonlinear(node, "an unknown stands where only numbers can")
        if not value.shape:
            return entries_of([value.cells], (1, 1), [node])
        if not (known := self.known(value, node)).given:
            known = value.known = Known("matrix", known.shape, given=known.entries(self.source.limits))
        assert known.given
        return known.given

    def known(self, value: Affine, node: Node) -> Known:
        """Return the known part of a value that is held whole."""
        new, old = dict[tuple[int, int], Entries](), value
        while old.patch:
            new.setdefault(old.patch.place, old.patch.entry)
            old = old.patch.before

        def changed(values: NDArray[Any], *singles: NDArray[Any]) -> NDArray[Any]:
            values = values.astype(np.result_type(values, row := np.concatenate(singles, axis=1)[0]))
            values[tuple(zip(*new, strict=True))] = row
            return values

        if new:
            patched = Entries.arranged([self.entries(old, node), *new.values()], changed)
            value.known, value.patch = Affine.matrix(patched).known, None
        return value.known or Known.sum((value.shape[0], value.shape[1]), [])

    def cells(self, value: Affine, node: Node) -> NDArray[Any]:
        """Return the entries of any value. A number is 1 by 1."""
        if not value.is_whole:
            return value.cells if value.shape else objects([value.cells], (1, 1))
        if not value.terms:
            return self._scalars(self.entries(value, node))
        parts = [self._expanded(term, node) for term in value.terms]
        parts.append(self._scalars(self.known(value, node).entries(self.source.limits)))
        return objects(map(added, zip(*(part.flat for part in parts), strict=True)), value.shape)

    def of_cells(self, cells: NDArray[Any], places: Sequence[Node]) -> Affine:
        if any(isinstance(cell, dict) for cell in cells.flat):
            return Affine(cells.shape, cells)
        return Affine.matrix(entries_of(cells.ravel().tolist(), cells.shape, places))

    def _scalars(self, entries: Entries) -> NDArray[Any]:
        self.expect(math.prod(entries.shape))
        if entries.formulas is None and entries.has_parameters:
            raise BadInput(ONLY_ROOTS)
        assert entries.values is not None
        return entries.values

    def _expanded(self, term: Term, node: Node) -> NDArray[Any]:
        shape = (term.left.shape[1], term.right.shape[0])[:: -1 if term.transposed else 1]
        self.expect(math.prod(shape))
        factor = rough_ball(term.factor.value) if term.factor.is_rounded else term.factor.value
        cells = objects(({name: factor} for name in entry_names(term.unknown, shape)), shape)
        cells = cells.T if term.transposed else cells
        if term.left.op != "identity":
            cells = self._cell_product(self._scalars(term.left.entries(self.source.limits)), cells, node)
        if term.right.op != "identity":
            cells = self._cell_product(cells, self._scalars(term.right.entries(self.source.limits)), node)
        return cells

    def _cell_product(self, left: NDArray[Any], right: NDArray[Any], node: Node) -> NDArray[Any]:
        longest = max(len(form_of(cell)) for each in (left, right) for cell in each.flat)
        self.expect(left.size * right.shape[1] * longest)
        pairs = (zip(row, column, strict=True) for row in left for column in right.T)
        return objects((added(times(x, y, node) for x, y in each) for each in pairs), (len(left), -1))

    def expect(self, count: int) -> None:
        """Refuse too many operations on single coefficients, before they are done."""
        what, remedy = "Written out entry by entry, this has {} terms", "Write one equation in one unknown matrix"
        self.source.limits.require("max_sparse_nonzeros", count, what, remedy)

    def single(self, value: Affine, node: Node) -> Affine:
        """Return a matrix of one entry as a number."""
        return Affine((), self.cells(value, node).item()) if value.shape == (1, 1) else value

    def mapped(self, function: Callable[..., Cell], values: Sequence[Affine], node: Node) -> Affine:
        """Apply a function to the entries in each place. A number goes with every entry."""
        if not any(value.shape for value in values):
            return Affine((), function(*(value.cells for value in values)))
        if len(shapes := {value.shape for value in values} - {(), (1, 1)}) > 1:
            raise node.fault("goes entry by entry, but the two shapes differ. For a matrix product, write @.")
        arrays = np.broadcast_arrays(*(self.cells(value, node) for value in values))
        cells = objects(map(function, *(each.flat for each in arrays)), shapes.pop() if shapes else (1, 1))
        return replace(self.of_cells(cells, [node]), is_flat=all(each.is_flat for each in values if each.shape))

    def arranged(self, values: Sequence[Affine], arrange: Callable[..., NDArray[Any]], node: Node) -> Affine:
        """Move entries to new places, with no arithmetic. A place that is left over is zero."""

        def filled(*arrays: NDArray[Any]) -> NDArray[Any]:
            if (found := arrange(*arrays)).dtype != object:
                return found
            return objects((ZERO if type(each) is int else each for each in found.flat), found.shape)

        for value in values:
            self.source.limits.require_dense(math.prod(value.shape), 1)
        if all(value.is_constant for value in values):
            return Affine.matrix(Entries.arranged([self.entries(value, node) for value in values], filled))
        return self.of_cells(filled(*(self.cells(value, node) for value in values)), [node])

    def joined(self, values: Sequence[Affine], axis: int, node: Node) -> Affine:
        shapes = [value.sizes for value in values]
        if len({shape[1 - axis] for shape in shapes}) > 1:
            raise node.fault("joins matrices whose sizes do not fit. Check them and their transposes.")
        self.source.limits.require_dense(shapes[0][1 - axis], max(1, sum(shape[axis] for shape in shapes) - 1))
        return self.arranged(values, lambda *arrays: np.concatenate(arrays, axis), node)

    def identity(self, size: int) -> Affine:
        self.source.limits.require_dense(size, size, "The identity")
        return Affine((size, size), known=Known.identity(size))

    def add(self, signs: str, values: Sequence[Affine], node: Node) -> Affine:
        """The number 0 is a zero of any shape."""
        matrices = [value for value in values if value.shape]
        if other := next((each for each in matrices if each.shape != matrices[0].shape), None):
            raise disagreement(node, f"one term is {matrices[0].size}, but another is {other.size}")
        numbers = [k for k, v in enumerate(values) if not (v.shape or (v.is_constant and scalars.is_zero(v.cells)))]
        if numbers or not matrices:
            if matrices and matrices[0].shape != (1, 1):
                place = node.parts[numbers[0]] if node.kind == "sum" else node
                raise place.fault("is a number where a matrix belongs. For a multiple of the identity, write 2I.")
        elif all(value.is_whole for value in matrices):
            signed = zip(signs, values, strict=True)
            parts = [self._scaled(v, MINUS if sign == "-" else Factor(), node) for sign, v in signed if v.shape]
            known = Known.sum(self.known(parts[0], node).shape, [(Factor(), self.known(each, node)) for each in parts])
            terms = tuple(term for part in parts for term in part.terms)
            return Affine(known.shape, None, known, terms, is_flat=all(each.is_flat for each in matrices))
        return self.mapped(lambda *cells: total(zip(signs, cells, strict=True), self.arithmetic), values, node)

    def _scaled(self, value: Affine, factor: Factor, node: Node) -> Affine:
        terms = tuple(replace(term, factor=term.factor * factor) for term in value.terms)
        known = self.known(value, node)
        return Affine(value.shape, None, Known.sum(known.shape, [(factor, known)]), terms, is_flat=value.is_flat)

    def multiply(self, left: Affine, right: Affine, node: Node) -> Affine:
        if left.shape and right.shape and left.shape[1] != right.shape[0]:
            if (1, 1) not in (left.shape, right.shape):
                raise disagreement(node, f"the left factor is {left.size}, but the right one is {right.size}")
            left, right = self.single(left, node), self.single(right, node)
        if not (left.shape and right.shape):
            number, other = (right, left) if left.shape else (left, right)
            if not (other.shape and other.is_whole and number.is_constant):
                return self.mapped(lambda x, y: times(x, y, node, self.arithmetic), [left, right], node)
            scalars.nearest_double(size := number.cells, node.start, node.end)
            factor = Factor(scalars.middle(size), True) if isinstance(size, acb) else Factor(size)
            return self._scaled(other, factor, node)
        self.source.limits.require_dense(left.shape[0], right.shape[1], "A product")
        if not (left.is_whole and right.is_whole):
            return self.of_cells(self._cell_product(self.cells(left, node), self.cells(right, node), node), [node])
        if left.terms and right.terms:
            raise nonlinear(node, "it multiplies the unknown by itself, or by another")
        first, second = self.known(left, node), self.known(right, node)
        terms = [replace(term, right=term.right @ second) for term in left.terms]
        terms += [replace(term, left=first @ term.left) for term in right.terms]
        is_zero = not (first.summands() and second.summands())
        return Affine((left.shape[0], right.shape[1]), None, None if is_zero else first @ second, tuple(terms))

    def transposed(self, value: Affine, node: Node, op: Literal["transpose", "adjoint"] = "transpose") -> Affine:
        if op == "adjoint" and not value.is_constant:
            raise nonlinear(node, "the unknown is conjugated")
        if not value.shape:
            return Affine((), scalars.conjugate(value.cells)) if op == "adjoint" else value
        if not value.is_whole:
            return Affine(value.shape[::-1], value.cells.T)
        terms = (Term(t.factor, t.right.turned(), t.left.turned(), not t.transposed, t.unknown) for t in value.terms)
        known = self.known(value, node)
        return Affine(value.shape[::-1], None, known.turned(op) if known.summands() else None, tuple(terms))

    def raised(self, base: Cell, exponent: Cell, node: Node) -> Cell:
        power = constant(exponent, node, "an unknown is in an exponent")
        if isinstance(power, fmpq) and power == ONE:
            return base
        return self.arithmetic.power(constant(base, node, "an unknown is raised to a power"), power, node)

    def inverse(self, value: Affine, node: Node) -> Affine:
        return self.power(value, Affine((), -ONE), node)

    def power(self, base: Affine, exponent: Affine, node: Node) -> Affine:
        if not (base.shape or exponent.shape):
            return Affine((), self.raised(base.cells, exponent.cells, node))
        if not (base.is_constant and exponent.is_constant):
            raise nonlinear(node, "the unknown is in a power")
        if not (isinstance(count := exponent.cells, fmpq) and count.q == 1 and abs(count) < 10**6):
            raise node.fault("is not a whole power of a matrix. Work it out first, and give it a name.")
        if base.shape[0] != base.shape[1]:
            raise disagreement(node, f"the matrix is {base.size}, but a power or an inverse needs a square")
        known, size = self.known(base, node), abs(int(count.p))
        if len(known.leaves()) * size > HIGHEST_POWER and size > 1:
            half = Affine.matrix(self.entries(self.power(base, Affine((), fmpq(size // 2)), node), node))
            factors = [self.known(half, node)] * 2 + [known] * (size % 2)
        else:
            factors = [known] * size
        power = reduce(Known.__matmul__, factors, Known.identity(base.shape[0]))
        return Affine(base.shape, known=power.inverted() if count < 0 else power)
