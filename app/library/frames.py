"""A data frame as the names of the unknowns, or as a table to fit. Its numbers are never written out as text."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from app.errors import BadInput, quote
from app.limits import Limits
from app.numbers.rational import as_written, of_double
from app.options import Options
from app.problem import Problem
from app.reading.fits.columns import Column, as_column
from app.reading.fits.data import NO_ROWS, Data
from app.reading.fits.letters import letters_for
from app.reading.fits.notation import plain_model
from app.reading.fits.regression import regression
from app.reading.parameters import letters_in
from app.reading.source import Source
from app.reading.tables.cells.grid import Row, Span
from app.reading.tasks import finished
from app.reading.values.scalars import Scalar
from app.solver.arrays import Array
from app.solver.inputs import as_doubles
from app.solver.labels import is_frame, is_labelled, listed, matched, unlabelled

HEADER = -1


def names_of(a: Any) -> list[str] | None:
    """Columns that are only numbered from 0 name nothing."""
    if not is_frame(a) or list(a.columns) == list(range(a.shape[1])):
        return None
    names = a.columns.to_flat_index().map(str)
    if not names.is_unique:
        twice = listed(names[names.duplicated()].unique())
        raise BadInput(f"A has more than one column named {twice}. Give each unknown its own name.", ("a",))
    return list(names)


def in_columns(bounds: Any, names: list[str] | None, a: Any) -> Any:
    """Match labelled bounds to the unknowns."""

    def in_order(side: Any) -> Any:
        if not is_labelled(side) or not (names or is_frame(a)):
            return side
        named = side.set_axis(side.index.to_flat_index().map(str)) if names else side
        labels = type(named.index)(names) if names else a.columns
        return matched(named, labels, "bounds", "the unknowns").to_numpy()

    return tuple(map(in_order, bounds)) if isinstance(bounds, tuple | list) else bounds


def fit(frame: Any, options: Options, limits: Limits) -> tuple[Problem, Options]:
    """A list of weights joins the table as a column. The options that are returned name it."""
    if not frame.size:
        raise BadInput(NO_ROWS, ("a",))
    headings, series = [str(label) for label in frame.columns], [column for _, column in frame.items()]
    for option in ("weights", "sigma"):
        if isinstance(values := getattr(options, option), list):
            if len(values) != len(frame):
                have = f"{option} has {len(values):,} values, but the table has {len(frame):,} rows"
                raise BadInput(f"{have}. Give one for each row.", (option,))
            taken = " ".join([*letters_for(headings), options.model or ""])
            name = next(name for k in range(len(taken) + 1) if (name := f"{option}{k or ''}") not in taken)
            headings.append(name)
            series.append(type(series[0])(_numbers(values, option), frame.index))
            options = options.model_copy(update={option: name})
    source = Source("", limits, options, ("a",), letters=letters_in(options, limits))
    labels = _Labels("", limits, options, ("a",), notices=source.notices, index=frame.index)
    labels.questions = source.questions
    table = _Table(labels, _Row(HEADER, "", headings, ","), (), series=series)
    with labels.placing():
        problem = regression(table, plain_model(options.model or "", source), source)
    problem.warnings = source.notices
    return finished(problem, source.letters, options), options


def _numbers(values: list[Any], option: str) -> list[Any]:
    try:
        return [Fraction(value) if isinstance(value, str) else value for value in values]
    except (ValueError, ZeroDivisionError):
        raise BadInput(f"{option} has a value that is no real number. Give one for each row.", (option,)) from None


@dataclass
class _Labels(Source):
    """An offset is the position of a row, and a message names the row by its label."""

    index: Any = None

    def place(self, offset: int) -> str:
        return "In the header" if offset == HEADER else f"Row {quote(str(self.index[offset]))}"


class _Row(Row):
    def span(self, index: int) -> Span:
        return self.whole


@dataclass
class _Rows(Sequence[Row]):
    """Each is made when a message needs it. It starts with a number, as a row of data does."""

    places: range

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, at: Any) -> Any:
        return _Rows(self.places[at]) if isinstance(at, slice) else _Row(self.places[at], "", ["0"], ",")


@dataclass
class _Table(Data):
    """Only the columns that the fit uses must hold numbers. With `exact`, a float stands for its shortest decimal."""

    series: Sequence[Any] = ()

    def __post_init__(self) -> None:
        self.rows = _Rows(range(len(self.series[0])))  # type: ignore[assignment]
        self._arrays: dict[int, Array] = {}

    def deviations(self, j: int) -> str:
        return ""

    def place(self, j: int) -> int:
        return j

    def columns(self, wanted: list[int]) -> list[Column]:
        self.source.limits.require_dense(len(self.rows), len(wanted), "The table", "Fit fewer rows")
        return list(map(self._column, wanted))

    def value(self, index: int, j: int, double: float) -> Scalar:
        return self._value(self.rows[index], j)

    def _value(self, row: Row, j: int) -> Scalar:
        value = self._arrays[j].item(row.start)
        return of_double(value) if isinstance(value, float) and not self.source.options.exact else as_written(value)

    def _column(self, j: int) -> Column:
        subject = f"The column {quote(self.header.cells[j])}"
        given = unlabelled(self.series[j], subject, ("a",))
        high = as_doubles(given, subject).copy()
        if high.dtype.kind == "c":
            raise BadInput(f"{subject} is complex. Fit the real and imaginary parts apart.", ("a",))
        is_double = given.dtype.kind == "f" or (given.dtype.kind != "O" and abs(high).max() < 2**53)
        self._arrays[j] = high if is_double else given.copy()
        if is_double and not self.source.options.exact:
            return Column(high, np.zeros(len(high)))
        return Column(high, np.array([as_column(value).low for value in self.values(j)]))
