from fractions import Fraction
from itertools import product

import pytest

from app.solver.kernels.rotation import rotation

EPS = Fraction(1, 2**53)
EDGES = [0.0, 5e-324, 3e-310, 1e-200, 1e-151, 1e-20, 1.0, 3.0, 1e20, 1e151, 1e200, 8e307]


def pair(z):
    return Fraction(z.real), Fraction(z.imag)


def square(z):
    return sum(part**2 for part in pair(z))


def times(u, v):
    (a, b), (c, d) = pair(u), pair(v)
    return a * c - b * d, a * d + b * c


@pytest.mark.parametrize(
    ("f_phase", "g_phase"), [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (1 - 1j, 0.5 + 1j), (1j, -1 + 0j)]
)
def test_identities_hold_over_the_whole_range(f_phase, g_phase):
    for f, g in product((f_phase * v for v in EDGES), [g_phase * v for v in EDGES]):
        c, s, r = rotation(f, g)
        length_squared = square(f) + square(g)
        assert c >= 0
        assert abs(square(c) + square(s) - 1) <= 8 * EPS
        top = sum((u + v - w) ** 2 for u, v, w in zip(times(c, f), times(s, g), pair(r), strict=True))
        bottom = sum((u - v) ** 2 for u, v in zip(times(c, g), times(s.conjugate(), f), strict=True))
        assert top <= (8 * EPS) ** 2 * length_squared + Fraction(5e-324) ** 2
        assert bottom <= (8 * EPS) ** 2 * length_squared


@pytest.mark.parametrize(
    ("f", "g", "expected"),
    [
        (3.0, 4.0, (0.6, 0.8, 5.0)),
        (-3.0, 4.0, (0.6, -0.8, -5.0)),
        (0.0, -2.0, (0.0, -1.0, 2.0)),
        (-2.0, 0.0, (1.0, 0.0, -2.0)),
    ],
)
def test_signs_are_lapacks(f, g, expected):
    assert rotation(f, g) == expected
