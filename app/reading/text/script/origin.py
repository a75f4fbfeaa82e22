"""The expression that a matrix is the value of, as it is shown."""

from app.problem.entries import Entries
from app.problem.expression import Expression, Name, Number, Power, Product, Sum, Words
from app.problem.task import Origin
from app.reading.text.evaluate import Affine
from app.reading.text.script.definitions import Script
from app.reading.text.script.steps import PIECE, is_literal
from app.reading.text.tree import Node

LONGEST_SHOWN = 200


class _OnlyAsTyped(Exception):
    """The expression has something that the working does not show."""


def origin_of(script: Script, node: Node, index: int, value: Affine) -> Origin:
    matrices: dict[str, Entries] = {}
    evaluator = script.evaluator(index, [])

    def named(name: str, at: Node) -> Expression:
        found = script.printed(at) or evaluator.value(at)
        entries = evaluator.entries(at, found)
        matrices[name] = entries.select(lambda values: values.reshape(())) if found.is_number else entries
        return Name(name)

    def shown(node: Node) -> Expression:
        if node.kind == "number":
            return Number(node.text)
        if is_literal(node) and node.kind not in ("postfix", "group"):
            free = (name for name in "ABCDEFGH" if name not in matrices and name not in script.versions)
            return named(next(free, f"M{len(matrices)}"), node)
        if node.kind == "name" and script.setter(node.text, index):
            return named(node.text, node)
        if node.kind == "name" and len(pieces := PIECE.findall(node.text)) > 1:
            return Product(tuple(shown(node._replace(text=piece)) for piece in pieces))
        if node.kind == "group":
            return shown(node.parts[0])
        if node.kind == "sum":
            return Sum(tuple(zip(node.text, map(shown, node.parts), strict=True)))
        is_plain = script.dialect.star == "matrix"
        if node.kind == "product" and set(node.text[1:]) <= set("@ *" if is_plain else "@"):
            return Product(tuple(map(shown, node.parts)))
        is_single = len(node.parts) > 0 and (node.parts[0].kind != "name" or script.setter(node.parts[0].text, index))
        if node.kind == "power" and node.text == "^" and is_plain and is_single and len(node.parts) == 2:
            return Power(shown(node.parts[0]), shown(node.parts[1]))
        if node.kind == "postfix" and node.text == "ᵀ" and is_single:
            return Power(shown(node.parts[0]), Words("T"))
        raise _OnlyAsTyped

    try:
        return Origin(shown(node), matrices, value.is_number)
    except _OnlyAsTyped:
        typed = " ".join(script.source.text[node.start : node.end].split())
        return Origin(Words(typed if len(typed) < LONGEST_SHOWN else "the expression"), {}, value.is_number)
