"""The whole numbers under root signs: their square factors, and the factors that they share.

FLINT factors only small numbers here: its sieve writes a file, and aborts the process if it cannot.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

from flint import arb, fmpq, fmpz

from app.numbers.rational import midpoint, to_float, working_precision

SMALL_PRIMES = math.prod((p for p in map(fmpz, range(2, 2**15)) if p.is_prime()), start=fmpz(1))
"""Their product, with which one gcd does all the trial divisions."""
LARGEST_FACTORED = 10**12
"""Trial division factors up to here at once."""


@lru_cache(maxsize=256)
def square_part(number: fmpz) -> tuple[fmpz, fmpz]:
    """Return (k, rest) with number = k²·rest, where the rest is 1 or is no square.

    Below 2⁴⁵ the rest has no square factor; above, it may keep a large one.
    """
    root = fmpz(1)
    odd, small = fmpz(1), number.gcd(SMALL_PRIMES)
    while small > 1:  # The product of the small primes that still divide the number.
        number //= small
        twice = number.gcd(small)
        number //= twice
        root, odd, small = root * twice, odd * (small // twice), number.gcd(twice)
    return (root * number.isqrt(), odd) if number.is_square() else (root, odd * number)


def root_of(value: fmpq) -> tuple[fmpq, fmpz]:
    """Return (factor, radicand) with √value = factor·√radicand, for a positive value."""
    (top, top_rest), (bottom, bottom_rest) = square_part(value.p), square_part(value.q)
    return fmpq(top, bottom * bottom_rest), top_rest * bottom_rest


def nearest_multiples(factors: Iterable[fmpq], radicand: fmpz) -> list[float]:
    """Return each factor times √radicand as a double."""
    with working_precision(120):
        root = arb(radicand).sqrt()
        return [to_float(midpoint(arb(factor) * root)) for factor in factors]


@lru_cache(maxsize=256)
def coprime_basis(radicands: frozenset[int]) -> tuple[int, ...]:
    """Return numbers of whose powers each radicand is a product. No two share a factor, and none is a square.

    So no product of some of them is a square, and the products of their roots are independent over the rationals
    (Besicovitch, 1940). Small radicands are split into primes; large ones only as far as they share factors.
    """
    basis: list[int] = []
    waiting = [factor for radicand in sorted(radicands) for factor in _factors(radicand)]
    while waiting:
        number = waiting.pop()
        if number == 1 or number in basis:
            continue
        if other := next((each for each in basis if math.gcd(each, number) > 1), None):
            shared = math.gcd(other, number)
            basis.remove(other)
            waiting += [shared, other // shared, number // shared]
        elif fmpz(number).is_square():
            waiting.append(math.isqrt(number))
        else:
            basis.append(number)
    return tuple(sorted(basis))


def _factors(number: int) -> list[int]:
    return [number] if number > LARGEST_FACTORED else [int(prime) for prime, _ in fmpz(number).factor()]
