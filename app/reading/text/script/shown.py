"""Write a formula anew, with a name for each matrix in it: as text, or as a tree that is shown."""

from collections.abc import Callable

from flint import acb

from app.numbers.formula import formula_text
from app.problem.entries import Entries
from app.problem.expression import Expression, Name, Number, Power, Product, Quotient, Sum, Words
from app.problem.task import Origin
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.evaluator import Evaluator
from app.reading.text.script.steps import Script
from app.reading.text.tree import Node
from app.reading.values import scalars

OPERATORS = ("sum", "product", "power", "postfix", "group", "relation")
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
        is_open = unknown in node.names() or (
            node.kind == "name" and not evaluator.is_defined(node.text) and node.text[0] == "I"
        )
        if node.kind in ("name", "number") and (is_open or node.kind == "number"):
            return node.text
        is_elementwise = bool(set(node.text) & set("⊙⊘\\.")) or script.dialect.star != "matrix"
        if not is_open and (node.kind not in OPERATORS or (is_elementwise and node.kind != "group")):
            if (value := evaluator.value(node)).shape:
                return named(node, value)
            number = formula_text(scalars.middle(value.cells) if isinstance(value.cells, acb) else value.cells)
            return (
                number
                if number.isalnum()
                else f"({number if len(number) < 200 else scalars.nearest_double(value.cells, 0, 0)})"
            )
        parts = list(map(text, node.parts))
        if node.kind in ("sum", "product", "relation"):
            signs = "=" * len(parts) if node.kind == "relation" else node.text
            pairs = [
                (
                    " "
                    if sign in "*@ " and not part[0].isdigit() and part[0] != "-"
                    else f" {sign.strip().replace('@', '*') or '*'} "
                )
                + part
                for sign, part in zip(signs[1:], parts[1:], strict=True)
            ]
            return "-" * (signs[0] == "-") + parts[0] + "".join(pairs)
        if node.kind == "group":
            return f"({parts[0]})"
        base = parts[0] if node.parts[0].kind not in ("sum", "product") else f"({parts[0]})"
        is_adjoint = node.text == "'" and script.source.questions.settled("prime_in_equation") == "conjugate"
        return base + (
            {"ᵀ": "^T", "ᴴ": "^H"}.get("ᴴ" if is_adjoint else node.text, node.text)
            if node.kind == "postfix"
            else "^" + parts[1]
        )

    found = text(equation)
    del matrices[unknown]
    return found, matrices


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
        return Origin(
            Words(typed if len(typed) < LONGEST_SHOWN and "\\" not in typed else "the expression"), {}, is_number
        )
