"""Rows whose numbers may be no measurements: a closing summary with no known label, and codes for missing values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.errors import BadInput
from app.reading.ambiguity import fits as questions
from app.reading.fits.columns import Column
from app.reading.fits.data import NO_ROWS, Data
from app.reading.lexicon.tables import MISSING_CODES
from app.reading.tables.cells.kinds import is_numeric

SUMMARIES = (np.sum, np.mean, np.std, lambda values: np.std(values, ddof=1))


def measurements(data: Data, wanted: list[int]) -> list[Column]:
    """Read the columns that a fit uses, less the doubtful rows that the user chose to leave out."""
    columns = data.columns(wanted)
    for doubted in (_summary, _coded) if data.floors is None else (_coded,):
        if dropped := doubted(data, [column.high for column in columns]):
            for i in dropped:
                data.source.ledger.pass_over(*data.rows[i].whole, "asked")
            kept = np.delete(np.arange(len(data.rows)), dropped)
            data.rows, columns = [data.rows[i] for i in kept], [column[kept] for column in columns]
    if not len(columns[0].high):
        raise BadInput(NO_ROWS, data.source.loc)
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
    floors = {} if data.floors is None else data.floors
    for k, each in enumerate(values):
        if (least := each.min()) not in MISSING_CODES:
            floors[k] = min(least, floors.get(k, np.inf))
            continue
        floors[k] = each[each != least].min(initial=floors.get(k, np.inf))
        if least / 3 < floors[k] < np.inf:
            rows.update(np.flatnonzero(each == least).tolist())
    is_all = len(rows) == len(values[0]) and data.floors is None
    if not rows or is_all or data.source.questions.settled("codes") == "numbers":
        return []
    is_dropped = data.source.doubt(questions.MISSING_CODE, *data.rows[min(rows)].whole) == "drop"
    return sorted(rows) if is_dropped else []
