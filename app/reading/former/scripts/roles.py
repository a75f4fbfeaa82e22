"""Find which matrices are A and b in a script that does not say what to solve."""

import re
from itertools import permutations

import numpy as np

from app.errors import BadInput
from app.reading.blocks import Block
from app.reading.source import Source

SIDES = ("b", "rhs")
GUESS = re.compile(r"[xX]_?(?:0|o|old|new|init|guess|true|exact)?|guess|initial\w*")
"""A first guess of an iteration, or the answer, is no part of the system."""
MOST_NAMED = 4
Places = dict[str, tuple[int, int]]


def cast(named: dict[str, Block], places: Places, source: Source) -> list[Block]:
    """Return [A | b], or A and b. `places` has the span of each definition."""
    if len(named) > 2:
        for name in list(filter(GUESS.fullmatch, named))[: len(named) - 2]:
            source.skip(*places[name])
            named = {other: block for other, block in named.items() if other != name}
    if len(named) == 3:
        for a, b, whole in permutations(named.values()):
            if _is_augmented(whole, a, b):
                return [a, b]

    def rank(name: str) -> tuple[bool, bool, bool]:
        return name not in ("A", "a"), name.lower() in SIDES, 1 in named[name].entries.shape

    names = sorted(named, key=rank)
    if len(names) < 2:
        return list(named.values())
    pairs = [(a, b) for a, b in permutations(names[: MOST_NAMED + 1], 2) if _fit(named[a], named[b])]
    if len(names) == 2 and names[1] == "x" and pairs:
        doubt = "is named like an unknown, but was read as the right-hand side. If that is right, call it b."
        source.ask("roles", *places["x"], doubt, {"x": "It is the right-hand side"}, "x")
    if len(names) == 2 and (len(pairs) < 2 or (names[0] in ("A", "a") and names[1].lower() in SIDES)):
        return [named[name] for name in (pairs[0] if len(pairs) == 1 and not rank(names[1])[1] else names)]
    if not pairs or len(names) > MOST_NAMED:
        raise too_many(len(names), source)
    readings = {f"{a},{b}": f"Solve {a} x = {b}" for a, b in pairs}
    usual = f"{names[0]},{names[1]}" if len(names) == 2 else "A,b" if "A,b" in readings else None
    doubt = (
        f"is one of {len(names)} matrices, and no equation says which is A and which is b. "
        "Choose, or add an equation such as A X + X B = C."
    )
    return [named[name] for name in source.ask("roles", *places[names[-1]], doubt, readings, usual).split(",")]


def _is_augmented(whole: Block, a: Block, b: Block) -> bool:
    rows, columns = a.entries.shape
    if columns == 1 or whole.entries.shape != (rows, columns + 1) or whole.entries.has_parameters:
        return False
    left, right = np.hsplit(whole.entries.dense, [columns])
    return np.array_equal(left, a.entries.dense) and np.array_equal(right.ravel(), b.entries.dense.ravel())


def _fit(a: Block, b: Block) -> bool:
    """Tell whether b could be the right-hand side of A, where a vector is not taken for A beside a matrix."""
    rows, shape = a.entries.shape[0], b.entries.shape
    return (shape[0] == rows or shape == (1, rows)) and (1 in shape or 1 not in a.entries.shape)


def too_many(count: int, source: Source) -> BadInput:
    remedy = "Give A and b, or add an equation such as A X + X B = C."
    return BadInput(f"There are {count} matrices and no equation. {remedy}", source.loc)
