"""Factor det(λI - A) over the field K that the entries lie in: the fractions, with any roots and i.

FLINT works only in fractions. But K has a basis of d products of roots, in which multiplying by a number is a d by d
matrix of fractions, and so A is an nd by nd one. Its eigenvalues are those of A under every change of the roots' signs.
Adding sθ to A, with θ the sum of the roots, keeps those apart for all but a few whole s. Then each factor F of the
large polynomial belongs to just one factor g over K, with the same multiplicity and null space (Trager, 1976).
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count, product

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly

from app.errors import TooLarge
from app.numbers.formula import Formula, Ring, Value, square_root
from app.numbers.matrices import objects, to_flint
from app.numbers.rational import ONE, ZERO, parts
from app.solver.arrays import Array
from app.solver.tasks.findings import Factor

LARGEST_EMBEDDING = 200
"""Rows of the matrix of fractions that stands for one with roots."""


class Field:
    """K, as a space over the fractions. A vector of n values is a column of nd fractions."""

    def __init__(self, values: Iterable[Value]) -> None:
        self._ring = ring = Ring.of(values)
        self.degree = 2 ** len(ring.letters)
        self._powers = [powers or (0,) for powers in product((0, 1), repeat=len(ring.letters))]
        self.basis = [ring.context.from_dict({powers: 1}) for powers in self._powers]
        self.theta = ring.value(sum(ring.context.gens(), ring.context.constant(0))) if ring.letters else ZERO

    def matrix(self, values: Array) -> fmpq_mat:
        """Return the matrix of fractions that acts on columns as `values` does on vectors."""
        if self.degree == 1:
            return to_flint(objects(map(_real, values.flat), values.shape), "real")
        return fmpq_mat(np.block([[self._block(value) for value in row] for row in values]).tolist())

    def scalar(self, value: Value, n: int) -> fmpq_mat:
        return fmpq_mat(np.kron(np.eye(n, dtype=int).astype(object), self._block(value)).tolist())

    def values(self, column: list[fmpq]) -> list[Value]:
        if self.degree == 1:
            return list(column)
        pieces = (column[at : at + self.degree] for at in range(0, len(column), self.degree))
        return [
            self._ring.value(self._ring.context.from_dict(dict(zip(self._powers, each, strict=True))))
            for each in pieces
        ]

    def units(self, n: int) -> list[fmpq_mat]:
        """Return what multiplies a vector by each member of the basis."""
        return [self.scalar(self._ring.value(member), n) for member in self.basis]

    def _block(self, value: Value) -> Array:
        top = self._ring.fraction(value)[0]
        images = [dict(self._ring.reduced(top * member).terms()) for member in self.basis]
        return np.array([[image.get(powers, ZERO) for image in images] for powers in self._powers], object)


@dataclass(frozen=True)
class Part:
    """A factor g, and the null space of g(A)."""

    factor: Factor
    chains: list[Array]
    """Each has the rows w, A w, A² w, ..., as many as the degree of g. Together they are a basis."""


def parts_of(values: Array) -> list[Part]:
    n, roots = len(values), len(Ring.of(values.flat).letters)
    if roots > 1 and n * 2**roots > LARGEST_EMBEDDING:
        raise TooLarge(
            f"The matrix has {roots} different square roots, which is too many for exact eigenvalues at its size. "
            "Write some of them as decimals."
        )
    field = Field(values.flat)
    a, units = field.matrix(values), field.units(n)
    attempts = (_parts_when_shifted(a, field, units, field.theta * fmpq(s)) for s in count())
    return next(filter(None, attempts))


def _parts_when_shifted(a: fmpq_mat, field: Field, units: list[fmpq_mat], shift: Value) -> list[Part] | None:
    """Return None if this shift leaves two eigenvalues together."""
    size, d = a.nrows(), field.degree
    shifted = a + field.scalar(shift, size // d)
    norms, found = shifted.charpoly().factor()[1], []
    if any(norm.degree() % d for norm, _ in norms):
        return None
    for norm, multiplicity in norms:
        kernel = _null_space(_at(norm, shifted)) if len(norms) > 1 or multiplicity > 1 else [_unit_vector(size)]
        chains = list(_chains(a, kernel, norm.degree() // d, units))
        dimension = len(kernel) if multiplicity > 1 else norm.degree()
        coefficients = _monic(norm) if d == 1 else _shared_polynomial(chains, field, units, dimension)
        if coefficients is None:
            return None
        rows = [
            objects((v for w in chain[:-1] for v in field.values(w.entries())), (-1, size // d)) for chain in chains
        ]
        found.append(Part(Factor(coefficients, multiplicity), rows))
    return found


def _monic(polynomial: fmpq_poly) -> list[Value]:
    """Over the fractions F is g itself."""
    coefficients = polynomial.coeffs()[::-1]
    return [each / coefficients[0] for each in coefficients]


def _chains(a: fmpq_mat, kernel: list[fmpq_mat], degree: int, units: list[fmpq_mat]) -> Iterator[list[fmpq_mat]]:
    """Yield w, A w, ..., A^degree w for each w of the kernel that the chains before it do not span."""
    spanned: list[fmpq_mat] = []
    for w in kernel:
        if len(spanned) >= len(kernel):
            return
        if not spanned or _side_by_side([*spanned, w]).rank() > len(spanned):
            chain = [w]
            for _ in range(degree):
                chain.append(a * chain[-1])
            spanned += _multiples(chain[:-1], units)
            yield chain


def _shared_polynomial(
    chains: list[list[fmpq_mat]], field: Field, units: list[fmpq_mat], dimension: int
) -> list[Value] | None:
    """Return the g with g(A) w = 0 for every chain, if there is one, and the chains span so many dimensions."""
    width = (len(chains[0]) - 1) * field.degree
    spans = [_multiples(chain[:-1], units) for chain in chains]
    every = [column for span in spans for column in span]
    if len(every) != dimension or (len(chains) > 1 and _side_by_side(every).rank() < dimension):
        return None
    reduced, rank = _side_by_side([*spans[0], -chains[0][-1]]).rref()
    if rank != width or not reduced[width - 1, width - 1]:
        return None
    lower = [reduced[i, width] for i in range(width)]
    weights = fmpq_mat(width, 1, lower)
    if any(_side_by_side(span) * weights != -chain[-1] for span, chain in zip(spans, chains, strict=True)):
        return None
    return [ONE, *field.values(lower)[::-1]]


def _multiples(vectors: list[fmpq_mat], units: list[fmpq_mat]) -> list[fmpq_mat]:
    return [unit * vector for vector in vectors for unit in units]


def _side_by_side(columns: list[fmpq_mat]) -> fmpq_mat:
    return fmpq_mat([column.entries() for column in columns]).transpose()


def _unit_vector(size: int) -> fmpq_mat:
    return fmpq_mat(size, 1, [1] + [0] * (size - 1))


def _at(polynomial: fmpq_poly, matrix: fmpq_mat) -> fmpq_mat:
    """Use Horner's rule in a power of the matrix, which takes about 2√degree products (Paterson and Stockmeyer)."""
    coefficients, stride = polynomial.coeffs(), math.isqrt(polynomial.degree()) + 1
    powers = [matrix**0]
    for _ in range(stride):
        powers.append(powers[-1] * matrix)
    total = matrix * 0
    for start in reversed(range(0, len(coefficients), stride)):
        terms = (power * c for power, c in zip(powers, coefficients[start : start + stride], strict=False))
        total = sum(terms, total * powers[-1])
    return total


def _null_space(matrix: fmpq_mat) -> list[fmpq_mat]:
    basis, nullity = matrix.numer_denom()[0].nullspace()
    columns = basis.transpose().tolist()[:nullity]
    return [fmpq_mat(len(column), 1, column) / reduce(lambda g, v: g.gcd(v), column) for column in columns]


def _real(value: Value) -> fmpq:
    assert not isinstance(value, Formula)
    return parts(value)[0]


def product_of(factors: list[Factor]) -> list[Value]:
    """Return the coefficients of the product, highest first."""
    total = objects([ONE], (1,))
    for factor in factors:
        for _ in range(factor.multiplicity):
            total = np.convolve(total, objects(factor.coefficients, (-1,)))
    return list(total)


def exact_roots(factor: Factor) -> list[Value] | None:
    """Return the roots of a factor, if they are sums of square roots of fractions."""
    if factor.degree == 1:
        return [-factor.coefficients[1]]
    if factor.degree > 2:
        return None
    middle = -factor.coefficients[1] / fmpq(2)
    root = _square_root(middle * middle - factor.coefficients[2])
    return None if root is None else [middle + root, middle - root]


def _square_root(value: Value) -> Value | None:
    """Return a square root that has no root inside another, if there is one.

    With √p the last root in it, the value is u + v√p. If u² - v²p = n² without a new root, the answer is
    x + v√p/(2x), where x² = (u + n)/2.
    """
    ring = Ring.of([value])
    if not ring.letters:
        return square_root(_real(value))
    u = ring.value(ring.fraction(value)[0].subs({len(ring.letters) - 1: 0}))
    rest = value - u
    n = _square_root(u * u - rest * rest)
    if n is None or Ring.of([n], ring.letters[:-1]).letters != ring.letters[:-1]:
        return None
    x = _square_root((u + n) / fmpq(2))
    return None if x is None else x + rest / (x * fmpq(2))
