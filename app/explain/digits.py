"""Write numbers with only the digits that can be trusted, and say in words what was found."""

import cmath
import math
from decimal import Decimal
from itertools import repeat

import numpy as np

from app.errors import counted
from app.numbers.formula import Formula, Value
from app.numbers.matrices import objects
from app.numbers.rational import as_written, bits
from app.problem.entries import rounded
from app.solver import Parametric, Solution
from app.solver.arrays import LEAST_DOUBLE, Array
from app.solver.tasks import Findings

MOST_DIGITS = 15
UNVERIFIED_DIGITS = 6
POLAR_DIGITS = 6
LONGEST_FRACTION = 42
"""Bits above or below the bar: about 12 digits."""
LONGEST_FORMULA = 40
"""Characters of a value with roots."""
VERDICTS = {"unique": "One solution", "infinite": "Infinitely many solutions", "inconsistent": "No exact solution"}


class Uncertain(str):
    """A decimal that is shown in full, though its bound does not cover its digits."""


def decimal(value: float, digits: int) -> str:
    """Return a number to so many significant digits, as in 0.00123 or 1.5e-12."""
    if not value or not math.isfinite(value):
        return "0" if not value else str(value)
    short = Decimal(f"{value:.{digits - 1}e}").normalize()
    return f"{short:f}" if -5 <= short.adjusted() < max(digits, 6) else f"{short:e}".replace("e+", "e")


def _sure_digits(size: float, error: float) -> int:
    """Count the leading digits that rounding leaves within one unit of the truth."""
    if not (size and error):
        return 0 if error else MOST_DIGITS
    return math.floor(math.log10(abs(size))) - math.ceil(math.log10(2 * error)) + 1


def written(value: complex, digits: int, error: float = 0.0) -> str:
    """Return a real or complex number, without the digits that `error` reaches."""

    def part(number: float) -> str:
        if not (error and number):
            return decimal(number, digits)
        sure = _sure_digits(number, error)
        return decimal(number, min(sure, digits)) if sure > 0 else "0"

    unseen = max(abs(value.real), abs(value.imag)) * 10.0 ** -(digits + 8)  # Noise beside the other part.
    real, imaginary = (part(each if abs(each) > unseen else 0.0) for each in (value.real, value.imag))
    if imaginary == "0":
        return real
    imaginary = {"1": "", "-1": "-"}.get(imaginary, imaginary) + "i"
    return imaginary if real == "0" else f"{real}{'' if imaginary[0] == '-' else '+'}{imaginary}"


def decimals(values: Array, digits: int = 6) -> Array:
    return objects((written(value, digits) for value in values.ravel().tolist()), values.shape)


def by_columns(values: Array, digits: int, bound: float) -> Array:
    """Return decimals without the digits that an error reaches. `bound` is relative to each column's largest entry."""
    errors = np.broadcast_to(bound * abs(values).max(axis=0, initial=0), values.shape)
    return objects(map(written, values.flat, repeat(digits), errors.flat), values.shape)


def is_exactly(text: str, exact: object) -> bool:
    """Tell whether a written decimal is the exact value itself."""
    value = complex(text.replace("i", "j"))
    return cmath.isfinite(value) and bool(as_written(value if value.imag else value.real) == exact)


def polar(value: complex, error: float) -> tuple[str, str] | None:
    """Return the magnitude and the angle in degrees, unless an `error` in each part leaves them no digit."""
    size, reach = math.hypot(value.real, value.imag), 2 * error
    if not 0 < size < math.inf or _sure_digits(size, reach) <= 0:
        return None
    degrees = math.degrees(math.atan2(value.imag + 0.0, value.real))
    return written(size, POLAR_DIGITS, reach), written(degrees, POLAR_DIGITS, math.degrees(reach / size))


def errors_of(solution: Solution) -> Array:
    """Return how far each unknown may be off; 0 where it is exact, or where no digit is verified anyway."""
    if solution.proved_error is not None and not solution.exact:
        return solution.proved_error
    bound = solution.error_bound if trusted_digits(solution) and not solution.exact else None
    return np.broadcast_to((bound or 0) * abs(solution.x).max(axis=0), solution.x.shape)


def are_wieldy(*arrays: Array | None) -> bool:
    """Tell whether exact values are short enough to read as fractions and roots."""
    return all(_is_wieldy(value) for each in arrays if each is not None for value in each.flat)


def _is_wieldy(value: Value) -> bool:
    if isinstance(value, Formula):
        return len(str(value)) <= LONGEST_FORMULA
    return bits(value) <= LONGEST_FRACTION * (1 + hasattr(value, "im"))


def trusted_digits(solution: Solution) -> int | None:
    if solution.error_bound is None:
        return None
    return max(0, min(MOST_DIGITS, math.floor(-math.log10(max(solution.error_bound, 1e-16)))))


def trusted(solution: Solution, rows: slice = slice(None)) -> Array:
    """Return some rows of x as decimals: each to its own proved digits, or else to those of the largest."""
    if solution.exact:
        return decimals(rounded(solution.exact.x[rows]), MOST_DIGITS)
    x, digits = solution.x[rows], trusted_digits(solution)
    if solution.proved_error is not None:
        return objects(map(_proved, x.flat, solution.proved_error[rows].flat), x.shape)
    if not digits:
        return decimals(x, UNVERIFIED_DIGITS)
    errors = errors_of(solution)[rows]
    return objects((_estimated(v, e, digits) for v, e in zip(x.flat, errors.flat, strict=True)), x.shape)


def _proved(value: complex, error: float) -> str:
    if value and _sure_digits(max(abs(value.real), abs(value.imag)), error) <= 0:
        return Uncertain(written(value, UNVERIFIED_DIGITS))
    return written(value, MOST_DIGITS, error)


def _estimated(value: complex, error: float, digits: int) -> str:
    text = written(value, digits)
    return Uncertain(text) if _sure_digits(abs(value), error) < digits - 2 else text


def is_doubted(solution: Solution | Parametric | Findings) -> bool:
    return any(notice.is_question for notice in solution.warnings)


def qualified(sentence: str, solution: Solution | Parametric | Findings) -> str:
    """While a question about the input stands, a claim about the answer holds only for the reading that was used."""
    return f"For this reading of the input, {sentence[0].lower()}{sentence[1:]}" if is_doubted(solution) else sentence


def trust_sentence(solution: Solution, as_fractions: bool) -> str:
    return qualified(_trust(solution, as_fractions), solution)


def _trust(solution: Solution, as_fractions: bool) -> str:
    digits = trusted_digits(solution)
    if solution.exact and as_fractions:
        return "The best fit is given without rounding." if solution.kind == "inconsistent" else "The answer is exact."
    if solution.symbolic and as_fractions:
        is_unique = solution.kind == "unique"
        return "The answer is exact." if is_unique else f"The general solution is exact. {_trust(solution, False)}"
    if solution.exact:
        return f"All digits are right: they were worked out exactly, and rounded to {MOST_DIGITS}."
    if solution.proved_error is not None:
        sentence = _proved_digits(solution.x, solution.proved_error)
    elif digits and solution.error_bound is not None:
        sentence = _estimated_digits(solution.x, solution.error_bound, digits)
    else:
        return f"No digit is verified. {UNVERIFIED_DIGITS} are shown; check them against the residual."
    if (condition := solution.condition_number or 1) < 1000:
        return sentence
    return f"{sentence} That is for the entries as rounded to doubles; any error in them can cost {cost(condition)}."


def cost(condition: float) -> str:
    """Say how many digits a condition number takes from the input's."""
    lost = round(math.log10(condition))
    return "every digit" if lost >= MOST_DIGITS else f"about {counted(lost, 'digit')}"


def _proved_digits(x: Array, errors: Array) -> str:
    sizes, zeros = np.maximum(abs(x.real), abs(x.imag)), x == 0
    weakest = np.argmax(np.where(zeros, -np.inf, np.log(errors + LEAST_DOUBLE) - np.log(sizes + LEAST_DOUBLE)))
    least = min(MOST_DIGITS, _sure_digits(sizes.flat[weakest], errors.flat[weakest])) if x.any() else MOST_DIGITS
    sentence = "Each unknown is shown to the digits that are proved for it"
    if least > 0:
        sentence += f": {'all' if least == MOST_DIGITS else 'at least'} {least}."
    else:
        sentence += ". One marked ? has none, so it is uncertain."
    if near := errors[zeros].max(initial=0):
        sentence += f" A 0 is proved to be within {decimal(1.5 * near, 1)} of zero."
    return sentence


def _estimated_digits(x: Array, bound: float, digits: int) -> str:
    sentence = f"The error is estimated, not proved: {counted(digits, 'digit')} of the largest unknown can be trusted."
    errors = bound * abs(x).max(axis=0)
    pairs = zip(np.ravel(abs(x).min(axis=0)), np.ravel(errors), strict=True)
    if any(isinstance(_estimated(*pair, digits), Uncertain) for pair in pairs):
        sentence += f" One marked ? is small beside it, and is uncertain by up to {decimal(1.5 * errors.max(), 1)}."
    return sentence
