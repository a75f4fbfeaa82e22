"""Exact values with letters in them: quotients of polynomials in parameters, π and square roots.

A root is a letter with a known square. Before values meet, their radicands are split into numbers that share no
factor, so √6 + √2 is √2·√3 + √2. A polynomial of degree at most 1 in each such root is zero only if all its
coefficients are.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple, TypeAlias

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from app.errors import BadInput
from app.numbers.radicands import coprime_basis, nearest_multiples, root_of
from app.numbers.rational import (
    ONE,
    ZERO,
    Gaussian,
    Rational,
    conjugate,
    midpoint,
    parts,
    rational,
    to_double,
    working_precision,
)

Letter: TypeAlias = str | int
"""A name, or the number whose square root is meant."""
Polynomial: TypeAlias = fmpq_mpoly
PI = "π"
PRECISION = 2400
"""Bits of a ball. Terms as large as any double can cancel, and the rest is still known to below the least double."""
ZERO_BALL = arb(2) ** -1100
"""A ball around zero that is narrower than this is zero."""
ONLY_ROOTS = "Beside a parameter, other values must be fractions or square roots. Write π and the like as a decimal."


@dataclass(frozen=True)
class Ring:
    """The polynomials in some letters. Names come before roots."""

    letters: tuple[Letter, ...]

    @staticmethod
    def of(values: Iterable["Value"], more: Iterable[Letter] = ()) -> "Ring":
        letters = set(more).union(*map(letters_of, values))
        names = sorted(letter for letter in letters if isinstance(letter, str))
        radicands = frozenset(letter for letter in letters if isinstance(letter, int) and letter > 0)
        return Ring((*names, *[-1] * (-1 in letters), *coprime_basis(radicands)))

    @cached_property
    def context(self) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("v", max(1, len(self.letters))), "degrevlex")

    @cached_property
    def names(self) -> list[str]:
        return [letter for letter in self.letters if isinstance(letter, str)]

    @cached_property
    def relations(self) -> list[Polynomial]:
        return [self.context.gen(k) ** 2 - letter for k, letter in enumerate(self.letters) if isinstance(letter, int)]

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        return reduce(lambda rest, relation: rest % relation, self.relations, polynomial)

    def conjugates(self, polynomial: Polynomial) -> Polynomial:
        """Return a factor whose product with the polynomial has no roots in it."""
        factor = self.context.constant(1)
        for k in range(len(self.names), len(self.letters)):
            if polynomial.degrees()[k] > 0:
                other = polynomial.subs({k: 0}) * 2 - polynomial
                factor, polynomial = self.reduced(factor * other), self.reduced(polynomial * other)
        return factor

    def has_names(self, polynomial: Polynomial) -> bool:
        return any(degree > 0 for degree in polynomial.degrees()[: len(self.names)])

    def fraction(self, value: "Value") -> tuple[Polynomial, Polynomial]:
        """Return the numerator and the denominator of a value that is among those which the ring is `of`."""
        if isinstance(value, Formula):
            if all(letter in self.letters for letter in value.ring.letters):
                return self._moved(value.top, value.ring), self._moved(value.bottom, value.ring)
            images = list(map(self._image, value.ring.letters))
            return value.top.compose(*images, ctx=self.context), value.bottom.compose(*images, ctx=self.context)
        re, im = parts(value)
        top = self.context.constant(re)
        return top + self.context.gen(self.letters.index(-1)) * im if im else top, self.context.constant(1)

    def value(self, top: Polynomial, bottom: Polynomial | None = None) -> "Value":
        """Return a quotient in lowest terms, as a plain number if it is one."""
        top, bottom = self.reduced(top), self.context.constant(1) if bottom is None else self.reduced(bottom)
        if not bottom:
            raise ZeroDivisionError
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
            if not self.has_names(bottom):
                factor = self.conjugates(bottom)
                top, bottom = self.reduced(top * factor), self.reduced(bottom * factor)
        top, bottom = top / bottom.leading_coefficient(), bottom / bottom.leading_coefficient()
        degrees = map(max, top.degrees(), bottom.degrees())
        ring = Ring(tuple(letter for letter, degree in zip(self.letters, degrees, strict=False) if degree > 0))
        if ring.letters in ((), (-1,)):
            by_degree = {sum(powers): coefficient for powers, coefficient in top.terms()}
            return rational(by_degree.get(0, ZERO), by_degree.get(1, ZERO))
        return Formula(ring, ring._moved(top, self), ring._moved(bottom, self))

    def _image(self, letter: Letter) -> Polynomial:
        """Return a letter of another ring in the letters of this one, which may have split its radicand."""
        if letter in self.letters:
            return self.context.gen(self.letters.index(letter))
        rest, image = int(letter), self.context.constant(1)
        for k, radicand in enumerate(self.letters):
            while isinstance(radicand, int) and radicand > 0 and rest % radicand == 0:
                rest, image = rest // radicand, image * self.context.gen(k)
        assert rest == 1
        return self.reduced(image)

    def _moved(self, polynomial: Polynomial, old: "Ring") -> Polynomial:
        if old == self:
            return polynomial
        places = [old.letters.index(letter) if letter in old.letters else None for letter in self.letters]
        terms = {tuple(0 if k is None else powers[k] for k in places): c for powers, c in polynomial.terms()}
        return self.context.from_dict(terms)


@dataclass(frozen=True, eq=False)
class Formula:
    """top / bottom, which is not a rational number. Made by `Ring.value` and the functions below."""

    ring: Ring
    top: Polynomial
    bottom: Polynomial

    @property
    def parameters(self) -> list[str]:
        return [name for name in self.ring.names if name != PI]

    def __add__(self, other: "Value") -> "Value":
        ring, (a, b), (c, d) = self._with(other)
        return ring.value(a * d + c * b, b * d)

    def __mul__(self, other: "Value") -> "Value":
        ring, (a, b), (c, d) = self._with(other)
        return ring.value(a * c, b * d)

    def __truediv__(self, other: "Value") -> "Value":
        ring, (a, b), (c, d) = self._with(other)
        return ring.value(a * d, b * c)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rtruediv__(self, other: "Value") -> "Value":
        return self.ring.value(self.bottom, self.top) * other

    def __neg__(self) -> "Formula":
        return Formula(self.ring, -self.top, self.bottom)

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __rsub__(self, other: "Value") -> "Value":
        return -self + other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and not self - other

    def __hash__(self) -> int:
        return hash(tuple(self.ring.names))  # Equal values may split their radicands differently.

    def _with(self, other: "Value") -> tuple[Ring, tuple[Polynomial, Polynomial], tuple[Polynomial, Polynomial]]:
        ring = Ring.of([self, other])
        return ring, ring.fraction(self), ring.fraction(other)

    def at(self, values: Mapping[Letter, Any], number: Any = lambda coefficient: coefficient) -> Any:
        """Return the value with something else in the place of every letter. `number` converts the coefficients."""

        def worked_out(polynomial: Polynomial) -> Any:
            return sum(
                math.prod(
                    (values[letter] for letter, p in zip(self.ring.letters, powers, strict=True) for _ in range(p)),
                    start=number(c),
                )
                for powers, c in polynomial.terms()
            )

        return worked_out(self.top) / worked_out(self.bottom)

    def substituted(self, values: Mapping[str, "Value"]) -> "Value":
        """Return the value with some parameters given. Raises ZeroDivisionError where it has none."""
        given: dict[Letter, Value] = {each: _letter(each) for each in self.ring.letters}
        return self.at(given | dict(values.items()))  # type: ignore[no-any-return]

    def interval(self) -> acb:
        """Enclose a value that has no parameters, at FLINT's working precision."""
        return self.at({each: acb.pi() if each == PI else acb(each).sqrt() for each in self.ring.letters}, acb)  # type: ignore[no-any-return]

    def __str__(self) -> str:
        """Return a string such as -(k - 1)^2/(2*k) or (3*sqrt(6) - 1)/7. Polynomials in names are factored."""
        if lone := as_multiple_of_root(self):
            factor, radicand = lone
            times = "" if factor.p == 1 else "-" if factor.p == -1 else f"{factor.p}*"
            return f"{times}sqrt({radicand})" + f"/{factor.q}" * (factor.q != 1)
        (upper, above), (lower, below) = _factors(self.top, self.ring), _factors(self.bottom, self.ring)
        size = upper / lower
        if not self.ring.names and len(self.top) > 1:
            above, size = [f"({_sum(self.top * size.q, self.ring)})"], fmpq(1, size.q)
        top = [str(abs(size.p))] * (abs(size.p) != 1 or not above) + above
        bottom = [str(size.q)] * (size.q != 1) + below
        if not bottom and size == 1 and len(top) == 1 and top[0][0] + top[0][-1] == "()":
            return top[0][1:-1]
        if not bottom and size == -1 and len(top) == 1 and top[0][0] + top[0][-1] == "()":
            return _sum(self.top, self.ring)
        under = "/" + (f"({'*'.join(bottom)})" if len(bottom) > 1 else bottom[0]) if bottom else ""
        return "-" * (size < 0) + "*".join(top) + under

    __repr__ = __str__


Value: TypeAlias = Rational | Formula


def named(name: str) -> Formula:
    """Return a parameter, or π."""
    ring = Ring((name,))
    return Formula(ring, ring.context.gen(0), ring.context.constant(1))


def square_root(value: fmpq) -> Value:
    """Return the principal root."""
    if not value:
        return ZERO
    factor, radicand = root_of(abs(value))
    (root,) = multiples_of_root([factor], radicand)
    return root * Gaussian(ZERO, ONE) if value < 0 else root


def multiples_of_root(factors: Iterable[fmpq], radicand: fmpz) -> list[Value]:
    """Return each factor times √radicand, for a positive radicand that is 1 or is no square."""
    if radicand == 1:
        return list(factors)
    ring = Ring((int(radicand),))
    root, one = ring.context.gen(0), ring.context.constant(1)
    return [Formula(ring, root * factor, one) if factor else ZERO for factor in factors]


def as_multiple_of_root(value: Value) -> tuple[fmpq, fmpz] | None:
    """Return (factor, radicand) if the value is factor·√radicand and is real. A fraction's radicand is 1."""
    if not isinstance(value, Formula):
        re, im = parts(value)
        return None if im else (re, fmpz(1))
    if value.ring.names or -1 in value.ring.letters or len(value.top) > 1:
        return None
    return value.top.leading_coefficient(), math.prod(map(fmpz, value.ring.letters), start=fmpz(1))


def conjugated(value: Value) -> Value:
    """Return the complex conjugate. Parameters are taken as real."""
    if not isinstance(value, Formula):
        return conjugate(value)
    return value.at({each: -_letter(each) if each == -1 else _letter(each) for each in value.ring.letters})  # type: ignore[no-any-return]


def nearest(value: Value | acb) -> complex:
    """Return the nearest double; NaN for a value with parameters."""
    if isinstance(value, acb):
        return to_double(approximation(value))
    if not isinstance(value, Formula):
        return to_double(value)
    if value.parameters:
        return math.nan
    if lone := as_multiple_of_root(value):
        return nearest_multiples([lone[0]], lone[1])[0]
    return to_double(approximation(value))


def as_ball(value: Value | acb) -> acb:
    """Enclose a value at FLINT's working precision."""
    if isinstance(value, Formula):
        if value.parameters:
            raise BadInput(ONLY_ROOTS)
        return value.interval()
    return value if isinstance(value, acb) else acb(*map(arb, parts(value)))


def approximation(value: Value | acb, bits: int = 100) -> Rational:
    """Return a fraction that shares so many leading bits with each part of a narrow ball, or of a value."""
    if not isinstance(value, Formula | acb):
        return value
    precision = bits + 28
    while True:
        with working_precision(precision):
            ball = +value if isinstance(value, acb) else value.interval()
            both = ball.real, ball.imag
            is_last = precision > 2**16 or isinstance(value, acb)
            if is_last or all(part.is_zero() or part.rel_accuracy_bits() >= bits for part in both):
                return rational(*(ZERO if part.contains(0) else midpoint(part) for part in both))
        precision *= 4


def formula_text(value: Value) -> str:
    """Return any value as a formula's string, in which every product has its sign: (2 - 3*i)/4."""
    ring = Ring((-1,))
    return str(Formula(ring, *ring.fraction(value)) if isinstance(value, Gaussian) and value.im else value)


def letters_of(value: Value) -> tuple[Letter, ...]:
    if isinstance(value, Formula):
        return value.ring.letters
    return (-1,) if isinstance(value, Gaussian) and value.im else ()


def parameters_of(values: Iterable[Value]) -> list[str]:
    return sorted({name for value in values if isinstance(value, Formula) for name in value.parameters})


def primitive(polynomial: Polynomial) -> tuple[fmpq, Polynomial]:
    """Split off a number, to leave coprime integer coefficients and a positive first term, as in a*d - b*c."""
    coefficients = polynomial.coeffs()
    size = fmpq(reduce(fmpz.gcd, (c.p for c in coefficients), fmpz(0)), reduce(fmpz.lcm, (c.q for c in coefficients)))
    size = size if _in_order(polynomial)[0][1] > 0 else -size
    return size, polynomial / size


def _in_order(polynomial: Polynomial) -> list[tuple[tuple[int, ...], fmpq]]:
    """Return the terms by falling degree, and then by the alphabet."""
    return sorted(polynomial.terms(), key=lambda term: (sum(term[0]), term[0]), reverse=True)


def _letter(letter: Letter) -> Value:
    ring = Ring((letter,))
    return ring.value(ring.context.gen(0))


def named_factors(values: Iterable[Value], part: Literal["top", "bottom"]) -> list[Value]:
    """Return the different factors with a parameter in them, of the numerators or the denominators of some values."""
    found = (
        value.ring.value(factor)
        for value in values
        if isinstance(value, Formula)
        for factor, _ in factored(getattr(value, part), value.ring)[1]
        if value.ring.has_names(factor)
    )
    return list(dict.fromkeys(found))


def factored(polynomial: Polynomial, ring: Ring) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """Return a number, and the other factors with their powers. Those that are roots alone come first, as one."""
    size, rest = primitive(polynomial)
    every = rest.factor()[1] if ring.has_names(rest) else []
    found = [(primitive(factor)[1], count) for factor, count in every if ring.has_names(factor)]
    found.sort(key=lambda pair: (len(pair[0]), pair[0].total_degree(), str(pair[0])))
    roots = rest / math.prod(factor**count for factor, count in found)
    return size, [(roots, 1)] * (not roots.is_one()) + found


class Monomial(NamedTuple):
    """coefficient · √radicand · each name to its power. A negative radicand holds the imaginary unit."""

    coefficient: fmpq
    radicand: int
    names: list[tuple[str, int]]


def monomials(polynomial: Polynomial, ring: Ring) -> list[Monomial]:
    """Return the terms as they are written: by falling degree, but a positive one first if there are two.

    A number has its real part before its imaginary part, whatever their signs.
    """
    found = []
    for powers, coefficient in _in_order(polynomial):
        used = [(letter, int(power)) for letter, power in zip(ring.letters, powers, strict=True) if power]
        radicand = math.prod(letter for letter, _ in used if isinstance(letter, int))
        found.append(Monomial(coefficient, radicand, [(name, k) for name, k in used if isinstance(name, str)]))
    if len(found) == 2:
        found.sort(key=lambda term: term.coefficient < 0)
    return found if ring.has_names(polynomial) else sorted(found, key=lambda term: term.radicand < 0)


def _factors(polynomial: Polynomial, ring: Ring) -> tuple[fmpq, list[str]]:
    size, found = factored(polynomial, ring)
    texts = (_sum(each, ring) if len(each) == 1 else f"({_sum(each, ring)})" for each, _ in found)
    return size, [text + f"^{count}" * (count > 1) for text, (_, count) in zip(texts, found, strict=True)]


def _sum(polynomial: Polynomial, ring: Ring) -> str:
    """Write a polynomial with integer coefficients."""
    terms = []
    for coefficient, radicand, names in monomials(polynomial, ring):
        factors = [f"sqrt({fmpz(abs(radicand))})"] * (abs(radicand) > 1) + ["i"] * (radicand < 0)
        factors += [name + f"^{power}" * (power > 1) for name, power in names]
        size = [str(abs(coefficient))] * (abs(coefficient) != 1 or not factors)
        terms.append(("- " if coefficient < 0 else "+ ") + "*".join(size + factors))
    text = " ".join(terms)
    return text[2:] if text[0] == "+" else "-" + text[2:]
