"""Typeset numbers, names and matrices in MathML Core. A user's text is escaped here, as it enters the markup."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup, escape

from app.explain.digits import Uncertain
from app.render.typesetting.plain import is_compound, shortened, signed

PART = re.compile(r"([-+]?)([\d.]*)(?:e\+?(-?\d+))?\*?(?:sqrt\((\d+)\))?(i?)(?:/(\d+))?")
"""One term of an entry string."""
UNIT = Markup('<mi class="unit">i</mi>')
"""The root of -1, marked so that a page can write it as j."""
Line = Markup | list[Markup]
"""A formula, or its pieces, between which the page may wrap it."""


def tag(name: str, *children: object, kind: str = "") -> Markup:
    opening = f'<{name} class="{kind}">' if kind else f"<{name}>"
    return Markup(f"{opening}{''.join(map(escape, children))}</{name}>")


def row(*children: object) -> Markup:
    return tag("mrow", *children)


def sign(text: str) -> Markup:
    return tag("mo", text.replace("-", "−"))


def bracketed(inside: str) -> Markup:
    """Chromium pads a bracket that may stretch, so only those around something tall may."""
    bracket = Markup("<mo>{}</mo>" if re.search("<m(frac|table)>", inside) else '<mo stretchy="false">{}</mo>')
    return row(bracket.format("("), inside, bracket.format(")"))


def number(value: object) -> Markup:
    """Typeset an entry string such as -2*sqrt(5)/5, 1.5e-8 or 1/2-3i/4."""
    pieces = []
    for term in filter(lambda match: match[0], PART.finditer(str(value))):
        negative, digits, exponent, radicand, unit, denominator = term.groups()
        top = [tag("mn", digits)] if digits and not (exponent and digits == "1") else []
        if exponent:
            top += [sign("×")] * len(top) + [
                tag("msup", tag("mn", "10"), tag("mn", str(int(exponent)).replace("-", "−")))
            ]
        top += [tag("msqrt", tag("mn", radicand))] if radicand else []
        body = (
            tag("mfrac", row(*top or [tag("mn", "1")]), tag("mn", denominator)) if denominator else Markup("").join(top)
        )
        pieces += [sign(negative) if negative else "", body, UNIT if unit else ""]
    return row(*pieces, tag("mtext", "\u00a0?", kind="aside") if isinstance(value, Uncertain) else "")


def phasor(magnitude: str, degrees: str) -> Markup:
    return row(number(magnitude), tag("mo", "∠", kind="angle"), number(degrees), tag("mtext", "°"))


def factor(value: object) -> Markup:
    """Typeset a number that multiplies or is subtracted, in brackets if it has a sign."""
    return bracketed(number(value)) if is_compound(value) or str(value)[0] == "-" else number(value)


def name(text: str) -> Markup:
    text = shortened(text, 40)
    if indexed := re.fullmatch(r"([^\W\d_]+)(?:(\d[\d_]*)|_(\w+))", text):
        index = tag("mn", indexed[2].replace("_", ",")) if indexed[2] else tag("mtext", indexed[3])
        return tag("msub", tag("mi", indexed[1]), index)
    return tag("mi" if text.isalpha() else "mtext", text)


def matrix(values: Any, bar: int | None = None, marks: Callable[[int, int], str] = lambda i, j: "") -> Markup:
    """Typeset a matrix or a column. The style sheet draws its brackets, which few fonts can stretch."""
    rows = []
    for i, line in enumerate(values):
        cells = [line] if isinstance(line, str) or not isinstance(line, Iterable) else line
        kinds = [" ".join(filter(None, ["bar" * (j == bar), marks(i, j)])) for j in range(len(list(cells)))]
        typeset = (cell if isinstance(cell, Markup) else number(cell) for cell in cells)
        rows.append(tag("mtr", *(tag("mtd", cell, kind=kind) for cell, kind in zip(typeset, kinds, strict=True))))
    return tag("mrow", tag("mtable", *rows), kind="matrix")


def summands(terms: Iterable[tuple[object, Markup | None]]) -> list[Markup]:
    """Typeset a sum of numbers times things, as a person writes it: 3 - x + 2y. Each term is a piece of a `Line`."""
    pieces: list[Markup] = []
    for operator, size, thing in signed(terms):
        piece = Markup('<mo form="infix">{}</mo>' if pieces else "<mo>{}</mo>" if operator else "").format(operator)
        if not thing:
            piece += number(size)
        else:
            piece += row(thing) if size == "1" else factor(size) + tag("mrow", thing, kind="after")
        pieces.append(piece)
    return pieces or [tag("mn", "0")]


def combination(terms: Iterable[tuple[object, Markup | None]]) -> Markup:
    return row(*summands(terms))


def turned(base: Markup, letter: str = "T") -> Markup:
    return tag("msup", base, tag("mtext", letter))
