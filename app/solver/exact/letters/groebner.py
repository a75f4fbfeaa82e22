"""Gröbner bases by Buchberger's algorithm, for FLINT's polynomials over any field.

FLINT's own is naive: it keeps every polynomial that it meets, and swells on a 6 by 6 system with two parameters.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heappop, heappush
from operator import le, sub
from typing import Any

from flint import nmod_mpoly

from app.numbers.elimination import Swelling

Powers = tuple[int, ...]


CALL, RATIONAL, LONG = 6000, 5, 10
"""What a division costs, in products of two terms modulo a prime: to start, for each product of rational terms, and
for each term and squared word of its coefficients. They are fitted to the times of random systems."""


@dataclass
class Budget:
    """The work that may still be done. It is counted, not timed, so that a system has one answer on every machine."""

    left: float

    def divided(self, polynomial: Any, divisor: Any) -> Any:
        """Return the remainder by one divisor. Raises `Swelling` once the budget is spent."""
        rest = polynomial % divisor
        self.left -= CALL
        if rest and rest != polynomial:
            if isinstance(rest, nmod_mpoly):
                self.left -= len(rest) * len(divisor)
            else:
                words = rest.leading_coefficient().height_bits() // 64
                self.left -= len(rest) * (RATIONAL * len(divisor) + LONG * words**2)
        if self.left < 0:
            raise Swelling
        return rest


def remainder(polynomial: Any, divisors: Iterable[Any], budget: Budget) -> Any:
    """Divide until no term is a multiple of a leading term."""
    before = None
    while polynomial and polynomial != before:
        before = polynomial
        for each in divisors:
            polynomial = budget.divided(polynomial, each)
    return polynomial


def groebner(polynomials: Iterable[Any], most_size: int, budget: Budget) -> list[Any]:
    """Return the reduced basis, which is [1] if there is no common zero. `most_size` bounds a member's digits."""
    members: list[tuple[Powers, Any]] = []
    basis: dict[int, Any] = {}
    pairs: list[tuple[int, Powers, int, int]] = []
    waiting = sorted(polynomials, key=lambda each: -each.total_degree())
    while waiting or pairs:
        candidate = waiting.pop() if waiting else _cancelled(members, *heappop(pairs)[1:])
        if not (new := remainder(candidate, basis.values(), budget)):
            continue
        new /= new.leading_coefficient()
        if len(new) * len(str(new.coefficient(len(new) - 1))) > most_size:
            raise Swelling
        lead = tuple(map(int, new.monomial(0)))
        waiting += [basis.pop(k) for k in list(basis) if _divides(lead, members[k][0])]
        pairs = [pair for pair in pairs if pair[2] in basis and pair[3] in basis]
        pairs.sort()
        for pair in _new_pairs(lead, len(members), {k: members[k][0] for k in basis}):
            heappush(pairs, pair)
        basis[len(members)] = new
        members.append((lead, new))
        for k in list(basis)[:-1]:
            if budget.divided(basis[k], new) != basis[k]:  # Otherwise it is still reduced.
                basis[k] = remainder(basis[k], [other for j, other in basis.items() if j != k], budget)
                members[k] = members[k][0], basis[k]
    return sorted(basis.values(), key=lambda each: (each.total_degree(), len(each)))


def _new_pairs(lead: Powers, index: int, others: dict[int, Powers]) -> list[tuple[int, Powers, int, int]]:
    """Leave out a pair whose leading terms are coprime: it would reduce to zero."""
    multiples = {k: tuple(map(max, lead, other)) for k, other in others.items() if any(map(min, lead, other))}
    return [(sum(multiple), multiple, k, index) for k, multiple in multiples.items()]


def _cancelled(members: list[tuple[Powers, Any]], multiple: Powers, *pair: int) -> Any:
    """Return the combination of two members in which their leading terms cancel."""
    first, second = (
        each * each.context().term(1, tuple(map(sub, multiple, lead))) for lead, each in map(members.__getitem__, pair)
    )
    return first - second


def _divides(one: Powers, other: Powers) -> bool:
    return all(map(le, one, other))
