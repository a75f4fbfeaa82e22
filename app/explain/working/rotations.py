"""Each rotation as a textbook sets it out: f, g, r, c and s, its matrix, and the matrix that it leaves."""

import math
from collections.abc import Sequence

import numpy as np

from app.errors import Choice
from app.explain import digits
from app.explain.document import Block, Formulas, Offer, Paragraph, Stage, Text
from app.explain.formulas import matrix, number, relation
from app.explain.pictures.turn import turn
from app.numbers.formula import Formula
from app.options import Options, Order
from app.problem.expression import (
    Aside,
    Expression,
    Fenced,
    Mark,
    Name,
    Number,
    Power,
    Quotient,
    Root,
    Row,
    Sign,
    Sum,
    Words,
)
from app.solver.arrays import Array
from app.solver.by_hand.records import Step

DIGITS = 5
LONGEST_SURD = 26
"""Characters in an entry string."""
ORDERS: dict[Order, tuple[str, str]] = {
    "down": ("from the top down, each row against the pivot row", "Clear from the top down"),
    "up": ("from the bottom up, each row against the pivot row", "Clear from the bottom up"),
    "adjacent": ("from the bottom up, each row against the one above it", "Rotate neighbouring rows"),
}
"""How each order clears a column, and the label of its choice."""
CONVENTIONS = {
    "positive": ("r is taken positive", "Take r positive"),
    "lapack": ("r takes the sign of f, as in LAPACK", "Give r the sign of f"),
}


def order_in_use(options: Options, rows: int) -> list[Block]:
    """Say how the rotations were chosen, and offer the other ways. In two rows there is only one order."""
    signs = CONVENTIONS[options.convention][0]
    orders = [Choice(label, {"order": key}) for key, (_, label) in ORDERS.items() if key != options.order and rows > 2]
    conventions = [
        Choice(label, {"convention": key}) for key, (_, label) in CONVENTIONS.items() if key != options.convention
    ]
    sentence = f"Each column is cleared {ORDERS[options.order][0]}, and {signs}." if orders else f"Here {signs}."
    return [
        Paragraph(sentence),
        Paragraph("If your course does it another way, choose that:"),
        Offer(orders + conventions),
    ]


def exact_after(step: Step, longest: int = LONGEST_SURD) -> Array | None:
    """Return the matrix after a step in exact forms, if it has any that are short enough to read."""
    if not step.exact_matrix:
        return None
    exact = np.array(step.exact_matrix, object)
    return exact if all(len(str(value)) <= longest for value in exact.flat) else None


def entries_after(step: Step, is_exact: bool) -> Array:
    return np.array(step.exact_matrix, object) if is_exact else digits.decimals(step.matrix, DIGITS)


def rotation_stage(step: Step, place: str, is_exact: bool, captions: Sequence[Text], bar: int | None = None) -> Stage:
    """`place` reads as "2 of 3". The captions name the rotation's matrix and the matrix that it leaves."""
    rotation, after = step.rotation, entries_after(step, is_exact)
    p, q = rotation.p, rotation.q
    plane: dict[tuple[int, int], Mark] = {(i, j): "changed" for i in (p, q) for j in (p, q)}
    rows: dict[tuple[int, int], Mark] = {(i, j): "changed" for i in (p, q) for j in range(after.shape[1])}
    rows[q, step.column] = "zero"
    parts = [
        Formulas(_figures(step, is_exact), "The rotation"),
        Formulas([matrix(rotation_matrix(step, is_exact), marks=plane)], "The rotation matrix", caption=captions[0]),
        Formulas([matrix(after, bar, rows)], "The matrix afterwards", caption=captions[1]),
    ]
    picture = turn(rotation.f, rotation.g, rotation.r, step.angle is None)
    return Stage(f"Rotation {place}: rows {p + 1} and {q + 1}", parts, picture)


def rotation_matrix(step: Step, is_exact: bool, is_undone: bool = False) -> Array:
    """Return the identity, but for (c, s) and (-conj s, conj c) where the rows and columns p and q meet.

    Its conjugate transpose undoes it.
    """
    rotation = step.rotation
    whole = np.array(np.eye(len(step.matrix), dtype=int).astype(str), object)
    if step.exact and is_exact:
        block = np.array([[step.exact.c, step.exact.s], [-step.exact.s, step.exact.c]], object)
    else:
        doubles = np.array([[rotation.c, rotation.s], np.conj([-rotation.s, rotation.c])])
        block = digits.decimals(doubles.conj() if is_undone else doubles, DIGITS)
    whole[np.ix_([rotation.p, rotation.q], [rotation.p, rotation.q])] = block
    return whole.T if is_undone else whole


def _figures(step: Step, is_exact: bool) -> list[Expression]:
    """Return f, g, r, c, s and the angle. An r that is not real has no simple formula to show."""
    r, is_complex = step.rotation.r, step.angle is None

    def square(key: str) -> Expression:
        return Power(Fenced(Name(key), "||") if is_complex else Name(key), Number("2"))

    def over_r(key: str) -> Expression:
        return Quotient(Power(Name(key), Sign("∗")) if is_complex else Name(key), Name("r"))

    root = Root(Sum((("+", square("f")), ("+", square("g")))))
    definitions = {"r": Sum((("-", root),)) if r.real < 0 else root, "c": over_r("f"), "s": over_r("g")}
    lines = [_figure(step, key, None if r.imag else definitions.get(key), is_exact) for key in "fgrcs"]
    if step.angle is not None:
        degrees = number(digits.decimal(math.degrees(step.angle), 4))
        lines.append(relation(Name("φ"), "≈", Row((degrees, Words("°")))))
    return lines


def _figure(step: Step, key: str, definition: Expression | None, is_exact: bool) -> Expression:
    near = digits.written(getattr(step.rotation, key), DIGITS)
    value = getattr(step.exact, key) if is_exact else near
    line = relation(Name(key), *(["=", definition] if definition else []), "=" if is_exact else "≈", number(value))
    return Row((line, Aside(Row((Sign("≈"), number(near)))))) if isinstance(value, Formula) else line
