"""Find a solve that is written with operators: a backslash, or an inverse times a matrix."""

import re

from app.reading.blocks import Block
from app.reading.former.scripts.evaluating.entrywise import PRODUCT_SIGNS, is_by_entries
from app.reading.former.scripts.evaluating.namespace import Evaluator, Inverse, Value
from app.reading.former.scripts.parsing.pieces import Held, Item, fault, solid, split, text_of
from app.reading.former.tokens import Token


def division(evaluation: Evaluator, operands: list[Item]) -> Value | None:
    """Read A\\b, inv(A)*b and A^-1*b, where nothing else is done to the result."""
    pieces = solid(operands)
    head = pieces[0]
    if len(pieces) > 2 and pieces[1].text in ("^", "**"):
        length = next((k for k in (3, 4) if re.fullmatch(r"[({]?-1[)}]?", text_of(pieces[2:k]))), 0)
        base = evaluation.looked_up(head) if length else None
        if isinstance(base, Block) and not is_by_entries(evaluation, pieces[1]):
            pieces[:length] = [head := Held(Inverse(base), head.start, pieces[length - 1].end)]
    sides = split(pieces, "\\")
    if isinstance(head, Held) and isinstance(head.value, Inverse):
        if len(pieces) == 1:
            return head.value
        if pieces[1].text == "*" and evaluation.dialect.star == "entries":
            doubt = "multiplies entry by entry in this language, but was read as the matrix product that solves."
            evaluation.source.ask("inverse", head.start, pieces[-1].end, doubt, {"solve": "Solve the system"}, "solve")
        sides = [[Held(head.value.block, head.start, head.end)], pieces[1 + (pieces[1].text in ("*", "@")) :]]
    if len(sides) == 1:
        return None
    signs = {item.text for item in sides[0][1:]} & {"+", "-"}
    if len(sides) > 2 or not all(sides) or signs or {item.text for item in sides[1][1:]} & {"+", "-", *PRODUCT_SIGNS}:
        raise fault(operands, "does more than solve. Write x = A\\b, with brackets around a calculation for A or b.")
    return evaluation.call("solve", Token("word", "\\", head.start, pieces[-1].end), sides)
