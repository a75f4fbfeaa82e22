"""Write a formula anew, with a name for each matrix in it: as text, or as a tree that is shown."""

from collections.abc import Callable

from flint import acb

from app.numbers.formula import formula_text
from app.problem.entries import Entries
from app.problem.expression import Expression, Name, Number, Power, Product, Quotient, Sum, Words
from app.problem.task import Origin
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.script.script import Script
from app.reading.text.tree import Node
from app.reading.values import scalars

OPERATORS = ("sum", "product", "power", "postfix", "group", "relation")
MARKS = {"ᵀ": "^T", "ᴴ": "^H"}
LONGEST_SHOWN = 200


def _naming(script: Script, evaluator: Evaluator, matrices: dict[str, Entries]) -> Callable[[Node, Affine], str]:
    def named(node: Node, value: Affine) -> str:
        free = (name for name in "ABCDEFGKLMN" if name not in matrices and name not in script.defined)
        name = node.text if node.kind == "name" else next(free, f"M{len(matrices)}")
        entries = evaluator.entries(value, node)
        matrices[name] = entries if value.shape else entries.select(lambda values: values.reshape(()))
        return name

    return named


def written(equation: Node, evaluator: Evaluator, script: Script, unknown: str) -> tuple[str, dict[str, Entries]]:
    """Return an equation as a text that reads back to it beside the matrices, and those."""
    matrices: dict[str, Entries] = {unknown: None}  # type: ignore[dict-item]
    named = _naming(script, evaluator, matrices)

    def text(node: Node) -> str:
        is_identity = node.kind == "name" and node.text[0] == "I" and not evaluator.is_defined(node.text)
        is_open = is_identity or unknown in node.names()
        if node.kind == "number" or (node.kind == "name" and is_open):
            return node.text
        is_elementwise = bool(set(node.text) & set("⊙⊘\\.")) or script.dialect.star != "matrix"
        if not is_open and (node.kind not in OPERATORS or (is_elementwise and node.kind != "group")):
            return named(node, value) if (value := evaluator.value(node)).shape else _number(value.cells)
        parts = list(map(text, node.parts))
        if node.kind in ("sum", "product", "relation"):
            signs = "=" * len(parts) if node.kind == "relation" else node.text
            return "-" * (signs[0] == "-") + parts[0] + "".join(map(_after, signs[1:], parts[1:]))
        if node.kind == "group":
            return f"({parts[0]})"
        base = parts[0] if node.parts[0].kind not in ("sum", "product") else f"({parts[0]})"
        is_adjoint = node.text == "'" and script.source.questions.settled("prime_in_equation") == "conjugate"
        mark = "^H" if is_adjoint else MARKS.get(node.text, node.text)
        return base + (mark if node.kind == "postfix" else "^" + parts[1])

    found = text(equation)
    del matrices[unknown]
    return found, matrices


def _number(value: scalars.Scalar) -> str:
    text = formula_text(scalars.middle(value) if isinstance(value, acb) else value)
    return text if text.isalnum() else f"({text if len(text) < LONGEST_SHOWN else scalars.nearest_double(value, 0, 0)})"


def _after(sign: str, part: str) -> str:
    """Write a term or a factor with the sign before it. A product needs one only before a number."""
    if sign not in "*@ ":
        return f" {sign} {part}"
    return f" * {part}" if part[0].isdigit() or part[0] == "-" else f" {part}"


class _OnlyAsTyped(Exception):
    """The formula has something that the working does not show."""


def origin_of(formula: Node, evaluator: Evaluator, script: Script, is_number: bool = False) -> Origin:
    matrices: dict[str, Entries] = {}
    named = _naming(script, evaluator, matrices)

    def shown(node: Node) -> Expression:
        is_plain = script.dialect.star == "matrix" or node.text in ("inv", "pow") or set(node.text[1:]) == {"@"}
        if node.kind == "number":
            return Number(node.text.lower())
        if node.kind in ("matrix", "table") or (node.kind == "name" and evaluator.is_defined(node.text)):
            return Name(named(node, evaluator.value(node)))
        if node.kind in ("name", "group"):
            return shown(node.parts[0]) if node.parts else Name(node.text)
        if node.kind == "sum":
            return Sum(tuple(zip(node.text, map(shown, node.parts), strict=True)))
        if node.kind == "product" and node.text == "*/":
            return Quotient(*map(shown, node.parts))
        if node.kind == "product" and is_plain and set(node.text) <= set("*@ "):
            return Product(tuple(map(shown, node.parts)))
        if node.kind == "power" and is_plain and node.text != ".^":
            return Power(*map(shown, node.parts))
        if node.text == "ᵀ" or (node.text == "'" and script.source.questions.settled("prime") != "conjugate"):
            return Power(shown(node.parts[0]), Words("T"))
        raise _OnlyAsTyped

    try:
        return Origin(shown(formula), matrices, is_number)
    except _OnlyAsTyped:
        typed = " ".join(script.source.text[formula.start : formula.end].split())
        is_legible = len(typed) < LONGEST_SHOWN and "\\" not in typed
        return Origin(Words(typed if is_legible else "the expression"), {}, is_number)
