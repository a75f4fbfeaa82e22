"""Typeset a matrix equation in MathML: as it was typed, rearranged, and as it is solved."""

import re

from markupsafe import Markup

from app.explain.digits import written
from app.numbers.rational import ONE, Gaussian, bits, to_double
from app.problem.matrix_equation import Factor, Known, MatrixEquation, Term
from app.render.typesetting.mathml import bracketed, combination, name, row, sign, tag, turned

TOKEN = re.compile(
    r"(?P<turn>\.?'|\.T\b|ᵀ|\^ *(?:[Tt]|[{(][Tt][})]))|\^ *(?P<power>\w|\{\w+\})"
    r"|(?P<number>[\d.]+)|(?P<name>[^\W\d][\d_]*)|\S"
)


def _coefficient(of: Factor) -> str:
    is_long = not of.is_rational or bits(of.near) > (120 if isinstance(of.value, Gaussian) else 60)
    return written(to_double(of.near), 6) if is_long else str(of.value)


def known(expression: Known, tight: bool = False) -> Markup:
    """Typeset an expression in the given matrices; with `tight`, as a factor."""
    match expression.op:
        case "matrix" | "identity":
            return name(expression.name or "I")
        case "product":
            return row(*(known(part, True) for part in expression.parts))
        case "sum":
            total = combination((_coefficient(by), known(part, by.value != ONE)) for by, part in expression.summands())
            return bracketed(total) if tight else total
    return turned(_as_base(expression.parts[0]), {"adjoint": "H", "inverse": "−1"}.get(expression.op, "T"))


def rearranged(equation: MatrixEquation) -> Markup:
    """Typeset the equation with the unknown's terms on the left."""

    def product(term: Term) -> Markup:
        unknown = turned(name(equation.unknown)) if term.transposed else name(equation.unknown)
        left, right = ("" if side.op == "identity" else known(side, True) for side in (term.left, term.right))
        return row(left, unknown, right)

    left = combination((_coefficient(term.factor), product(term)) for term in equation.terms)
    return row(left, sign("="), known(equation.constant))


def reduced(equation: MatrixEquation) -> Markup:
    """Typeset what is solved: two ordinary systems for one term, and else the Kronecker form."""
    unknown, constant = name(equation.unknown), known(equation.constant, True)
    if len(equation.terms) == 1:
        left, right = ("" if s.op == "identity" else turned(_as_base(s), "+") for s in equation.terms[0].sides())
        return row(turned(unknown) if equation.terms[0].transposed else unknown, sign("="), left, constant, right)

    def product(term: Term) -> Markup:
        pair = row(known(term.left, True), sign("⊗"), known(term.right.turned(), True))
        return row(bracketed(pair), tag("mi", "P")) if term.transposed else pair

    total = combination((_coefficient(term.factor), product(term)) for term in equation.terms)
    vec = tag("mi", "vec", kind="word")
    return row(bracketed(total), vec, unknown, sign("="), vec, constant)


def _as_base(expression: Known) -> Markup:
    return known(expression) if expression.op == "matrix" else bracketed(known(expression))


def typed(equation: MatrixEquation) -> Markup:
    """Typeset the equation as it was typed."""
    pieces: list[Markup] = []
    for token in TOKEN.finditer(equation.text):
        if token.lastgroup in ("turn", "power") and pieces:
            pieces.append(turned(pieces.pop(), (token["power"] or "T").strip("{}")))
        elif token[0] not in "*@":
            pieces.append(
                name(token[0]) if token["name"] else tag("mn", token[0]) if token["number"] else sign(token[0])
            )
    return row(*pieces)
