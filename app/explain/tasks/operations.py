"""An expression in small matrices, worked by hand: one operation at a time, from the inside out.

The reader has found the value. This only retraces it, and shows nothing unless it ends at the same value.
"""

from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from app.explain.display import Display
from app.explain.formulas import matrix, number, raised, relation, total
from app.explain.tasks.shown import is_readable, of_values
from app.limits import Limits
from app.numbers.echelon import inverse
from app.numbers.formula import conjugated, named, parameters_of
from app.numbers.matrices import identity, objects
from app.numbers.rational import ONE, from_decimal
from app.problem.expression import Expression, Fenced, Matrix, Name, Number, Power, Product, Quotient, Sum, Words
from app.problem.task import Origin
from app.solver.arrays import Array
from app.solver.by_hand.rotations import MOST_STEPS

MOST_OPERATIONS = 12
MOST_SPELLED = 12
"""Products or terms across a row, up to which each entry is written out as its sum."""
MINUS_ONE = number(-1)


@dataclass(frozen=True)
class Operation:
    rule: str
    line: Expression


@dataclass(frozen=True)
class Worked:
    """A part of the expression, with its exact value. That of a number has no dimensions."""

    expression: Expression
    values: Array


class NotByHand(Exception):
    """A part is too large to follow, or is more than a sum, a product, a power or a transpose."""


def operations_of(origin: Origin, value: Array, display: Display, limits: Limits) -> list[Operation]:
    hand = _Hand(origin, parameters_of(value.flat), display, limits)
    try:
        found = np.atleast_2d(hand.worked(origin.expression).values)
    except NotByHand:
        return []
    return hand.operations if found.shape == value.shape and not any((found - value).flat) else []


def _single(value: object) -> Array:
    return objects([value], ())


@dataclass
class _Hand:
    origin: Origin
    parameters: list[str]
    display: Display
    limits: Limits
    operations: list[Operation] = field(default_factory=list)

    def worked(self, part: Expression) -> Worked:
        match part:
            case Fenced(inside, "()"):
                return self.worked(inside)
            case Sum(terms):
                return self._sum(part, terms)
            case Product(factors):
                return reduce(self._product, map(self.worked, factors))
            case Quotient(top, bottom) if not (divisor := self.worked(bottom).values).ndim and divisor.item():
                share = _single(ONE / divisor.item())
                return Worked(part, self._product(Worked(number(share.item()), share), self.worked(top)).values)
            case Power(base, exponent):
                return self._power(part, self.worked(base), exponent)
        return Worked(part, self._given(part))

    def _given(self, part: Expression) -> Array:
        match part:
            case Number(digits):
                return _single(from_decimal(digits))
            case Name(text) if (entries := self.origin.matrices.get(text)) and max(
                entries.shape, default=1
            ) <= MOST_STEPS:
                if entries.formulas is not None and len(entries.shape) != 1:
                    return entries.formulas
            case Name(text) if text in self.parameters:
                return _single(named(text))
            case Matrix(rows) if max(len(rows), len(rows[0])) <= MOST_STEPS:
                cells = [self.worked(cell).values for row in rows for cell in row]
                if not any(cell.ndim for cell in cells):
                    return objects((cell.item() for cell in cells), (len(rows), len(rows[0])))
        raise NotByHand

    def _sum(self, whole: Expression, terms: tuple[tuple[str, Expression], ...]) -> Worked:
        signs, parts = [sign for sign, _ in terms], self._alike([term for _, term in terms])
        values = np.asarray(
            sum(each if sign == "+" else -each for sign, each in zip(signs, parts, strict=True)), object
        )
        if not values.ndim:
            return Worked(whole, values)
        if len(terms) == 1:
            return self._noted("change the sign of each entry", whole, [], values)
        cells = list(map(self._cells, parts))
        sides: list[Expression] = [total(zip(signs, map(matrix, cells), strict=True))]
        if len(terms) * values.shape[1] <= MOST_SPELLED:
            sums = (
                total(zip(signs, (number(each[at]) for each in cells), strict=True)) for at in np.ndindex(values.shape)
            )
            sides.append(matrix(objects(sums, values.shape)))
        verb = "add" if "-" not in signs else "subtract" if signs == ["+", "-"] else "add and subtract"
        return self._noted(f"{verb} the entries in each place", whole, sides, values)

    def _alike(self, terms: list[Expression]) -> list[Array]:
        """Return terms of one shape. An identity, or a multiple of one, takes its size from the others."""
        multiples = list(map(self._identity_multiple, terms))
        found = [multiple or self.worked(term) for multiple, term in zip(multiples, terms, strict=True)]
        shapes = {each.values.shape for each, multiple in zip(found, multiples, strict=True) if not multiple}
        if len(shapes) != 1:
            raise NotByHand
        (shape,) = shapes
        if any(multiples) and len(set(shape)) != 1:
            raise NotByHand
        return [each.values if each.values.shape == shape else identity(shape[0]) * each.values for each in found]

    def _identity_multiple(self, term: Expression) -> Worked | None:
        *factors, last = term.factors if isinstance(term, Product) else [term]
        if last != Name("I") or "I" in self.origin.matrices:
            return None
        multiple = self.worked(Product((Number("1"), *factors)))
        if multiple.values.ndim:
            raise NotByHand
        return multiple

    def _product(self, left: Worked, right: Worked, whole: Expression | None = None) -> Worked:
        a, b = left.values, right.values
        whole = whole or Product((left.expression, right.expression))
        if not (a.ndim or b.ndim):
            return Worked(whole, _single(a.item() * b.item()))
        if not (a.ndim and b.ndim):
            factor, other = (b, a) if a.ndim else (a, b)
            scaled = Product((number(self._cells(factor).item()), matrix(self._cells(other))))
            return self._noted("multiply each entry by the number", whole, [scaled], other * factor)
        if a.shape[1] != len(b):
            raise NotByHand
        rows, columns = self._cells(a), self._cells(b).T
        sides: list[Expression] = [Product((matrix(rows), matrix(columns.T)))]
        if b.size <= MOST_SPELLED:
            sums = (_dot(row, column) for row in rows for column in columns)
            sides.append(matrix(objects(sums, (len(rows), len(columns)))))
        return self._noted("multiply each row of the first by each column of the second", whole, sides, a @ b)

    def _power(self, whole: Expression, base: Worked, exponent: Expression) -> Worked:
        values = base.values
        if values.ndim and exponent == Words("T"):
            return self._noted("write each row as a column", whole, [], values.T)
        if values.ndim and exponent == Words("H"):
            turned = objects(map(conjugated, values.T.flat), values.T.shape)
            return self._noted("write each row as a column, and conjugate it", whole, [], turned)
        if values.ndim and exponent == MINUS_ONE and len(set(values.shape)) == 1:
            if (inverted := inverse(values, self.limits)) is None:
                raise NotByHand
            return self._noted("take the inverse", whole, [], inverted)
        if not (isinstance(exponent, Number) and exponent.digits in map(str, range(1, MOST_OPERATIONS))):
            raise NotByHand
        power = base
        for k in range(2, int(exponent.digits) + 1):
            power = self._product(power, base, raised(base.expression, k))
        return power

    def _cells(self, values: Array) -> Array:
        """Return exact values as the display writes them, or as they are where it would round them."""
        if not is_readable(values):
            raise NotByHand
        shown = of_values(values, self.display)
        return shown.cells if shown.is_exact else values

    def _noted(self, rule: str, whole: Expression, sides: list[Expression], values: Array) -> Worked:
        chain = [each for side in (*sides, matrix(self._cells(values))) for each in ("=", side)]
        operation = Operation(rule, relation(whole, *chain))
        if operation not in self.operations:
            self.operations.append(operation)
        if len(self.operations) > MOST_OPERATIONS:
            raise NotByHand
        return Worked(whole, values)


def _dot(row: Array, column: Array) -> Expression:
    pairs = zip(map(number, row), map(number, column), strict=True)
    return total(("+", Product(pair, is_dotted=True)) for pair in pairs)
