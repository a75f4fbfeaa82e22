"""Build the expressions that an explanation shows: of numbers, matrices, sums and matrix equations."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from app.explain.digits import Uncertain, written
from app.numbers.formula import Formula, Polynomial, Ring, factored, monomials, primitive
from app.numbers.rational import Gaussian, bits, to_double
from app.problem.expression import (
    Expression,
    Fenced,
    Mark,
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
from app.problem.matrix_equation import Factor, Known, MatrixEquation, Term

ZERO, ONE = Number("0"), Number("1")
PART = re.compile(r"([-+]?)(inf|nan|[\d.]*(?:e[-+]?\d+)?)(i?)(?:/(\d+))?")
"""The real or the imaginary part of a written number."""
TYPED_TOKEN = re.compile(
    r"(?P<turn>\.?'|\.T\b|ᵀ|\^ *(?:[Tt]|[{(][Tt][})]))|\^ *(?P<power>\w|\{\w+\})"
    r"|(?P<number>[\d.]+)|(?P<name>[^\W\d][\d_]*)|\S"
)
Signed = tuple[str, Expression]


def number(value: object) -> Expression:
    """Return an exact value, or a written one such as -1.5e-8 or 1/2-3i/4. An expression stays as it is."""
    if isinstance(value, Expression):
        return value
    if isinstance(value, Formula):
        return _formula(value)
    return _written(str(value), isinstance(value, Uncertain))


@lru_cache(maxsize=2048)
def _written(text: str, is_uncertain: bool) -> Expression:
    """Most entries of a step's matrices are those of the step before."""
    parts = [part for part in PART.finditer(text) if part[0]]
    if "".join(part[0] for part in parts) != text:
        raise ValueError(f"{text!r} is not a written number.")
    return total(_part(part, is_uncertain and part is parts[-1]) for part in parts)


def _part(part: re.Match[str], is_uncertain: bool) -> Signed:
    sign, digits, unit, denominator = part.groups()
    size: Expression = Number(digits or "1", is_uncertain)
    size = Quotient(size, Number(denominator)) if denominator else size
    return sign or "+", product(size, Unit()) if unit else size


def total(terms: Iterable[Signed]) -> Expression:
    """Return the sum of terms that each have a sign."""
    found = tuple(terms)
    return ZERO if not found else found[0][1] if len(found) == 1 and found[0][0] == "+" else Sum(found)


def product(*factors: Expression) -> Expression:
    """Return the product, without its factors of 1."""
    kept = tuple(factor for factor in factors if factor != ONE)
    return Product(kept) if len(kept) > 1 else kept[0] if kept else ONE


def signed(value: object) -> Signed:
    """Return the sign and the size of a number. One of several terms, such as -1 + 2i, counts as positive."""
    whole = number(value)
    return whole.terms[0] if isinstance(whole, Sum) and len(whole.terms) == 1 else ("+", whole)


def combination(terms: Iterable[tuple[object, Expression | None]]) -> Expression:
    """Return a sum of numbers times things, as a person writes it: 3 - x + 2y."""
    found: list[Signed] = []
    for value, thing in terms:
        sign, size = signed(value)
        if thing is None and sign == "+" and isinstance(size, Sum):
            found += size.terms
        elif size != ZERO:
            found.append((sign, size if thing is None else thing if size == ONE else Product((size, thing))))
    return total(found)


def matrix(values: Any, bar: int | None = None, marks: Mapping[tuple[int, int], Mark] | None = None) -> Matrix:
    """Return a matrix of what `number` takes. A flat array is a column."""
    rows = (line if isinstance(line, Iterable) and not isinstance(line, str) else [line] for line in values)
    return Matrix(tuple(tuple(map(number, row)) for row in rows), bar, marks or {})


def relation(first: object, *rest: Any) -> Relation:
    """Return a chain whose sides and signs take turns: relation(x, "=", root, "≈", "1.41")."""
    return Relation(number(first), tuple(zip(rest[::2], map(number, rest[1::2]), strict=True)))


def raised(base: Expression, exponent: int) -> Expression:
    return base if exponent == 1 else Power(base, number(exponent))


def transposed(base: Expression) -> Expression:
    return Power(base, Words("T"))


def inverted(base: Expression) -> Expression:
    return raised(base, -1)


def phasor(magnitude: str, degrees: str) -> Expression:
    return Row((number(magnitude), Sign("∠"), number(degrees), Sign("°")))


def _formula(value: Formula) -> Expression:
    """Return a value such as -(k - 1)²/(2k) or (3√6 - 1)/7. Polynomials in names are factored."""
    ring = value.ring
    (upper, above), (lower, below) = _factored(value.top, ring), _factored(value.bottom, ring)
    size = upper / lower
    if not ring.names and len(value.top) > 1:
        return _over(_polynomial(value.top * size.q, ring), number(size.q))
    top, bottom = product(number(abs(size.p)), *above), product(number(size.q), *below)
    if size < 0 and isinstance(top, Sum) and (bottom == ONE or [sign for sign, _ in top.terms] == ["+", "-"]):
        return _over(_polynomial(-primitive(value.top)[1], ring), bottom)
    return total([("-" if size < 0 else "+", _over(top, bottom))])


def _over(top: Expression, bottom: Expression) -> Expression:
    return top if bottom == ONE else Quotient(top, bottom)


def _factored(whole: Polynomial, ring: Ring) -> tuple[Any, list[Expression]]:
    size, factors = factored(whole, ring)
    return size, [raised(_polynomial(factor, ring), count) for factor, count in factors]


def _polynomial(whole: Polynomial, ring: Ring) -> Expression:
    terms: list[Signed] = []
    for coefficient, radicand, names in monomials(whole, ring):
        root, unit = Root(number(abs(radicand))) if abs(radicand) > 1 else ONE, Unit() if radicand < 0 else ONE
        powers = (raised(Name(name), power) for name, power in names)
        terms.append(("-" if coefficient < 0 else "+", product(number(abs(coefficient)), root, unit, *powers)))
    return total(terms)


def _coefficient(factor: Factor) -> object:
    is_long = not factor.is_rational or bits(factor.near) > (120 if isinstance(factor.value, Gaussian) else 60)
    return written(to_double(factor.near), 6) if is_long else factor.value


def _matrix_product(*factors: Expression) -> Expression:
    """A multiple of a matrix keeps its brackets after another factor: A(2B)."""

    def is_multiple(part: Expression) -> bool:
        return isinstance(part, Product) and isinstance(part.factors[0], Number | Quotient)

    first, *rest = [factor for factor in factors if factor != ONE] or [ONE]
    return product(first, *(Fenced(factor) if is_multiple(factor) else factor for factor in rest))


def known(expression: Known) -> Expression:
    """Return an expression in the given matrices."""
    parts = list(map(known, expression.parts))
    match expression.op:
        case "matrix" | "identity":
            return Name(expression.name or "I")
        case "product":
            return _matrix_product(*parts)
        case "sum":
            return combination(zip(map(_coefficient, expression.factors), parts, strict=True))
        case "inverse":
            return inverted(parts[0])
    return Power(parts[0], Words("H" if expression.op == "adjoint" else "T"))


def _unknown(equation: MatrixEquation, term: Term) -> Expression:
    return transposed(Name(equation.unknown)) if term.transposed else Name(equation.unknown)


def rearranged(equation: MatrixEquation) -> Expression:
    """Return the equation with the unknown's terms on the left."""

    def sandwich(term: Term) -> Expression:
        left, right = (ONE if side.op == "identity" else known(side) for side in (term.left, term.right))
        return _matrix_product(left, _unknown(equation, term), right)

    terms = combination((_coefficient(term.factor), sandwich(term)) for term in equation.terms)
    return relation(terms, "=", known(equation.constant))


def reduced(equation: MatrixEquation) -> Expression:
    """Return what is solved: two ordinary systems for one term, and else the Kronecker form."""
    constant = known(equation.constant)
    if len(equation.terms) == 1:
        term = equation.terms[0]
        left, right = (ONE if side.op == "identity" else Power(known(side), Words("+")) for side in term.sides())
        return relation(_unknown(equation, term), "=", _matrix_product(left, constant, right))

    def tight(part: Expression) -> Expression:
        return Fenced(part) if isinstance(part, Sum) else part

    def kronecker(term: Term) -> Expression:
        pair = Row((tight(known(term.left)), Sign("⊗"), tight(known(term.right.turned()))))
        return product(Fenced(pair), Name("P")) if term.transposed else pair

    operator = Fenced(combination((_coefficient(term.factor), kronecker(term)) for term in equation.terms))
    return relation(Row((operator, Sign("vec"), Name(equation.unknown))), "=", Row((Sign("vec"), tight(constant))))


def typed(equation: MatrixEquation) -> Expression:
    """Return the equation as it was typed."""
    parts: list[Expression] = []
    for token in TYPED_TOKEN.finditer(equation.text):
        if token.lastgroup in ("turn", "power") and parts:
            parts.append(Power(parts.pop(), Words((token["power"] or "T").strip("{}"))))
        elif token[0] not in "*@":
            parts.append((Name if token["name"] else Number if token["number"] else Sign)(token[0]))
    return Row(tuple(parts))
