"""Products, quotients and powers that go entry by entry: MATLAB's .*, and * in NumPy, R and Mathematica."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import fmpq

from app.reading.blocks import Block
from app.reading.former.matrices import arrays
from app.reading.former.matrices.expressions import HIGHEST_POWER
from app.reading.former.scripts.evaluating.namespace import Evaluator
from app.reading.former.scripts.parsing.pieces import Group, Held, Item, fault, flattened, solid, text_of

PRODUCT_SIGNS = ("*", "/", "@", ".*", "./", "\\")
POWER_SIGNS = ("^", "**", ".^")
BY_ENTRIES = {"*": np.multiply, "/": np.divide, "^": np.power}


def is_by_entries(evaluation: Evaluator, sign: Item) -> bool:
    if sign.text[0] == "." or evaluation.dialect.star == "matrix" or sign.text not in ("*", "/", *POWER_SIGNS):
        return sign.text in (".*", "./", ".^")
    if sign.text == "^" and evaluation.dialect.first_index == 0:
        return False  # No power in these languages, so it is written mathematics.
    if evaluation.dialect.star == "entries":
        return True
    readings = {"matrix": "As matrices", "entries": "Entry by entry"}
    doubt = "multiplies a matrix type as matrices, but a NumPy array entry by entry. Choose, or write @."
    return evaluation.source.ask("star", sign.start, sign.end, doubt, readings, "matrix") == "entries"


def entry_by_entry(evaluation: Evaluator, operands: list[Item]) -> list[Item]:
    """Work out the powers, and then the products, that go entry by entry. The grammar does the rest."""
    pieces = [_worked_out(evaluation, before, item) for before, item in pairwise([operands[0], *operands])]
    for signs, stops in ((POWER_SIGNS, ("+", "-", *PRODUCT_SIGNS)), (("*", "/", ".*", "./"), ("+", "-"))):
        at = 0
        while (at := at + 1) < len(pieces) - 1:
            if pieces[at].text not in signs or (pieces[at].text[0] != "." and evaluation.dialect.star == "matrix"):
                continue
            first, last = _reach(pieces, at, -1, stops), _reach(pieces, at, 1, ("+", "-", *PRODUCT_SIGNS))
            if held := _combined(evaluation, pieces[first:at], pieces[at], pieces[at + 1 : last + 1]):
                pieces[first : last + 1], at = [held], first
    return pieces


def _worked_out(evaluation: Evaluator, before: Item, item: Item) -> Item:
    """Hold the value of a bracket that has a matrix in it, so that it is worked out only once."""
    if not isinstance(item, Group) or before.text in POWER_SIGNS or before.text == "_":
        return item
    has_matrix = any(isinstance(each, Held) or each.text in evaluation.blocks for each in flattened(item.items))
    return Held(evaluation.value(item.items), item.start, item.end) if has_matrix else item


def _combined(evaluation: Evaluator, before: list[Item], sign: Item, after: list[Item]) -> Held | None:
    if text_of(after).strip() in ("T", "H", "{T}"):
        return None
    operator, whole = sign.text.replace("**", "^")[-1], [*before, *after]
    is_left, is_right = (isinstance(evaluation.value(side), Block) for side in (before, after))
    if not (is_right and (is_left or operator != "*")) and not (is_left and operator == "^"):
        return None
    if not is_by_entries(evaluation, sign):
        return None
    left, right = evaluation.entries(before), evaluation.entries(after)
    if is_left and is_right and left.shape != right.shape:
        raise fault(whole, "goes entry by entry, but the two shapes differ. For a matrix product, write @.")
    if operator == "^":
        if is_right or not 0 <= (count := evaluation.integer(after)) <= HIGHEST_POWER:
            raise fault(whole, f"raises each entry to a power other than 0 to {HIGHEST_POWER}. Write them out.")
        result = arrays.combined(lambda base, _: _power(base, count), left, right, evaluation.source.limits, count)
    elif operator == "/" and not right.dense.all():
        raise fault(whole, "divides by zero. Check the denominator.")
    else:
        result = arrays.combined(BY_ENTRIES[operator], left, right, evaluation.source.limits)
    return Held(Block(result), whole[0].start, whole[-1].end)


def _power(base: np.ndarray, count: int) -> np.ndarray:
    result = np.full(base.shape, fmpq(1), object)
    for _ in range(count):
        result = result * base
    return result


def _reach(pieces: list[Item], at: int, step: int, stops: Sequence[str]) -> int:
    """Return the index of the far end of the operand beside an operator. A sign just after it belongs to that."""
    has_operand = False
    while 0 <= at + step < len(pieces) and not (pieces[at + step].text in stops and (has_operand or step < 0)):
        is_operator = pieces[at + step].text in ("+", "-", *POWER_SIGNS)
        has_operand = not is_operator and (has_operand or pieces[at + step].kind != "space")
        at += step
    if (
        step < 0
        and "*" not in stops
        and any(each.text in PRODUCT_SIGNS for each in solid(pieces[: at - 1])[-1:] * bool(at))
    ):
        return _reach(pieces, at - 1, step, stops)  # The sign of a factor, as in A @ -B * C.
    return at
