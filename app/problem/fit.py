"""A model that is linear in its unknowns, and the table to which it is fitted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq
from numpy.typing import NDArray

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
    exactly: Callable[[], "Fractions"]


@dataclass
class Regression(System):
    """`a` and `b` are the weighted terms, rounded."""

    terms: Terms = field(kw_only=True)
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
    weights: str | None = field(kw_only=True)
    """The name of their column."""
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
