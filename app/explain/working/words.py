"""Lists in a sentence."""

from collections.abc import Sequence
from typing import TypeVar

Part = TypeVar("Part")


def listed(parts: Sequence[Part], last: str = "and") -> list[Part | str]:
    """Return the pieces of "a, b and c"."""
    pieces: list[Part | str] = []
    for k, part in enumerate(parts):
        pieces += [f" {last} " if k == len(parts) - 1 else ", ", part]
    return pieces[1:]


def numbered(noun: str, indices: Sequence[int]) -> str:
    """Return "column 2" or "columns 1, 2 and 4", for indices that count from 0."""
    return f"{noun}{'s' * (len(indices) > 1)} {''.join(listed([str(j + 1) for j in indices]))}"
