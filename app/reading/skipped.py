"""List what the ledger passed over, by its places in the text as it was sent."""

import unicodedata
from collections.abc import Iterable, Iterator

from app.problem.skipped import Skipped
from app.reading.source import Source, tidy

MOST_GROWTH = 3
"""Tidying makes no character into more than this many."""


def skipped_in(sent: str, source: Source) -> list[Skipped]:
    """Return the pieces in order, with no space at their ends. Those with only spaces between them are one."""
    text = source.text
    pieces: list[Skipped] = []
    for start, end, evidence in sorted(source.ledger.passed):
        piece, is_markup = text[start:end], evidence == "markup"
        start, end = end - len(piece.lstrip()), start + len(piece.rstrip())
        if start >= end:
            continue
        if pieces and not text[pieces[-1].end : start].strip(" \t"):
            last = pieces.pop()
            start, end, is_markup = last.start, max(last.end, end), is_markup and last.is_markup
        pieces.append(Skipped(start, end, is_markup))
    if not pieces or (len(sent) == len(text) and unicodedata.is_normalized("NFC", sent)):
        return pieces
    offsets = _as_sent(sent, (offset for piece in pieces for offset in piece[:2]))
    return [Skipped(next(offsets), next(offsets), piece.is_markup) for piece in pieces]


def _as_sent(sent: str, offsets: Iterable[int]) -> Iterator[int]:
    """Tidy the text a stretch at a time, until the tidied part reaches each of the rising offsets."""
    at = reached = 0
    for offset in offsets:
        while reached < offset and at < len(sent):
            end = at + max(1, (offset - reached) // MOST_GROWTH)
            while not _can_cut(sent[max(0, end - 2) : end], sent[end : end + 2]):
                end += 1
            at, reached = end, reached + len(tidy(sent[at:end]))
        yield min(at, len(sent))


def _can_cut(before: str, after: str) -> bool:
    """A line end of two characters, or a letter with its accent, is tidied as one."""
    return len(tidy(before + after)) == len(tidy(before)) + len(tidy(after))
