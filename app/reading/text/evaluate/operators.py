"""Each operator, once, for numbers and matrices alike. What can stay whole does."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, Literal

import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from app.numbers.matrices import objects
from app.numbers.rational import ONE, ZERO
from app.problem.entries import Entries
from app.problem.matrix_equation import MINUS, Factor, Known, Term
from app.reading.text.evaluate.affine import Affine, Cell, disagreement, nonlinear, of_cells
from app.reading.text.evaluate.cells import Cells
from app.reading.text.tree import Node
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

MOST_FACTORS = 200
"""A longer product of matrices is worked out, and no longer held as it was written."""
HIGHEST_POWER = 20
"""Of a power that is held as it was written."""


def sized(value: Affine) -> str:
    return f"{value.shape[0]} by {value.shape[1]}" if value.shape else "a number"


class Operators(Cells):
    def add(self, signed: Sequence[tuple[str, Affine]], node: Node) -> Affine:
        """A number that is added to a matrix must be 0, or a multiple of I."""
        shape = next((value.shape for _, value in signed if value.shape), ())
        if not shape:
            is_identity = any(value.is_identity for _, value in signed)
            if is_identity and not all(value.is_identity or _is_zero(value) for _, value in signed):
                raise _number_for_matrix(node)
            return Affine((), self.total((sign, value.cells) for sign, value in signed), is_identity=is_identity)
        signs = [sign for sign, value in signed if not _is_zero(value)]
        values = [self.fitted(value, shape, node) for _, value in signed if not _is_zero(value)]
        if not all(value.is_whole for value in values):
            alike = zip(*(self.of(value, node).flat for value in values), strict=True)
            return of_cells(objects((self.total(zip(signs, cells, strict=True)) for cells in alike), shape))
        pairs = [(MINUS if sign == "-" else Factor(), value) for sign, value in zip(signs, values, strict=True)]
        return _combination(shape, pairs)

    def fitted(self, value: Affine, shape: tuple[int, ...], node: Node) -> Affine:
        """Return a value with the shape of what it is added to."""
        if value.is_identity and shape[0] == shape[1]:
            return self.multiply(Affine.number(value.cells), self.identity(shape[0]), node)
        if value.is_number and shape == (1, 1):
            return of_cells(self.of(value, node))
        if value.is_number and not value.is_identity:
            raise _number_for_matrix(node)
        if value.shape != shape:
            other = "I is square" if value.is_identity else f"another is {sized(value)}"
            raise disagreement(node, f"one term is {shape[0]} by {shape[1]}, but {other}")
        return value

    def identity(self, size: int) -> Affine:
        self.limits.require_dense(size, size, "The identity")
        return Affine((size, size), known=Known.identity(size))

    def multiply(self, x: Affine, y: Affine, node: Node) -> Affine:
        """The matrix product. A number scales, and so does a 1 by 1 matrix that could not multiply otherwise."""
        if not (x.shape or y.shape):
            return Affine((), self.times(x.cells, y.cells, node), is_identity=x.is_identity or y.is_identity)
        if not (x.shape and y.shape):
            return self._scaled(*((x, y) if y.shape else (y, x)), node)
        if x.shape[1] != y.shape[0]:
            if (1, 1) not in (x.shape, y.shape):
                raise disagreement(node, f"one factor is {sized(x)}, but the next is {sized(y)}")
            return self.multiply(self.single(x, node), self.single(y, node), node)
        shape = x.shape[0], y.shape[1]
        self.limits.require_dense(*shape, "A product")
        if not (x.is_whole and y.is_whole) or (x.terms and y.terms):
            return self._by_entries(x, y, node)
        terms = [replace(term, right=term.right @ y.known) for term in x.terms if y.known]
        terms += [replace(term, left=x.known @ term.left) for term in y.terms if x.known]
        product = Affine(shape, known=x.known and y.known and x.known @ y.known, terms=tuple(terms))
        is_long = product.known and not terms and len(product.known.leaves()) > MOST_FACTORS
        return Affine.matrix(self.entries(product, node)) if is_long else product

    def _by_entries(self, x: Affine, y: Affine, node: Node) -> Affine:
        if x.terms and y.terms:  # One entry of each shows the fault, with neither written out.
            self.times({x.terms[0].unknown: ONE}, {y.terms[0].unknown: ONE}, node)
        return of_cells(self.product(self.of(x, node), self.of(y, node), node))

    def _scaled(self, number: Affine, matrix: Affine, node: Node) -> Affine:
        if not (matrix.is_whole and number.is_constant):
            return self.mapped(lambda cell: self.times(number.cells, cell, node), [matrix], node)
        scalars.nearest_double(value := number.scalar, node.start, node.end)
        factor = Factor(scalars.middle(value), is_rounded=True) if isinstance(value, acb) else Factor(value)
        return _combination(matrix.shape, [(factor, matrix)])

    def single(self, value: Affine, node: Node) -> Affine:
        """Return a 1 by 1 matrix as a number."""
        return Affine.number(self.of(value, node)[0, 0]) if value.shape == (1, 1) else value

    def mapped(self, operation: Callable[..., Cell], values: Sequence[Affine], node: Node) -> Affine:
        """Work entry by entry. A number stands for a matrix that is full of it."""
        shapes = {value.shape for value in values if value.shape}
        if any(value.is_identity for value in values):
            raise node.fault("has an I with no size. Write it with one, as in eye(3).")
        if not shapes:
            return Affine.number(operation(*(value.cells for value in values)))
        if len(shapes) > 1:
            raise node.fault("goes entry by entry, but the two shapes differ. For a matrix product, write @.")
        shape = shapes.pop()
        alike = zip(*(np.broadcast_to(self.of(value, node), shape).flat for value in values), strict=True)
        result = of_cells(objects((operation(*cells) for cells in alike), shape))
        return Affine.matrix(self.entries(result, node)) if result.is_constant else result

    def reciprocal(self, value: Affine, node: Node) -> Affine:
        why = "it divides by an unknown"
        return self.mapped(lambda cell: self.arithmetic.invert(self.constant(cell, node, why), node), [value], node)

    def raised(self, base: Cell, exponent: Cell, node: Node) -> Cell:
        count = self.constant(exponent, node, "an unknown is in an exponent")
        if isinstance(count, fmpq) and count == 1:
            return base
        return self.arithmetic.power(self.constant(base, node, "an unknown is raised to a power"), count, node)

    def power(self, base: Affine, exponent: Affine, node: Node) -> Affine:
        """A number to any power, or a square matrix to a whole one."""
        if not (base.shape or exponent.shape):
            return Affine((), self.raised(base.cells, exponent.cells, node), is_identity=base.is_identity)
        if exponent.terms:
            raise nonlinear(node, "the unknown is in a power")
        count = None if exponent.shape else self.constant(exponent.cells, node, "an unknown is in an exponent")
        if not (isinstance(count, fmpq) and count.q == 1 and abs(count) < 10**9):
            raise node.fault("is not a whole power of a matrix. Work it out first, and give it a name.")
        if count == 1:
            return base
        if base.terms:
            raise nonlinear(node, "the unknown is in a power")
        known = self.square(base, node)
        power = self._whole_power(Affine(known.shape, known=known), abs(int(count.p)), node)
        return self.inverse(power, node) if count < 0 else power

    def _whole_power(self, base: Affine, count: int, node: Node) -> Affine:
        if count <= HIGHEST_POWER:
            return reduce(lambda x, y: self.multiply(x, y, node), [base] * count, self.identity(base.shape[0]))
        half = Affine.matrix(self.entries(self._whole_power(base, count // 2, node), node))
        square = self.multiply(half, half, node)
        return self.multiply(square, base, node) if count % 2 else square

    def square(self, value: Affine, node: Node) -> Known:
        if value.shape[0] != value.shape[1]:
            raise disagreement(node, f"the matrix is {sized(value)}, but this needs a square")
        return self.whole(value, node)

    def inverse(self, value: Affine, node: Node) -> Affine:
        if value.is_number:
            return self.power(value, Affine.number(-ONE), node)
        return Affine(value.shape, known=self.square(value, node).inverted())

    def transpose(self, value: Affine, node: Node, how: Literal["transpose", "adjoint"] = "transpose") -> Affine:
        if how == "adjoint" and value.terms:
            raise nonlinear(node, "the unknown is conjugated")
        if value.is_number and how == "adjoint":
            return replace(value, cells=scalars.conjugate(self.constant(value.cells, node, "an unknown is conjugated")))
        if value.is_number:
            return value
        if not value.is_whole and how == "transpose":
            return of_cells(value.cells.T)
        known = value.known if value.terms else self.whole(value, node)
        terms = (Term(t.factor, t.right.turned(), t.left.turned(), not t.transposed, t.unknown) for t in value.terms)
        return Affine(value.shape[::-1], known=known and known.turned(how), terms=tuple(terms))

    def arranged(self, parts: Sequence[Affine], arrange: Callable[..., NDArray[Any]], node: Node) -> Affine:
        """Move entries to new places, as NumPy's functions do. Those that they fill with 0 hold the exact 0."""

        def exactly(*arrays: NDArray[Any]) -> NDArray[Any]:
            moved = arrange(*arrays)
            if moved.dtype != object or int not in set(map(type, moved.flat)):
                return moved
            return objects((ZERO if isinstance(each, int) else each for each in moved.flat), moved.shape)

        for part in parts:
            self.limits.require_dense(math.prod(part.shape), 1)
        if all(part.is_constant for part in parts):
            return Affine.matrix(Entries.arranged([self.entries(part, node) for part in parts], exactly))
        return of_cells(exactly(*(self.of(part, node) for part in parts)))

    def joined(self, parts: Sequence[Affine], axis: int, node: Node) -> Affine:
        """Stack matrices along an axis."""
        shapes = [part.shape or (1, 1) for part in parts]
        if len({shape[1 - axis] for shape in shapes}) > 1:
            raise node.fault("joins matrices whose sizes do not fit. Check them and their transposes.")
        rows, columns = (sum(shape[k] for shape in shapes) if k == axis else shapes[0][k] for k in range(2))
        self.limits.require_dense(rows, max(1, columns - 1))
        return self.arranged(parts, lambda *arrays: np.concatenate(arrays, axis), node)

    def is_complex(self, value: Affine) -> bool:
        if value.is_whole:
            sides = [value.known, *(side for term in value.terms for side in term.sides())]
            return any(side and side.is_complex() for side in sides)
        cells = value.cells.flat if value.shape else [value.cells]
        values: list[Scalar] = [v for cell in cells for v in (cell.values() if isinstance(cell, dict) else [cell])]
        return any(not scalars.has_parameters(v) and not scalars.interval(v).imag.is_zero() for v in values)


def _combination(shape: tuple[int, ...], pairs: list[tuple[Factor, Affine]]) -> Affine:
    known = [(factor, value.known) for factor, value in pairs if value.known]
    terms = tuple(replace(term, factor=term.factor * factor) for factor, value in pairs for term in value.terms)
    return Affine(shape, known=Known.sum((shape[0], shape[1]), known) if known else None, terms=terms)


def _is_zero(value: Affine) -> bool:
    return value.is_number and not isinstance(value.cells, dict) and scalars.is_zero(value.cells)


def _number_for_matrix(node: Node) -> Exception:
    return node.fault("has a number where a matrix belongs. For a multiple of the identity, write 2I.")
