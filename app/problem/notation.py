"""The one walk over an expression. It decides on brackets, dots and signs, and where a long line may wrap.

A notation only says how each piece looks.
"""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from app.problem.expression import (
    Aside,
    Call,
    Expression,
    Fenced,
    Matrix,
    Name,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Root,
    Row,
    Sign,
    Sum,
    Unit,
    Words,
)

INDEXED = re.compile(r"([^\W\d_]+)(?:(\d[\d_]*)|_(\w+))")


def stem_and_index(name: str) -> tuple[str, str]:
    """Split off what is lowered: x12 gives x and 12, x1_2 gives x and 1,2, and v_out gives v and out."""
    found = INDEXED.fullmatch(name)
    return (found[1], found[3] or found[2].replace("_", ",")) if found else (name, "")


def mantissa_and_exponent(digits: str) -> tuple[str, str]:
    """Split 1.5e-08 into 1.5 and -8. A plain decimal has no exponent, and a power of ten has no mantissa."""
    mantissa, _, exponent = digits.partition("e")
    return ("" if mantissa == "1" else mantissa, str(int(exponent))) if exponent else (digits, "")


def _leading(part: Expression) -> Expression:
    if isinstance(part, Product):
        return _leading(part.factors[0])
    return _leading(part.base) if isinstance(part, Power) else part


def _trailing(part: Expression) -> Expression:
    return _trailing(part.factors[-1]) if isinstance(part, Product) else part


def _is_word(part: Expression) -> bool:
    return isinstance(part, Name) and len(part.text) > 1 and part.text[:2].isalpha()


def _has_brackets(part: Expression) -> bool:
    return isinstance(part, Matrix) or (isinstance(part, Fenced) and part.fence == "()")


def _is_scientific(part: Expression) -> bool:
    return isinstance(part, Number) and "e" in part.digits


@dataclass(frozen=True)
class Notation(ABC):
    unit: str = "i"
    """The letter for the root of -1."""
    is_flat: ClassVar[bool] = False
    """All is on one line, so brackets must do the work of bars and raised type."""

    @abstractmethod
    def number(self, number: Number) -> str: ...

    @abstractmethod
    def name(self, text: str) -> str: ...

    @abstractmethod
    def words(self, text: str) -> str: ...

    @abstractmethod
    def sign(self, text: str) -> str: ...

    @abstractmethod
    def row(self, *pieces: str) -> str: ...

    @abstractmethod
    def fenced(self, inside: str, fence: str = "()") -> str: ...

    @abstractmethod
    def fraction(self, top: str, bottom: str) -> str: ...

    @abstractmethod
    def power(self, base: str, exponent: str) -> str: ...

    @abstractmethod
    def root(self, inside: str, degree: int) -> str: ...

    @abstractmethod
    def function(self, name: str) -> str: ...

    @abstractmethod
    def matrix(self, matrix: Matrix) -> str: ...

    @abstractmethod
    def aside(self, inside: str) -> str: ...

    def term_sign(self, text: str, is_first: bool) -> str:
        return self.sign(text)

    def after(self, factor: str, left: Expression, right: Expression) -> str:
        """Return the factor that starts with `right`, as it follows `left` with no dot between."""
        return factor

    def __call__(self, part: Expression) -> str:
        match part:
            case Number():
                return self.number(part)
            case Name(text):
                return self.name(text)
            case Unit():
                return self.name(self.unit)
            case Words(text):
                return self.words(text)
            case Sign(text):
                return self.function(text) if text.isalpha() else self.sign(text)
            case Sum(terms):
                return self.row(*self._terms(terms))
            case Product():
                return self.row(*self._factors(part))
            case Quotient(top, bottom):
                is_enclosed = self.is_flat and isinstance(top, Sum | Quotient)
                return self.fraction(self._bracketed(top, is_enclosed), self._held(bottom))
            case Power(base, exponent):
                is_enclosed = isinstance(base, Sum | Product | Quotient | Power | Root) or _is_scientific(base)
                return self.power(self._bracketed(base, is_enclosed), self._held(exponent))
            case Root(inside, degree):
                return self.root(self._held(inside), degree)
            case Call(function, argument):
                return self.row(self.function(function), self._bracketed(argument, not _has_brackets(argument)))
            case Fenced(inside, fence):
                return self.fenced(self(inside), fence)
            case Relation(first, rest):
                return self.row(self(first), *(each for sign, side in rest for each in (self.sign(sign), self(side))))
            case Matrix():
                return self.matrix(part)
            case Row(parts):
                return self.row(*map(self, parts))
            case Aside(inside):
                return self.aside(self(inside))

    def pieces(self, line: Expression) -> list[str]:
        """Return a line in the pieces between which it may wrap. A sign stays with what follows it."""
        match line:
            case Sum(terms):
                return self._terms(terms)
            case Product(factors) if any(isinstance(_leading(factor), Matrix) for factor in factors):
                return self._factors(line)
            case Relation(first, rest):
                found = self._chained([first, *(each for sign, side in rest for each in (Sign(sign), side))])
                return [self.row(*found[:2]), *found[2:]] if isinstance(first, Name | Power) else found
            case Row(parts):
                return self._chained(list(parts))
        return [self(line)]

    def _chained(self, parts: list[Expression]) -> list[str]:
        found: list[str] = []
        for before, part in zip([None, *parts], parts, strict=False):
            first, *rest = [self(part)] if isinstance(part, Row) else self.pieces(part)
            is_closing = isinstance(part, Sign) and part.text in ",;°%"
            if found and (is_closing or (isinstance(before, Sign) and before.text not in ",;")):
                first = self.row(found.pop(), first)
            found += [first, *rest]
        return found or [self.row()]

    def _bracketed(self, part: Expression, is_needed: bool) -> str:
        return self.fenced(self(part)) if is_needed else self(part)

    def _held(self, part: Expression) -> str:
        """Write what a bar or raised type holds together."""
        return self._bracketed(part, self.is_flat and isinstance(part, Sum | Product | Quotient))

    def _terms(self, terms: tuple[tuple[str, Expression], ...]) -> list[str]:
        found = []
        for k, (sign, term) in enumerate(terms):
            is_signed = k > 0 or sign != "+"
            body = self._bracketed(term, is_signed and isinstance(term, Sum))
            found.append(self.row(self.term_sign(sign, k == 0), body) if is_signed else body)
        return found or [self(Number("0"))]

    def _factors(self, product: Product) -> list[str]:
        first, *rest = product.factors
        found = [self._factor(first)]
        for before, factor in zip(product.factors, rest, strict=False):
            left, right = _trailing(before), _leading(factor)
            if product.is_dotted or self._run_together(left, right):
                found.append(self.row(self.sign("·"), self._factor(factor)))
            else:
                found.append(self.after(self._factor(factor), left, right))
        return found

    def _factor(self, part: Expression) -> str:
        return self._bracketed(part, isinstance(part, Sum) or (self.is_flat and isinstance(part, Quotient)))

    def _run_together(self, left: Expression, right: Expression) -> bool:
        """Tell whether two factors need a dot: before a number, or beside a name of several letters."""
        if isinstance(right, Number | Quotient) or _is_word(left):
            return True
        if self.is_flat and (isinstance(left, Root | Call) or (isinstance(left, Power) and isinstance(right, Unit))):
            return True
        return _is_word(right) and isinstance(left, Name | Unit | Power)
