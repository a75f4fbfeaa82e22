"""Rows whose numbers may be no measurements: a closing summary with no known label, and codes for missing values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.reading.ambiguity import fits as questions
from app.reading.fits.columns import Column
from app.reading.fits.data import Data
from app.reading.lexicon.tables import MISSING_CODES
from app.reading.tables.cells.kinds import is_numeric

SUMMARIES = (np.sum, np.mean, np.std, lambda values: np.std(values, ddof=1))


def measurements(data: Data, wanted: list[int]) -> list[Column]:
    """Read the columns that a fit uses, less the doubtful rows that the user chose to leave out."""
    columns = data.columns(wanted)
    for doubted in (_summary, _coded):
        if dropped := doubted(data, [column.high for column in columns]):
            for i in dropped:
                data.source.ledger.pass_over(*data.rows[i].whole, "asked")
            kept = np.delete(np.arange(len(data.rows)), dropped)
            data.rows, columns = [data.rows[i] for i in kept], [column[kept] for column in columns]
    return columns


def _summary(data: Data, values: list[NDArray[Any]]) -> list[int]:
    """The last row is doubted if it sums up every column, and has a label or stands apart."""
    if len(values[0]) < 4 or not any(all(_ends_with(summary, each) for each in values) for summary in SUMMARIES):
        return []
    before, last = data.rows[-2:]
    if is_numeric(last.cells[0]) and last.start == before.whole[1] + 1:
        return []
    return [len(data.rows) - 1] if data.source.doubt(questions.SUMMARY, *last.whole) == "drop" else []


def _ends_with(summary: Callable[..., Any], values: NDArray[Any]) -> bool:
    """Allow for rounding, but little beside the spread, for any year or timestamp is near the mean of its column."""
    last, miss = abs(values[-1]), abs(summary(values[:-1]) - values[-1])
    return bool(miss < 2e-3 * last and miss <= 1e-2 * np.ptp(values))


def _coded(data: Data, values: list[NDArray[Any]]) -> list[int]:
    """A code such as -999 is doubted where it lies far below the rest of its column."""
    rows: set[int] = set()
    for each in (each for each in values if each.min() in MISSING_CODES):
        is_coded = each == each.min()
        if not is_coded.all() and each[~is_coded].min() > each.min() / 3:
            rows.update(np.flatnonzero(is_coded).tolist())
    if not rows or len(rows) == len(values[0]) or data.source.questions.settled("codes") == "numbers":
        return []
    is_dropped = data.source.doubt(questions.MISSING_CODE, *data.rows[min(rows)].whole) == "drop"
    return sorted(rows) if is_dropped else []
