"""Data frames and series of pandas, which is never imported here: whoever holds one has imported it."""

import sys
from typing import Any

import numpy as np

from app.errors import BadInput, Location, counted, quote
from app.numbers.rational import is_rational
from app.solver.arrays import Array

MOST_LISTED = 5


def is_labelled(values: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, (pandas.DataFrame, pandas.Series))


def is_frame(values: Any) -> bool:
    return is_labelled(values) and values.ndim == 2


def listed(labels: Any) -> str:
    more = f" and {len(labels) - MOST_LISTED:,} more" * (len(labels) > MOST_LISTED)
    return ", ".join(quote(str(label)) for label in labels[:MOST_LISTED]) + more


def matched(values: Any, labels: Any, name: str, owner: str = "the rows of A") -> Any:
    """Return labelled rows in the order of `labels`. Labels may repeat only where both are already the same."""
    own, loc = values.index, (name,)
    if own.equals(labels):
        return values
    remedy = "Give both the same labels, or pass .to_numpy() to match by position."
    for index, whose in ((labels, owner), (own, name)):
        if not index.is_unique:
            twice = listed(index[index.duplicated()].unique())
            raise BadInput(f"{name} cannot be matched to {owner}: the labels of {whose} repeat {twice}. {remedy}", loc)
    places = own.get_indexer(labels) if own.nlevels == labels.nlevels else np.full(len(labels), -1)
    is_spare = np.ones(len(own), bool)
    is_spare[places[places >= 0]] = False
    differences = (("lacks", labels[places < 0]), ("has in addition", own[is_spare]))
    if faults := [f"{verb} {listed(some)}" for verb, some in differences if len(some)]:
        raise BadInput(f"The labels of {name} are not those of {owner}: it {', and '.join(faults)}. {remedy}", loc)
    return values.iloc[places]


def in_rows_of(a: Any, values: Any, name: str) -> Any:
    """Match two things by their labels, if both have any."""
    if is_labelled(a) and hasattr(values, "to_dask_array"):
        values = values.compute()
    return matched(values, a.index, name) if is_labelled(a) and is_labelled(values) else values


def unlabelled(values: Any, name: str, loc: Location = ()) -> Any:
    """Return the numbers of a frame or a series, and anything else as it is. A fault is refused by its labels."""
    if not is_labelled(values):
        return values
    loc = loc or (name.lower(),)
    if values.ndim == 1:
        return _numbers(values, name, loc)
    kinds = set(values.dtypes)
    if not values.size or (len(kinds) == 1 and isinstance(kind := kinds.pop(), np.dtype) and kind.kind in "biufc"):
        array = values.to_numpy()
        if not array.size or np.isfinite(array).all():
            return array
    return np.column_stack(
        [_numbers(column, f"The column {quote(str(label))} of {name}", loc) for label, column in values.items()]
    )


def _numbers(column: Any, subject: str, loc: Location) -> Array:
    def refuse(is_bad: Array, what: str, remedy: str) -> None:
        if len(rows := column.index[is_bad]):
            raise BadInput(f"{subject} has {what} in {counted(len(rows), 'row')}: {listed(rows)}. {remedy}.", loc)

    refuse(np.asarray(column.isna()), "a missing value", "Fill each in, or leave its row out, as .dropna() does")
    array, kind = np.asarray(column), column.dtype
    if kind.name == "category" or kind.kind not in "biufcO" or (kind.kind == "O" and not all(map(_is_number, array))):
        raise BadInput(f"{subject} does not hold numbers: its type is {kind}. Convert it, or leave it out.", loc)
    if array.dtype.kind in "fc":
        refuse(np.isinf(array), "an infinity", "Give each a finite number")
    return array


def _is_number(value: Any) -> bool:
    return not isinstance(value, str | bytes) and (
        hasattr(value, "__float__") or hasattr(value, "__complex__") or is_rational(value)
    )
