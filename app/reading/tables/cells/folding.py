"""Read the middle of a long table in bulk.

The rows at each end stay as cells, and the roles are judged from them. The middle is folded only if every one of its
rows is plain and as wide as those, so an odd row anywhere sends the whole table down the careful path.
"""

import re
from collections.abc import Callable

from app.reading.lexicon.tables import TOTAL
from app.reading.source import Mark, Source
from app.reading.tables.cells.dialect import COMMENT, LABEL_AND_ENTRY, line_at, split_lines, split_row
from app.reading.tables.cells.grid import SPACE, Fold, Row
from app.reading.tables.cells.kinds import MEASURE, Kind, kind_of
from app.reading.values.bulk import read_grid
from app.reading.values.marks import evidence

SHORTEST = 4000
KEPT = 2
"""Rows left as cells at each end."""
MOST_NOTES = 50
PADDED_GROUP = re.compile(r",0\d\d")
"""A comma that may stand before thousands, as in 1,000."""
CLOSING_NUMBER = re.compile(r"(?<=[^\W\d])\d+$", re.MULTILINE)
"""Labels that differ only in this are judged once."""


def split_rows(text: str, start: int, separator: str, mark: Mark | None, source: Source) -> list[Row]:
    fold = _fold(text, start, separator, mark, source) if len(text) >= SHORTEST else None
    rows = list(split_lines(text[: fold.start - start - 1] if fold else text, start, separator, mark))
    if fold:
        rows[-1].fold = fold
        rows += split_lines(text[fold.end - start + 1 :], fold.end + 1, separator, mark)
    return rows


def _fold(text: str, offset: int, separator: str, mark: Mark | None, source: Source) -> Fold | None:
    middle, line = line_at(text, len(text) // 3)
    model = split_row(0, line, separator, mark).cells
    labels = int(bool(model) and kind_of(model[0]) is not Kind.NUMBER)

    def is_like_model(line: str) -> bool:
        cells = split_row(0, line, separator, mark).cells
        return len(cells) == len(model) > labels and kind_of(cells[-1]) is kind_of(cells[labels]) is Kind.NUMBER

    gap = text.find("\n\n", middle)
    start = _past_kept(text, 0, 1, is_like_model)
    end = _past_kept(text, len(text) if gap < 0 else gap, -1, is_like_model)
    if start is None or end is None or not start <= middle < end:
        return None
    lines = text[start:end]
    body: str | None = lines
    if labels or line.startswith('"'):
        body = _without_labels(lines, separator, bool(labels))
    if body is None or (separator == "," and (mark == "," or PADDED_GROUP.search(body))):
        return None
    if separator == ",":
        mark = "."
    elif "," in body:
        mark = mark or evidence(each[0] for each in re.finditer(r"[^\s;]+", body))
    entries = read_grid(body, separator, mark, source.limits)
    if not entries or entries.shape != (body.count("\n") + 1, len(model) - labels):
        return None
    source.seen_mark = mark or ("." if "." in body else source.seen_mark)
    return Fold(offset + start, lines, labels, entries)


def _past_kept(text: str, at: int, step: int, is_row: Callable[[str], bool]) -> int | None:
    """Walk from one end of a text, forwards or backwards, and return the offset just past its first rows."""
    kept = 0
    for _ in range(MOST_NOTES):
        start, line = line_at(text, at)
        at = start + len(line) + 1 if step > 0 else start - 1
        kept = kept + 1 if is_row(line) else 0
        if not 0 < at < len(text):
            return None
        if kept == KEPT:
            return at
    return None


def _without_labels(body: str, separator: str, are_texts: bool) -> str | None:
    """Drop a column of labels, or the quotes that R puts around row numbers."""
    if not are_texts:
        return re.sub(r'\n"(\d+)"', r"\n\1", "\n" + body)[1:]
    parts = [line.split(None if separator == SPACE else separator, 1) for line in body.split("\n")]
    if any(len(part) < 2 for part in parts):
        return None
    spellings = set(CLOSING_NUMBER.sub("1", "\n".join(part[0] for part in parts)).split("\n"))
    return "\n".join(part[1] for part in parts) if all(map(_is_plain_label, spellings)) else None


def _is_plain_label(cell: str) -> bool:
    label = cell.strip(' "')
    is_odd = COMMENT.match(label) or any(each.fullmatch(label[:200]) for each in (TOTAL, MEASURE, LABEL_AND_ENTRY))
    return not is_odd and cell.count('"') in (0, 2) and kind_of(label) in (Kind.TEXT, Kind.DATE)
