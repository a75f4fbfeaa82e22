"""Rotations in exact arithmetic. Each row stays a rational row times one square root.

With the rows √a·u and √b·v, whose entries in the pivot column are √a·f and √b·g, and ρ = a f² + b g²,
the rotation gives the rows √(1/ρ)·(a f u + b g v) and √(a b/ρ)·(f v - g u).
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, fmpq, fmpz

from app.numbers.rational import ONE, ZERO, midpoint, to_float, working_precision
from app.solver.arrays import Array
from app.solver.qr.plain import Convention

SMALL_PRIMES = math.prod((p for p in map(fmpz, range(2, 2**15)) if p.is_prime()), start=fmpz(1))
"""Their product, with which one gcd does all the trial divisions."""


@dataclass(frozen=True)
class Surd:
    """factor · √radicand."""

    factor: fmpq
    radicand: fmpz

    def __float__(self) -> float:
        with working_precision(120):
            return to_float(midpoint(arb(self.factor) * arb(self.radicand).sqrt()))

    def __neg__(self) -> "Surd":
        return Surd(-self.factor, self.radicand)

    def __str__(self) -> str:
        """Return an entry string such as -2*sqrt(5)/5."""
        if self.radicand == 1 or not self.factor:
            return str(self.factor)
        top, bottom = self.factor.p, self.factor.q
        times = {1: "", -1: "-"}.get(int(top), f"{top}*")
        return f"{times}sqrt({self.radicand}){'' if bottom == 1 else f'/{bottom}'}"


@lru_cache(maxsize=256)
def _square_part(number: fmpz) -> tuple[fmpz, fmpz]:
    """Return (k, rest) with number = k²·rest. Below 2⁴⁵ the rest has no square factor; above, it may keep a large one.

    FLINT's factoring is not used: its sieve writes a file, and aborts the process if it cannot.
    """
    root = fmpz(1)
    odd, small = fmpz(1), number.gcd(SMALL_PRIMES)
    while small > 1:  # The product of the small primes that still divide the number.
        number //= small
        twice = number.gcd(small)
        number //= twice
        root, odd, small = root * twice, odd * (small // twice), number.gcd(twice)
    return (root * number.isqrt(), odd) if number.is_square() else (root, odd * number)


def _root_product(a: fmpz, b: fmpz) -> tuple[fmpz, fmpz]:
    """Return (k, rest) with √a·√b = k·√rest."""
    shared = a.gcd(b)
    return shared, (a // shared) * (b // shared)


@dataclass(frozen=True)
class ExactRotation:
    f: Surd
    g: Surd
    r: Surd
    c: Surd
    s: Surd


class SurdRows:
    """The matrix whose row i is √roots[i] · rows[i]."""

    def __init__(self, values: Array) -> None:
        self._rows: list[list[fmpq]] = values.tolist()
        self._roots = [fmpz(1)] * len(values)

    def row(self, i: int) -> list[Surd]:
        return [Surd(value, self._roots[i]) for value in self._rows[i]]

    def clear(self, p: int, q: int, column: int, convention: Convention) -> ExactRotation:
        """Rotate the rows p and q so that the entry (q, column) becomes zero."""
        (u, a), (v, b) = ((self._rows[i], self._roots[i]) for i in (p, q))
        f, g = u[column], v[column]
        square = a * f * f + b * g * g
        (top, top_rest), (bottom, bottom_rest) = _square_part(square.p), _square_part(square.q)
        root = top_rest * bottom_rest
        r = fmpq(top, bottom * bottom_rest) * (-ONE if convention == "lapack" and f < ZERO else ONE)
        inverse = 1 / (r * root)  # 1/(r·√root) = inverse·√root.

        def over_r(factor: fmpq, radicand: fmpz) -> Surd:
            shared, rest = _root_product(radicand, root)
            return Surd(factor * inverse * shared, rest)

        shared, rest = _root_product(a, b)
        lower = over_r(fmpq(shared), rest)
        self._rows[p] = [(a * f * x + b * g * y) * inverse for x, y in zip(u, v, strict=True)]
        self._rows[q] = [(f * y - g * x) * lower.factor for x, y in zip(u, v, strict=True)]
        self._roots[p], self._roots[q] = root, lower.radicand
        return ExactRotation(Surd(f, a), Surd(g, b), Surd(r, root), over_r(f, a), over_r(g, b))
