"""A linear matrix equation, rearranged to a sum of terms L X R on the left and a known matrix on the right."""

import math
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from app.errors import BadInput, Notice, OutOfRange
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, Formula, Value, approximation, parameters_of
from app.numbers.matrices import adjoint, field_of, objects, product
from app.numbers.rational import ONE, ZERO, Gaussian, Rational, bits, to_double
from app.problem.entries import Entries, rounded
from app.problem.inverse import exact_inverse
from app.problem.rounding import NEAR_BITS, ONE_ROUNDING, rough_ball
from app.problem.skipped import Skipped

Shape = tuple[int, int]
Rationals = NDArray[Any]


@dataclass(frozen=True)
class Factor:
    """A number as a factor."""

    value: Value = ONE
    is_rounded: bool = False
    """No formula holds the number, so `value` is a fraction that has far more of its digits than a double."""

    @property
    def is_rational(self) -> bool:
        return not self.is_rounded and not isinstance(self.value, Formula)

    @property
    def near(self) -> Rational:
        """A fraction in its place. One with parameters has no size, and counts as 1."""
        return ONE if parameters_of([self.value]) else approximation(self.value, NEAR_BITS)

    def __mul__(self, other: "Factor") -> "Factor":
        if not (self.is_rounded or other.is_rounded):
            return Factor(self.value * other.value)
        if parameters_of([self.value, other.value]):
            raise BadInput(ONLY_ROOTS)
        return Factor(self.near * other.near, is_rounded=True)


MINUS = Factor(-ONE)


@dataclass(frozen=True, eq=False)
class Known:
    """An expression in the given matrices. A sum has a factor for each part, and with no parts it is zero."""

    op: Literal["matrix", "identity", "sum", "product", "transpose", "adjoint", "inverse"]
    shape: Shape
    parts: tuple["Known", ...] = ()
    factors: tuple[Factor, ...] = ()
    name: str = ""
    given: Entries | None = None

    @staticmethod
    def identity(size: int) -> "Known":
        return Known("identity", (size, size))

    @staticmethod
    def sum(shape: Shape, terms: list[tuple[Factor, "Known"]]) -> "Known":
        flat = [(factor * inner, part) for factor, known in terms for inner, part in known.summands()]
        if len(flat) == 1 and flat[0][0] == Factor():
            return flat[0][1]
        return Known("sum", shape, tuple(part for _, part in flat), tuple(factor for factor, _ in flat))

    def summands(self) -> list[tuple[Factor, "Known"]]:
        return list(zip(self.factors, self.parts, strict=True)) if self.op == "sum" else [(Factor(), self)]

    def __matmul__(self, other: "Known") -> "Known":
        if "identity" in (self.op, other.op):
            return other if self.op == "identity" else self
        both = [part for each in (self, other) for part in (each.parts if each.op == "product" else (each,))]
        return Known("product", (self.shape[0], other.shape[1]), tuple(both))

    def turned(self, op: Literal["transpose", "adjoint"] = "transpose") -> "Known":
        if self.op in ("identity", op):
            return self.parts[0] if self.parts else self
        return Known(op, self.shape[::-1], (self,))

    def inverted(self) -> "Known":
        return self if self.op == "identity" else Known("inverse", self.shape, (self,))

    def key(self) -> object:
        """Equal for expressions that are written alike."""
        return self.op, self.shape, id(self.given), self.factors, tuple(part.key() for part in self.parts)

    def leaves(self) -> list[Entries]:
        return [self.given] if self.given else [leaf for part in self.parts for leaf in part.leaves()]

    def has_irrational_factor(self) -> bool:
        is_own = not all(factor.is_rational for factor in self.factors)
        return is_own or any(map(Known.has_irrational_factor, self.parts))

    def is_rounded(self) -> bool:
        return self.has_irrational_factor() or any(leaf.is_rounded for leaf in self.leaves())

    def beside_a_formula(self, marked: dict[int, Entries]) -> "Known":
        """Return it with every matrix `is_rounded`. `marked` keeps one copy of each."""
        if not self.given:
            return replace(self, parts=tuple(part.beside_a_formula(marked) for part in self.parts))
        return replace(self, given=marked.setdefault(id(self.given), replace(self.given, is_rounded=True)))

    def is_rational(self) -> bool:
        return not self.has_irrational_factor() and all(leaf.exact is not None for leaf in self.leaves())

    def has_formulas(self) -> bool:
        """Tell whether every value in it is rational or a formula."""
        if any(factor.is_rounded for factor in self.factors):
            return False
        return self.given.formulas is not None if self.given else all(map(Known.has_formulas, self.parts))

    def is_complex(self) -> bool:
        if self.given:
            return bool(np.iscomplexobj(self.given.doubles))
        return any(isinstance(each.near, Gaussian) for each in self.factors) or any(map(Known.is_complex, self.parts))

    def parameters(self) -> set[str]:
        own = self.given.parameters if self.given else parameters_of(each.value for each in self.factors)
        return set(own).union(*(part.parameters() for part in self.parts))

    def without_arithmetic(self) -> Entries | None:
        """Return the entries, if they are those of a given matrix but for their order and signs."""
        if self.op == "sum" and not self.parts:
            return Entries(np.zeros(self.shape))
        if self.op == "identity":
            return Entries(np.eye(self.shape[0]))
        if self.op in ("matrix", "inverse") or len(self.parts) > 1 or self.factors not in ((), (MINUS,)):
            return self.given
        inner = self.parts[0].without_arithmetic()
        if inner is None or self.op != "adjoint":
            return inner and inner.select(np.negative if self.factors else np.transpose)
        return inner.select(lambda values: adjoint(values) if values.dtype == object else values.conj().T)

    def exactly(self, as_written: bool, limits: Limits) -> Rationals:
        """Work the expression out with no rounding, from the entries as written or from `Entries.near`.

        As written, it needs `has_formulas`.
        """
        limits.require_dense(*self.shape)
        if self.given:
            if as_written and self.given.formulas is not None:
                return self.given.formulas
            return self.given.near()
        values = [part.exactly(as_written, limits) for part in self.parts]
        if self.op in ("transpose", "adjoint"):
            return values[0].T if self.op == "transpose" else adjoint(values[0])
        if self.op == "inverse":
            return self._inverse(values[0], as_written, limits)
        if self.op == "product":
            return reduce(lambda left, right: _product(left, right, limits), values)
        total = np.full(self.shape, ZERO, object)
        if self.op == "identity":
            np.fill_diagonal(total, ONE)
        for factor, value in zip(self.factors, values, strict=True):
            size = factor.value if as_written else factor.near
            total += value if size == ONE else value * np.array(size, object)
        return total

    def _inverse(self, matrix: Rationals, as_written: bool, limits: Limits) -> Rationals:
        if (inverse := exact_inverse(matrix, limits)) is None:
            raise singular(self, "is singular")
        with np.errstate(all="ignore"):
            if (
                not as_written
                and (abs(rounded(inverse)) @ self.parts[0].sizes(limits)).diagonal().max() * self.rounding() > 0.5
            ):
                raise singular(self, "is singular, or so nearly that doubles cannot tell")
        return inverse

    def entries(self, limits: Limits) -> Entries:
        """Return the expression as if its value had been typed."""
        if plain := self.without_arithmetic():
            return plain
        is_small = all(
            max(shape) <= limits.auto_exact_unknowns for shape in (self.shape, *(each.shape for each in self.leaves()))
        )
        if has_parameters := bool(self.parameters()) or any(leaf.has_parameters for leaf in self.leaves()):
            largest = max(map(math.prod, [self.shape, *(leaf.shape for leaf in self.leaves())]))
            limits.require("auto_exact_entries", largest, "A matrix has parameters and {} entries", "Give them values")
            if not self.has_formulas():
                raise BadInput(ONLY_ROOTS)
        if has_parameters or self.is_rational() or (is_small and self.has_formulas()):
            exact = self.exactly(True, limits)
            return Entries.of_values(exact, within_doubles(exact))
        near, noise = self.beside_a_formula({}).denoised(limits)
        return nearly(near, within_doubles(near), noise)

    def denoised(self, limits: Limits) -> tuple[Rationals, float]:
        """Work it out from `Entries.near`, with zero for what is left where irrationals cancel."""
        exact = self.exactly(False, limits)
        if self.is_rational():
            return exact, 0.0
        with np.errstate(all="ignore"):
            errors, sizes = self.rounding() * self.sizes(limits), abs(rounded(exact))
            cancelled = (sizes <= errors) & np.isfinite(errors)
            noise = errors.max() and errors.max() / np.where(cancelled, 0, sizes).max()
        return np.where(cancelled, np.array(ZERO, object), exact), float(noise)

    def rounding(self) -> float:
        """Bound, relative to `sizes`, what the rounding of the values in it can do to the expression."""
        leaves = self.leaves()
        unit = 2.0**-NEAR_BITS if all(leaf.is_rounded and leaf.values is not None for leaf in leaves) else ONE_ROUNDING
        return unit * (len(leaves) + 1) + sum(min(leaf.noise, 1) for leaf in leaves)

    def sizes(self, limits: Limits) -> NDArray[Any]:
        """Work the expression out with every entry and factor replaced by its size."""
        if self.given or self.op == "identity":
            return abs(self.given.dense) if self.given else np.eye(self.shape[0])
        parts = [part.sizes(limits) for part in self.parts]
        if self.op == "inverse":
            inverse = abs(rounded(self.exactly(False, limits)))
            return np.asarray(inverse @ parts[0] @ inverse)
        if self.op != "sum":
            return reduce(np.matmul, parts) if self.op == "product" else parts[0].T
        scaled = (abs(to_double(factor.near)) * part for factor, part in zip(self.factors, parts, strict=True))
        return sum(scaled, np.zeros(self.shape))


def singular(inverse: Known, fault: str) -> BadInput:
    name = inverse.parts[0].name or "A matrix that is inverted"
    return BadInput(
        f"{name} {fault}, so it has no inverse. Check its entries, or write the equation without the inverse."
    )


def nearly(fractions: Rationals, doubles: NDArray[Any], noise: float = 0.0) -> Entries:
    """Return entries of which only near fractions are known. They are held as balls, so that none passes for exact."""
    balls = objects((rough_ball(each) if each else ZERO for each in fractions.flat), doubles.shape)
    return Entries(doubles, lambda: balls, noise, is_rounded=True)


def within_doubles(exact: Rationals) -> NDArray[np.generic]:
    doubles = rounded(exact)
    if np.isinf(doubles).any() or any(exact[doubles == 0]):
        raise OutOfRange("A sum or a product of the matrices is outside the range of doubles. Rescale them.")
    return doubles


def most_terms(values: Rationals) -> int:
    return max(len(each.top) + len(each.bottom) if isinstance(each, Formula) else 1 for each in values.flat)


def _product(left: Rationals, right: Rationals, limits: Limits) -> Rationals:
    limits.require_dense(len(left), right.shape[1], "A product")
    what, remedy = "A product of the matrices has", "Use lower powers"
    if field_of(left, right) == "formulas":
        terms = most_terms(left) * most_terms(right)
        limits.require("max_formula_terms", terms, what + " formulas of {} terms", remedy)
    else:
        digits = sum(max(map(bits, each.flat)) for each in (left, right)) * 3 // 10
        limits.require("max_exact_digits", digits, what + " numbers of {} digits", remedy)
    return product(left, right)


@dataclass(frozen=True)
class Term:
    """factor · left · X · right, with Xᵀ for X if it is `transposed`."""

    factor: Factor
    left: Known
    right: Known
    transposed: bool = False
    unknown: str = ""
    """The name of X."""

    def sides(self) -> tuple[Known, Known]:
        """Return left and right, with the factor taken into one of them."""
        if self.left.op == "identity" and self.right.op != "identity":
            return self.left, Known.sum(self.right.shape, [(self.factor, self.right)])
        return Known.sum(self.left.shape, [(self.factor, self.left)]), self.right


@dataclass
class MatrixEquation:
    terms: list[Term]
    constant: Known
    unknown: str
    shape: Shape
    """Of the unknown."""
    text: str
    """The equation as it was typed, with a name for each matrix that was written out in it."""
    matrices: dict[str, Entries]
    is_vector: bool = False
    """The unknown is one column, and the answer is given as a vector."""
    unknowns: list[str] | None = None
    warnings: list[Notice] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
    skipped: list[Skipped] | None = field(default=None, compare=False, kw_only=True)
    """What was passed over, if it was read from a text."""

    def as_meant(self) -> "MatrixEquation":
        """Beside a formula, plain numbers too stand for what is written, and not for their doubles."""
        if not any(each.is_rounded() for each in self.known()):
            return self
        marked: dict[int, Entries] = {}
        terms = [
            replace(term, left=term.left.beside_a_formula(marked), right=term.right.beside_a_formula(marked))
            for term in self.terms
        ]
        return replace(self, terms=terms, constant=self.constant.beside_a_formula(marked))

    def known(self) -> list[Known]:
        return [self.constant, *(side for term in self.terms for side in term.sides())]

    @property
    def is_one_sided(self) -> bool:
        """Tell whether it is A X = B or X A = B, and so needs no Kronecker form."""
        return len(self.terms) == 1 and "identity" in (side.op for side in self.terms[0].sides())


def collected(terms: list[Term]) -> list[Term]:
    """Join the terms that share their right side, then those that share their left: A X - 2X is (A - 2I) X."""
    for shared, other in (("right", "left"), ("left", "right")):
        groups: dict[object, list[Term]] = {}
        for term in terms:
            groups.setdefault((term.transposed, getattr(term, shared).key()), []).append(term)
        terms = []
        for first, *rest in groups.values():
            summands = [(term.factor, getattr(term, other)) for term in (first, *rest)]
            joined = Known.sum(summands[0][1].shape, summands)
            sides = {"left": first.left, "right": first.right, other: joined}
            terms.append(replace(first, factor=Factor(), left=sides["left"], right=sides["right"]) if rest else first)
    return terms
