"""Rotations in exact arithmetic. Each row stays a rational row times one square root.

With the rows √a·u and √b·v, whose entries in the pivot column are √a·f and √b·g, and ρ = a f² + b g²,
the rotation gives the rows √(1/ρ)·(a f u + b g v) and √(a b/ρ)·(f v - g u).
"""

from dataclasses import dataclass

from flint import fmpq, fmpz

from app.numbers.formula import Value, multiples_of_root
from app.numbers.radicands import nearest_multiples, root_of
from app.numbers.rational import ZERO
from app.solver.arrays import Array
from app.solver.qr.plain import Convention


@dataclass(frozen=True)
class ExactRotation:
    f: Value
    g: Value
    r: Value
    c: Value
    s: Value


class SurdRows:
    """The matrix whose row i is √roots[i] · rows[i]."""

    def __init__(self, values: Array) -> None:
        self._rows: list[list[fmpq]] = values.tolist()
        self._roots = [fmpz(1)] * len(values)

    def row(self, i: int) -> list[Value]:
        return multiples_of_root(self._rows[i], self._roots[i])

    def doubles(self, i: int) -> list[float]:
        return nearest_multiples(self._rows[i], self._roots[i])

    def clear(self, p: int, q: int, column: int, convention: Convention) -> ExactRotation:
        """Rotate the rows p and q so that the entry (q, column) becomes zero."""
        (u, a), (v, b) = ((self._rows[i], self._roots[i]) for i in (p, q))
        f, g = u[column], v[column]
        r, root = root_of(a * f * f + b * g * g)
        r = -r if convention == "lapack" and f < ZERO else r
        inverse = 1 / (r * root)  # 1/(r·√root) = inverse·√root.

        def over_r(factor: fmpq, radicand: fmpz) -> tuple[fmpq, fmpz]:
            shared, rest = _root_product(radicand, root)
            return factor * inverse * shared, rest

        shared, rest = _root_product(a, b)
        lower, lower_root = over_r(fmpq(shared), rest)
        self._rows[p] = [(a * f * x + b * g * y) * inverse for x, y in zip(u, v, strict=True)]
        self._rows[q] = [(f * y - g * x) * lower for x, y in zip(u, v, strict=True)]
        self._roots[p], self._roots[q] = root, lower_root
        pairs = (f, a), (g, b), (r, root), over_r(f, a), over_r(g, b)
        return ExactRotation(*(multiples_of_root([factor], radicand)[0] for factor, radicand in pairs))


def _root_product(a: fmpz, b: fmpz) -> tuple[fmpz, fmpz]:
    """Return (k, rest) with √a·√b = k·√rest, where the rest is 1 or is no square."""
    shared = a.gcd(b)
    rest = (a // shared) * (b // shared)
    return (shared * rest.isqrt(), fmpz(1)) if rest.is_square() else (shared, rest)
