"""What exact arithmetic would cost on a system, judged against the limits before that work is spent."""

import math

import numpy as np
from flint import fmpq, fmpz

from app.errors import BadInput, Choice, Notice, offering
from app.limits import Limits
from app.numbers.formula import Ring, letters_of
from app.numbers.rational import as_written, bits, parts
from app.problem.entries import Entries
from app.solver.arrays import Array, everywhere, is_complex
from app.solver.solution import Kind

DIGITS_PER_BIT = math.log10(2)
LONGEST_DECIMAL = 12
SETTLING_WORK = 8 * 10**9
"""Digits times arithmetic operations that take FLINT a few seconds."""
MOST_SETTLED_DIGITS = 10**7
ROOTS_WORK = 4_000_000
"""Products of two terms that an elimination with roots may take: about a second."""
MOST_ROOT_BITS = 256
IN_DOUBLES = "Solve in doubles instead"
DOUBLES = Choice("Solve in doubles", {"exact": False})


def fits_exact(unknowns: int, entries: int, wanted: bool | None, limits: Limits) -> bool:
    """Tell whether a system is small enough for exact arithmetic; refuse one that is not, if it was asked for."""
    if not wanted:
        return wanted is None and unknowns <= limits.auto_exact_unknowns and entries <= limits.auto_exact_entries
    with offering(DOUBLES):
        limits.require("max_exact_unknowns", unknowns, "Exact arithmetic was asked for {} unknowns", IN_DOUBLES)
        limits.require("max_exact_entries", entries, "Exact arithmetic was asked for {} entries", IN_DOUBLES)
    return True


def choose_exact(a: Entries, b: Entries, wanted: bool | None, limits: Limits) -> tuple[bool, list[Notice]]:
    """Return whether to solve exactly, and a warning if only the length of the numbers stood in the way."""
    entries = max(math.prod(a.shape), math.prod(b.shape))
    if not fits_exact(a.shape[1], entries, wanted, limits):
        return False, []
    if not everywhere(np.isfinite(a.dense)):
        return False, []  # The factorization says what is wrong.
    if a.exact is None or b.exact is None:
        if wanted:
            raise BadInput(
                f"Exact arithmetic needs rational entries, but one is a value like sqrt(2) or pi. {IN_DOUBLES}.",
                ("exact",),
                choices=(DOUBLES,),
            )
        return False, []
    most = limits.max_exact_digits if wanted else limits.auto_exact_digits
    digits = _answer_digits(a.exact, b.exact.reshape(len(b.exact), -1), most)
    if wanted:
        with offering(DOUBLES):
            limits.require(
                "max_exact_digits", digits, "The exact answer could have numbers of {} digits or more", IN_DOUBLES
            )
    elif digits > most:
        message = (
            f"The exact answer could have numbers of more digits than {limits.describe('auto_exact_digits')}, "
            "so the entries were rounded to doubles. Ask for exact arithmetic to get it anyway."
        )
        return False, [Notice("exact_skipped", message)]
    return True, []


def can_settle(a: Entries, b: Entries, kind: Kind, rank: int, limits: Limits) -> bool:
    """Tell whether exact arithmetic can settle what doubles left in doubt. `kind` and `rank` are their guess.

    Longer decimals are taken for measurements or roundings, whose exact rank would mean nothing.
    """
    (m, n), entries = a.shape, max(math.prod(a.shape), math.prod(b.shape))
    if n > limits.max_exact_unknowns or entries > limits.max_exact_entries:
        return False
    if not all(map(_is_short, (a, b))):
        return False
    assert a.exact is not None and b.exact is not None
    sides = b.exact.reshape(m, -1)
    digits = _answer_digits(a.exact, sides, limits.max_exact_digits)
    is_plain = m == n and kind != "inconsistent"  # The others need normal equations.
    most = SETTLING_WORK * (5 if is_plain else 1) // (8 if is_complex(a.doubles) or is_complex(b.doubles) else 1)
    reply = digits * (rank * (n - rank) + n * sides.shape[1])
    return digits <= limits.max_exact_digits and _work(a.exact, digits) <= most and reply <= MOST_SETTLED_DIGITS


def has_only_roots(a: Entries, b: Entries, limits: Limits) -> bool:
    """Tell whether a small irrational system has nothing worse than a few square roots."""
    if not fits_exact(a.shape[1], max(math.prod(a.shape), math.prod(b.shape)), None, limits):
        return False
    if not everywhere(np.isfinite(a.dense)) or (a.exact is not None and b.exact is not None):
        return False
    if a.formulas is None or b.formulas is None:
        return False
    return has_few_roots(np.column_stack([a.formulas, b.formulas]), a.shape[1])


def has_few_roots(values: Array, unknowns: int) -> bool:
    """Tell whether [A | B] has no names in it, and roots so few and so short that its elimination is quick."""
    letters = {letter for value in values.flat for letter in letters_of(value)}
    if any(isinstance(letter, str) or letter.bit_length() > MOST_ROOT_BITS for letter in letters):
        return False
    ring = Ring.of((), letters)
    work = values.size * min(len(values), unknowns) * (4 ** len(ring.letters) + 30)
    return work <= ROOTS_WORK and all(
        each.height_bits() <= MOST_ROOT_BITS for value in values.flat for each in ring.fraction(value)[0].coeffs()
    )


def is_cheap(a: Array, b: Array, limits: Limits) -> bool:
    """Tell whether solving exactly takes no more than about a tenth of a second."""
    digits = _answer_digits(a, b, limits.auto_exact_digits)
    return digits <= limits.auto_exact_digits and _work(a, digits) <= SETTLING_WORK // 40


def _work(a: Array, digits: int) -> int:
    return int(digits * a.size * min(a.shape))


def _is_short(entries: Entries) -> bool:
    """Tell whether every entry is an integer, a fraction, or a decimal of up to 12 digits."""

    def is_short(value: fmpq) -> bool:
        places = value.q.bit_length()
        if value.q == 1 or value.height_bits() <= 40 or pow(10, places, int(value.q)):
            return True
        return len(str(abs(value.p) * fmpz(10) ** places // value.q).rstrip("0")) <= LONGEST_DECIMAL

    first = entries.dense.ravel()[:100].tolist() if entries.written is None else []  # These refuse most, and cheaply.
    if not all(is_short(part) for value in first for part in parts(as_written(value))):
        return False
    return entries.exact is not None and all(is_short(part) for value in entries.exact.flat for part in parts(value))


def _answer_digits(a: Array, b: Array, most: int) -> int:
    """Bound the digits of a determinant by Hadamard's inequality; normal equations double them."""
    factor = DIGITS_PER_BIT * (1 if a.shape[0] == a.shape[1] else 2)
    roughly = factor * (sum(map(bits, a.flat)) + sum(map(bits, b.flat)))
    if roughly < 400:
        return int(roughly)
    by_rows = _total_height(a, most / factor) if a.shape[0] <= a.shape[1] else math.inf
    by_columns = _total_height(a.T, most / factor) if a.shape[0] >= a.shape[1] else math.inf
    return int(factor * (min(by_rows, by_columns) + max(_total_height(side[None], most / factor) for side in b.T)))


def _total_height(lines: Array, most: float) -> float:
    """Sum the bits of each line's largest entry once its denominators are cleared. Stop soon after `most`."""
    total = 0
    for line in lines:
        common, largest = fmpz(1), 0
        for part in (part for value in line for part in parts(value) if part):
            common = common.lcm(part.q)
            largest = max(largest, part.p.bit_length() - part.q.bit_length())
            if total + common.bit_length() > most:
                return total + common.bit_length()
        total += common.bit_length() + largest + 1
    return total
