"""Square roots of any size, as ordinary values."""

import math

import pytest
from flint import fmpq, fmpz

from app.numbers.formula import as_multiple_of_root, nearest, square_root
from app.numbers.radicands import coprime_basis, square_part
from tests.oracle import sympy

P, Q, R = 2**89 - 1, 2**107 - 1, 2**127 - 1


def root(top, bottom=1):
    return square_root(fmpq(top, bottom))


def test_square_parts_need_no_factoring():
    assert square_part(fmpz(P * Q * 2**5 * 9)) == (12, 2 * P * Q)
    assert square_part(fmpz(P * P * 7**3)) == (7 * P, 7)
    for number in range(1, 300):
        factor, rest = square_part(fmpz(number))
        assert int(factor) * sympy.sqrt(int(rest)) == sympy.sqrt(number) and rest.moebius_mu()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-root(4, 5), "-2*sqrt(5)/5"),
        (-root(30), "-sqrt(30)"),
        (root(9, 4), "3/2"),
        (root(-12), "2*sqrt(3)*i"),
        (root(6) + root(5), "sqrt(6) + sqrt(5)"),
        (root(6) * root(10), "2*sqrt(15)"),
        (root(4 * P * Q), f"2*sqrt({P * Q})"),
        (root(P * Q) * root(Q * R), f"{Q}*sqrt({P * R})"),
    ],
)
def test_strings(value, text):
    assert str(value) == text


def test_zero_is_recognized_though_large_factors_are_hidden():
    assert root(P * Q) * root(Q * R) == root(P * R) * Q
    assert root(P * P * Q) - root(Q) * P == 0
    assert root(P**3 * Q) / root(P * Q) == P
    assert root(2 * P * Q) + root(P) != root(2 * P * Q) + root(Q)
    assert len({root(P * P * Q), root(Q) * P, root(6), root(2) * root(3)}) == 2


def test_a_coprime_basis_has_no_squares():
    assert coprime_basis(frozenset([P * P * Q, Q, 6 * R, 10])) == (2, 5, P, Q, 3 * R)


def test_nearly_equal_roots_keep_their_digits():
    assert nearest(root(10**40 + 1) - root(10**40 - 1)) == 1e-20
    assert nearest(root(2)) == math.sqrt(2)


def test_a_multiple_of_a_root_comes_apart():
    assert as_multiple_of_root(root(2) * root(3, 4)) == (fmpq(1, 2), 6)
    assert as_multiple_of_root(fmpq(3)) == (3, 1)
    assert as_multiple_of_root(root(2) + 1) is None and as_multiple_of_root(root(-2)) is None
