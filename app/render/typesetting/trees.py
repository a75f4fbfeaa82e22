"""Typeset the tree of a formula: in MathML, in LaTeX, or as plain text.

One walk decides on brackets, signs and the order of things. A notation only says how each piece looks. Beside the
grammar's nodes there are `relation`, whose text has one sign between each two parts, and `unit`, the root of -1.
A sum may have the sign ±.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from markupsafe import Markup

from app.limits import DEFAULT_LIMITS
from app.numbers.formula import Value, formula_text
from app.reading.values.grammar import Node, parse, plain_name
from app.render.typesetting import mathml
from app.render.typesetting.letters import latex_letter
from app.render.typesetting.mathml import tag

LATEX_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
LATEX_SIGNS = {"≠": r"\neq", "±": r"\pm", "≈": r"\approx", "·": r"\cdot", "°": r"^\circ", "%": r"\%", "∠": r"\angle"}
ROOTS = {"sqrt": "2", "cbrt": "3"} | {f"root{degree}": str(degree) for degree in range(1, 10)}


def node(kind: str, text: str, *parts: Node) -> Node:
    return Node(kind, text, parts, 0, 0)


def tree(value: Value) -> Node:
    return _minus_taken_in(_with_unit(parse(formula_text(value), DEFAULT_LIMITS)))


def _with_unit(part: Node) -> Node:
    """In a value, i is never a name."""
    kind = "unit" if (part.kind, part.text) == ("name", "i") else part.kind
    return node(kind, part.text, *map(_with_unit, part.parts))


def _minus_taken_in(whole: Node) -> Node:
    """Write -(a - b)/c as (b - a)/c."""
    is_outside = (whole.kind, whole.text) == ("sum", "-")
    quotient = whole.parts[0] if is_outside else whole
    if quotient.kind != "product" or quotient.text[1:] != "/":
        return whole
    top, bottom = quotient.parts
    if is_outside == ((top.kind, top.text) == ("sum", "-")):
        return whole
    top = _bare(top if is_outside else top.parts[0])
    if (top.kind, top.text) != ("sum", "+-"):
        return whole
    return node("product", quotient.text, node("group", "", node("sum", "+-", *top.parts[::-1])), bottom)


def _bare(part: Node) -> Node:
    return _bare(part.parts[0]) if part.kind == "group" else part


def _is_quotient(part: Node) -> bool:
    return part.kind == "product" and "/" in part.text


def _needs_dot(left: Node, right: Node) -> bool:
    """Tell whether two factors would run together: before a number, or beside a name of several letters."""
    while right.kind in ("power", "postfix", "product"):
        right = right.parts[0]
    is_word = any(each.kind == "name" and each.text[:2].isalpha() and len(each.text) > 1 for each in (left, right))
    return right.kind in ("number", "mixed") or (is_word and not left.text.isdigit())


@dataclass(frozen=True)
class Notation:
    number: Callable[[str], str]
    name: Callable[[str], str]
    sign: Callable[[str], str]
    row: Callable[..., str]
    bracketed: Callable[[str], str]
    fraction: Callable[[str, str], str]
    power: Callable[[str, str], str]
    root: Callable[[str, str], str]
    function: Callable[[str], str]
    unit: str = "i"
    is_flat: bool = False
    """All is on one line, so brackets must do the work of bars and raised type."""

    def __call__(self, part: Node) -> str:
        match part.kind:
            case "number":
                return self.number(part.text.lower().replace("d", "e"))
            case "name":
                return self.name(plain_name(part.text))
            case "unit":
                return self.unit
            case "group":
                return self.bracketed(self(part.parts[0]))
            case "relation":
                pairs = zip(part.text, part.parts[1:], strict=True)
                return self.row(self(part.parts[0]), *(each for s, p in pairs for each in (self.sign(s), self(p))))
            case "sum":
                return self._sum(part)
            case "product":
                return self._product(part)
            case "power":
                base, *tower = part.parts
                exponent = tower[0] if len(tower) == 1 else node("power", "+" + part.text[2:], *tower)
                exponent = node("sum", "-", exponent) if part.text[1] == "-" else exponent
                return self.power(self(base), self._enclosed(exponent))
            case "postfix":
                return self.row(self(part.parts[0]), self.sign(part.text))
            case "call" if part.text in ROOTS:
                return self.root(self._enclosed(part.parts[0]), ROOTS[part.text])
            case "call":
                return self.row(self.function(part.text), self.bracketed(self(_bare(part.parts[0]))))
        return self.name(part.text)

    def _enclosed(self, part: Node) -> str:
        """Write what a bar or raised type holds together."""
        part = _bare(part)
        return self.bracketed(self(part)) if self.is_flat and part.kind in ("sum", "product") else self(part)

    def _sum(self, total: Node) -> str:
        pieces = []
        for k, (sign, part) in enumerate(zip(total.text, total.parts, strict=True)):
            if k or sign != "+":
                pieces.append(self.sign(sign).strip() if self.is_flat and not k else self.sign(sign))
            is_enclosed = part.kind == "sum" and (k or sign != "+")
            pieces.append(self.bracketed(self(part)) if is_enclosed else self(part))
        return self.row(*pieces)

    def _product(self, product: Node) -> str:
        first, *rest = product.parts
        if first.kind == "sum" and first.text == "-":
            return self(node("sum", "-", node("product", product.text, first.parts[0], *rest)))
        if product.text[-1] == "/":
            top = first if len(rest) == 1 else node("product", product.text[:-1], *product.parts[:-1])
            return self.fraction(self(top if self.is_flat else _bare(top)), self._enclosed(rest[-1]))
        if (end := product.text.rfind("/") + 1) > 0:
            quotient = node("product", product.text[:end], *product.parts[:end])
            return self(node("product", "*" + product.text[end:], quotient, *product.parts[end:]))
        factors = [self._factor(first)]
        for left, operator, right in zip(product.parts, product.text[1:], rest, strict=False):
            last = left.parts[-1] if left.kind == "product" else left
            if operator == "∠" or _needs_dot(last, right) or (self.is_flat and last.kind == "call"):
                factors.append(self.sign("∠" if operator == "∠" else "·"))
            factors.append(self._factor(right))
        return self.row(*factors)

    def _factor(self, part: Node) -> str:
        is_enclosed = part.kind == "sum" or (self.is_flat and _is_quotient(part))
        return self.bracketed(self(part)) if is_enclosed else self(part)


def latex_name(name: str) -> str:
    if (plain := re.fullmatch(r"(\w)([0-9]*)", name)) and (letter := latex_letter(plain[1])):
        return letter + (f"_{{{plain[2]}}}" if plain[2] else "")
    safe = "".join(LATEX_ESCAPES.get(c, "\\" + c if c in "&%$#_{}" else c if c.isprintable() else " ") for c in name)
    return f"\\text{{{safe}}}"


def latex_number(text: str) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text)


MATHML = Notation(
    number=mathml.number,
    name=mathml.name,
    sign=mathml.sign,
    row=mathml.row,
    bracketed=mathml.bracketed,
    fraction=lambda top, bottom: tag("mfrac", top, bottom),
    power=lambda base, exponent: tag("msup", base, exponent),
    root=lambda inside, degree: tag("msqrt", inside) if degree == "2" else tag("mroot", inside, tag("mn", degree)),
    function=lambda name: tag("mi", name, kind="word"),
    unit=mathml.UNIT,
)
LATEX = Notation(
    number=latex_number,
    name=latex_name,
    sign=lambda sign: f" {LATEX_SIGNS.get(sign, sign)} ",
    row=lambda *pieces: re.sub(" +", " ", "".join(pieces)),
    bracketed=lambda inside: f"\\left({inside}\\right)",
    fraction=lambda top, bottom: f"\\frac{{{top}}}{{{bottom}}}",
    power=lambda base, exponent: (f"{{{base}}}" if base.endswith("}") and "^" in base else base) + f"^{{{exponent}}}",
    root=lambda inside, degree: "\\sqrt" + f"[{degree}]" * (degree != "2") + f"{{{inside}}}",
    function=lambda name: f"\\operatorname{{{name}}}",
)
PLAIN = Notation(
    number=str,
    name=str,
    sign=lambda sign: sign if sign in "·°%∠" else f" {sign} ",
    row=lambda *pieces: "".join(pieces),
    bracketed=lambda inside: f"({inside})",
    fraction=lambda top, bottom: f"{top}/{bottom}",
    power=lambda base, exponent: f"{base}^{exponent}",
    root=lambda inside, degree: f"√{inside}" if degree == "2" else f"{inside}^(1/{degree})",
    function=str,
    is_flat=True,
)


def formula(part: Node) -> Markup:
    """Return a tree in MathML."""
    return Markup(MATHML(part))


def pieces(part: Node) -> list[Markup]:
    """Return a tree as the pieces of a `Line`. A chain such as x = √2 ≈ 1.41 may wrap before its later signs."""
    if part.kind != "relation":
        return [formula(part)]
    later = zip(part.text[1:], part.parts[2:], strict=True)
    first = node("relation", part.text[0], *part.parts[:2])
    return [formula(first), *(mathml.row(mathml.sign(sign), formula(side)) for sign, side in later)]
