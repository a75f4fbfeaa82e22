"""The text as it was typed, cut into the pieces that were used and those that were not."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from app.problem.skipped import Skipped

MOST_PIECES = 100
"""Of those that were passed over."""
MOST_CHARACTERS = 4000
LONGEST_PIECE = 400
KEPT_AT_EACH_END = 120


class Piece(NamedTuple):
    text: str
    kind: Literal["used", "skipped", "cut"]


CUT = Piece(" […] ", "cut")


def typed_pieces(text: str, skipped: Sequence[Skipped]) -> list[Piece]:
    """Return nothing if only markup was passed over. A long piece loses its middle, and a long text its end."""
    if all(piece.is_markup for piece in skipped):
        return []
    shown: list[Piece] = []
    room = MOST_CHARACTERS
    for k, piece in enumerate(_pieces(text, skipped)):
        if room < 0 or k > 2 * MOST_PIECES:
            return [*shown, CUT]
        parts = _shortened(piece) if len(text) > MOST_CHARACTERS // 4 else [piece]
        shown += (part for part in parts if part.text)
        room -= sum(len(part.text) for part in parts)
    return shown


def _pieces(text: str, skipped: Sequence[Skipped]) -> Iterator[Piece]:
    at = len(text) - len(text.lstrip("\n"))
    for start, end, _ in skipped:
        yield Piece(text[at:start], "used")
        yield Piece(text[start:end], "skipped")
        at = end
    yield Piece(text[at:].rstrip(), "used")


def _shortened(piece: Piece) -> list[Piece]:
    """Cut between lines if the kept ends have any, and otherwise between words."""
    if len(piece.text) <= LONGEST_PIECE:
        return [piece]
    head, tail = piece.text[:KEPT_AT_EACH_END], piece.text[-KEPT_AT_EACH_END:]
    head = re.sub(r"(?<=\n).*\Z" if "\n" in head.strip() else r"[^\s,;]*\Z", "", head)
    tail = re.sub(r"\A.*" if "\n" in tail.strip() else r"\A[^\s,;]*", "", tail)
    return [Piece(head, piece.kind), CUT, Piece(tail, piece.kind)]
