"""Read columns of short plain decimals in bulk. Anything else, faults too, is left to the reading by cells."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.limits import Limits
from app.reading.fits.columns import CHUNK, SHORT_DIGITS, Column, of_short_decimals
from app.reading.lexicon.tables import TOTAL
from app.reading.source import Mark
from app.reading.tables.cells.dialect import COMMENT
from app.reading.tables.cells.grid import SPACE
from app.reading.values.bulk import are_faithful, loaded

SHORTEST = 20_000


def plain_columns(
    body: str, separator: str, width: int, places: list[int], mark: Mark | None, limits: Limits
) -> list[Column] | None:
    body, delimiter = body.strip("\n"), separator.strip(SPACE) or None
    if len(body) < SHORTEST or (mark == "," and (separator == "," or "." in body)):
        return None
    data, count = (body.replace(",", ".") if mark == "," else body).encode(errors="replace"), body.count("\n") + 1
    limits.require_dense(count, len(places), "The table")
    signs = b"+-eE\n " + separator.encode()
    kinds = data.translate(bytes(ord("0" if k in b"0123456789." else " " if k in signs else "x") for k in range(256)))
    is_plain = b"x" not in kinds
    if _has_long_decimals(data, kinds) or not (is_plain or _is_even(body, delimiter, width)):
        return None
    used = None if is_plain else places
    table = loaded(data, delimiter=delimiter, comments=None, usecols=used, encoding="latin-1", quotechar='"')
    if table is None or table.shape != (count, len(used) if used else width) or not are_faithful(table, data, limits):
        return None
    return [_in_chunks(table[:, j].copy()) for j in (places if is_plain else range(len(places)))]


def _has_long_decimals(data: bytes, runs: bytes) -> bool:
    """`runs` has 0 for each digit and point. A run of 16 holds one of the aligned words of 8, which are found fast."""
    words = np.frombuffer(runs, "u8", len(runs) // 8)
    if not (words == int.from_bytes(b"0" * 8)).any() or b"0" * (SHORT_DIGITS + 1) not in runs:
        return False
    return b"0" * (SHORT_DIGITS + 2) in runs or bool(re.search(rb"\d{%d}" % (SHORT_DIGITS + 1), data))


def _is_even(body: str, delimiter: str | None, width: int) -> bool:
    """Tell whether every line of a table with words in it is a row of data, and has a cell for each column."""
    lines = body.split("\n")
    if {line.count(delimiter) + 1 if delimiter else len(line.split()) for line in lines} != {width}:
        return False
    leads = {line.split(delimiter, 1)[0].strip(' "') for line in lines if not line[:1].isdigit()}
    return not any(TOTAL.fullmatch(lead) or COMMENT.match(lead) for lead in leads)


def _in_chunks(high: NDArray[Any]) -> Column:
    lows = [of_short_decimals(high[at : at + CHUNK]).low for at in range(0, len(high), CHUNK)]
    return Column(high, np.concatenate(lows))
