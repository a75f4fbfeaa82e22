"""Equations that are measurements; and a model that is linear in its unknowns, with the table that it is fitted to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from app.problem.entries import Entries
from app.problem.expression import Expression, Fenced, Name, Number, Product, Quotient, Relation, Sum
from app.problem.system import System

SETTLING_BITS = 640
"""Of the fractions that stand for irrational terms where a fit is settled in exact arithmetic."""


@dataclass(frozen=True)
class Fractions:
    """[A | b] in fractions. Each row is times one fraction for the root of its weight, which keeps the rank."""

    whole: NDArray[Any]
    has_exact_terms: bool
    has_exact_roots: bool


@dataclass(frozen=True)
class Terms:
    """A and b in doubled precision. Each row is multiplied by the root of its weight."""

    a: NDArray[Any]
    a_low: NDArray[Any]
    b: NDArray[Any]
    b_low: NDArray[Any]
    radius: float
    """Each true term is within this part of its size of the sum of its two doubles."""
    roots: NDArray[Any] | None
    """Of the weights, if there are any."""
    has_constant: bool
    exactly: Callable[[], Fractions]

    @staticmethod
    def of(a: Entries, b: Entries, is_rounded: bool) -> "Terms":
        """Return those of a real system with one side and no weights. `is_rounded` is as in `Entries`."""
        a, b = (replace(each, doubles=each.dense, is_rounded=is_rounded or each.is_rounded) for each in (a, b))

        def exactly() -> Fractions:
            whole = np.column_stack([each.near(SETTLING_BITS) for each in (a, b)])
            return Fractions(whole, all(not each.is_rounded or each.exact is not None for each in (a, b)), True)

        lost = [each.lost(each.is_rounded) for each in (a, b)]
        a_low, b_low = (
            np.zeros(each.shape) if low is None else low for each, (low, _) in zip((a, b), lost, strict=True)
        )
        radius, high = max(each.radius for each in lost), np.ascontiguousarray(a.doubles)
        return Terms(high, a_low, np.array(b.doubles), b_low, radius, None, False, exactly)


@dataclass
class Measurements(System):
    """A system whose reply has the statistics of a fit. `a` and `b` are real, and are as they were written."""

    terms: Terms = field(kw_only=True)
    weights: str | None = field(default=None, kw_only=True)
    """What gave the rows their weights or deviations: a column, a formula, or words such as "the list"."""
    has_sigma: bool = field(default=False, kw_only=True)
    """The deviations are known: each is 1 over the root of the weight, and the errors are not rescaled."""


class Point(NamedTuple):
    """Where a model is to be evaluated. Its fitted side there is `terms` times the unknowns, plus `constant`."""

    text: str
    terms: NDArray[Any]
    constant: fmpq


@dataclass
class Regression(Measurements):
    """`a` and `b` are the weighted terms, rounded."""

    points: list[Point] = field(default_factory=list, kw_only=True)
    model: Relation = field(kw_only=True)
    written: Callable[[dict[str, str]], str] = field(kw_only=True)
    """See `equation`."""
    inputs: dict[str, NDArray[Any]] = field(kw_only=True)
    """The columns that the fitted side uses."""
    observed: NDArray[Any] = field(kw_only=True)
    """The other side in each row, unweighted."""
    observed_name: str = field(kw_only=True)
    is_explicit: bool = field(kw_only=True)
    """The observed side holds no unknown, so the fitted side is a curve through the data."""
    fitted: Callable[[NDArray[Any], dict[str, NDArray[Any]]], NDArray[Any]] = field(kw_only=True)
    """Returns the fitted side for the unknowns x, at any values of the inputs. NaN stands where it has none."""
    table: Callable[[], dict[str, list[fmpq | float]]] = field(kw_only=True)
    """Returns the columns that the fit uses, as they were written, with a double for what is irrational."""

    def equation(self, values: dict[str, str] | None = None) -> str:
        """Return the model as a text that reads back to it, perhaps with decimals for its unknowns."""
        return self.written(values or {})

    def formula(self, values: Mapping[str, str] | None = None) -> Relation:
        """Return the model as a tree, perhaps with signed decimals for its unknowns."""
        ((sign, right),) = self.model.rest
        return Relation(_with_values(self.model.first, values or {}), ((sign, _with_values(right, values or {})),))


def _with_values(tree: Expression, values: Mapping[str, str]) -> Expression:
    """Put decimals for names, which the model's being linear keeps out of powers, calls and denominators.

    A leading minus moves out to the sum, so that a + b x becomes 1 - 2x.
    """
    match tree:
        case Name(text) if text in values:
            return _signed(values[text].startswith("-"), Number(values[text].removeprefix("-")))
        case Fenced(inside):
            return replace(tree, inside=_with_values(inside, values))
        case Quotient(top, bottom):
            is_negative, top = _unsigned(_with_values(top, values))
            return _signed(is_negative, Quotient(top, bottom))
        case Product(factors):
            first, *others = (_with_values(factor, values) for factor in factors)
            is_negative, first = _unsigned(first)
            return _signed(is_negative, replace(tree, factors=(first, *others)))
        case Sum(terms):
            parted = ((sign, *_unsigned(_with_values(term, values))) for sign, term in terms)
            return Sum(tuple(("+-"[(sign == "-") != is_negative], term) for sign, is_negative, term in parted))
    return tree


def _signed(is_negative: bool, size: Expression) -> Expression:
    return Sum((("-", size),)) if is_negative else size


def _unsigned(tree: Expression) -> tuple[bool, Expression]:
    if isinstance(tree, Sum) and len(tree.terms) == 1:
        return tree.terms[0][0] == "-", tree.terms[0][1]
    return False, tree
