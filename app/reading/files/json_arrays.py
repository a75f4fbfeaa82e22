"""Read JSON, and the matrices in it. Plain numbers are checked and converted in bulk."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

import msgspec
import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from app.errors import BadInput, GivensError, Location, OutOfRange, counted, quote
from app.limits import Limits
from app.numbers.matrices import objects
from app.numbers.rational import as_written
from app.problem.entries import Entries, sparse_entries
from app.reading.source import Misread, Source, tidy
from app.reading.values import scalars
from app.reading.values.bulk import may_underflow
from app.reading.values.entry import EntryReader
from app.reading.values.marks import evidence
from app.reading.values.scalars import Scalar

NUMBERS = {int, float, Decimal}
AN_ENTRY = 'Give a number, a string such as "2/3", or {"re": 1, "im": 2}.'


def decode(body: bytes, limits: Limits) -> Any:
    """Parse JSON. Long numbers keep their digits, and a number too small for doubles is not taken for zero."""
    _require_few_values(body, limits)
    may_be_exact = body.count(b",") <= 6 * limits.auto_exact_entries or b'"exact"' in body
    needs_care = may_underflow(body) or (may_be_exact and LONG_NUMBER.search(body))
    try:
        return (CAREFUL if needs_care else QUICK).decode(body.removeprefix(b"\xef\xbb\xbf"))
    except msgspec.ValidationError as error:
        place = quote(str(error).partition(" - at ")[2].strip("`") or "$", 60)
        raise OutOfRange(f"A number at {place} {scalars.BEYOND}") from None
    except (msgspec.DecodeError, UnicodeError) as error:
        where = re.search(r"\(byte (\d+)\)", str(error))
        at = int(where[1]) if where else len(body)
        piece = body[max(0, at - 10) : at + 20].decode(errors="replace")
        fault = f"at byte {at + 1:,}, near {quote(piece)}" if where else "or is cut off"
        remedy = "Check its brackets, commas and quotes; NaN and Infinity are not JSON."
        raise BadInput(f"The JSON cannot be read {fault}. {remedy}", code="json_invalid") from None
    except RecursionError:
        raise BadInput("The JSON is nested too deeply. Give a matrix as a list of rows.", code="json_invalid") from None


def _require_few_values(body: bytes, limits: Limits) -> None:
    """Count the values of a long body before any is built. Its largest matrix must have half of them or more."""
    if len(body) > 10_000 and body.count(b"[]") > 1000:
        raise BadInput("The request has many empty lists. Give every row its entries.")
    if len(body) <= 2 * limits.max_dense_entries or b'"text"' in body or b'"matrices"' in body:
        return
    values = body.count(b",") - body.count(b'"im"') - (3 * limits.max_sparse_nonzeros if b'"values"' in body else 0)
    limits.require("max_dense_entries", max(values, body.count(b"[")) // 2 - 5, "A matrix has {} entries or more")


def _careful_float(text: str) -> float | Decimal:
    value, digits = float(text), text.lower().partition("e")[0].replace(".", "").strip("-0")
    if math.isinf(value) or (digits and not value):
        raise ValueError(text)
    return Decimal(text) if len(digits) > DIGITS_OF_A_DOUBLE else value


DIGITS_OF_A_DOUBLE = 17
LONG_NUMBER = re.compile(rb"[1-9](?:\.?\d){%d}" % DIGITS_OF_A_DOUBLE)
QUICK, CAREFUL = msgspec.json.Decoder(), msgspec.json.Decoder(float_hook=_careful_float)


@dataclass
class ArrayReader:
    """Reads the matrix or the vector that is called `name` and stands at `loc`."""

    name: str
    loc: Location
    source: Source

    def read(self, value: Any) -> Entries:
        """Return a matrix for rows or a sparse object, and a vector for a flat list."""
        if isinstance(value, dict) and "shape" in value:
            return self._sparse(value)
        if not isinstance(value, list) or not value or value[0] == []:
            raise BadInput(f"{self.name} is empty or is not a list. Give rows, as in [[1, 2], [3, 4]].", self.loc)
        if not isinstance(value[0], list):
            self.source.limits.require_dense(len(value), 1, self.name)
            return self._entries([value], (len(value),), self.loc)
        width = len(value[0])
        self.source.limits.require_dense(len(value), width, self.name)
        for i, row in enumerate(value):
            if not isinstance(row, list) or len(row) != width:
                have = f"has {counted(len(row), 'entry', 'entries')}" if isinstance(row, list) else "is not a list"
                remedy = f"Give every row of {self.name} the same number of entries, with 0 for a missing term."
                raise BadInput(f"Row {i + 1} {have}, but row 1 has {width}. {remedy}", (*self.loc, i), "ragged")
        return self._entries(value, (len(value), width), self.loc)

    def _entries(self, rows: list[list[Any]], shape: tuple[int, ...], loc: Location) -> Entries:
        def placed(index: int, fault: Misread, text: str = "") -> GivensError:
            at = divmod(index, shape[1]) if len(shape) == 2 else (index,)
            place = f"Row {at[0] + 1}, column {at[1] + 1}" if len(at) == 2 else f"Entry {index + 1}"
            return fault.refusal(f"{place} of {self.name}", text or cells[index], (*loc, *at))

        kinds = set(map(type, chain.from_iterable(rows)))
        if kinds <= NUMBERS:
            with suppress(OverflowError):
                doubles = np.fromiter(chain.from_iterable(rows), float, math.prod(shape)).reshape(shape)
                exactly = fmpq if kinds == {int} else as_written
                return Entries(doubles, lambda: objects(map(exactly, chain.from_iterable(rows)), shape))
        cells = [tidy(cell) if isinstance(cell, str) else cell for cell in chain.from_iterable(rows)]
        mark = self.source.decimal or evidence(cell for cell in cells if isinstance(cell, str))
        reader = EntryReader(self.source.limits, mark, questions=self.source.questions, letters=self.source.letters)
        if kinds == {str}:
            return reader.matrix(cells, shape, placed)
        values = []
        for index, cell in enumerate(cells):
            try:
                values.append(_double(cell, reader))
            except Misread as fault:
                shown = cell if isinstance(cell, str) else msgspec.json.encode(_head(cell)).decode()
                fault = reader.offering(fault, (each for each in cells if isinstance(each, str)))
                raise placed(index, fault.at(0, len(shown)), shown or " ") from None
        rounded = np.array(values).reshape(shape)
        value_of = partial(_value, reader=reader)
        return Entries(rounded, lambda: objects(map(value_of, cells), shape), is_rounded=reader.has_irrationals)

    def _sparse(self, value: dict[str, Any]) -> Entries:
        form = '{"shape": [m, n], "rows": [...], "cols": [...], "values": [...]}'
        if value.keys() != {"shape", "rows", "cols", "values"} or not all(isinstance(v, list) for v in value.values()):
            raise BadInput(f"The sparse matrix {self.name} must have exactly the form {form}.", self.loc)
        shape, count = value["shape"], len(value["values"])
        if len(shape) != 2 or set(map(type, shape)) != {int} or min(shape) < 1:
            raise BadInput(f"The shape of {self.name} must be two whole numbers above 0.", (*self.loc, "shape"))
        self.source.limits.require_sparse(shape[0], shape[1], count)
        rows = self._indices(value["rows"], shape[0], count, "rows")
        columns = self._indices(value["cols"], shape[1], count, "cols")
        values = self._entries([value["values"]], (count,), (*self.loc, "values"))
        return sparse_entries(values, rows, columns, (shape[0], shape[1]))

    def _indices(self, given: list[Any], size: int, count: int, key: str) -> NDArray[Any]:
        if len(given) != count:
            have = f"{counted(len(given), 'index', 'indices')} for {counted(count, 'value')}"
            raise BadInput(f"{key} of {self.name} has {have}. Give one for each value.", (*self.loc, key))
        if not given or (set(map(type, given)) == {int} and min(given) >= 0 and max(given) < size):
            return np.array(given, np.int32)
        at = next(k for k, index in enumerate(given) if type(index) is not int or not 0 <= index < size)
        message = f"Entry {at + 1} of {key} in {self.name} is no index. Give a whole number from 0 to {size - 1}."
        raise BadInput(message, (*self.loc, key, at))


def _head(cell: Any) -> Any:
    """Return enough of a JSON value to quote."""
    if isinstance(cell, dict):
        return {key[:20]: part if isinstance(part, str | float) else "…" for key, part in list(cell.items())[:3]}
    return ["…"] if isinstance(cell, list) else cell


def _parts(cell: Any) -> Sequence[Any]:
    is_pair = isinstance(cell, dict) and cell and cell.keys() <= {"re", "im"}
    parts = (cell.get("re", 0), cell.get("im", 0)) if is_pair else (cell,)
    if not all(type(part) in (*NUMBERS, str) for part in parts):
        raise Misread(0, 0, f"is not a number. {AN_ENTRY}")
    return parts


def _double(cell: Any, reader: EntryReader) -> complex:
    try:
        doubles = [reader.double(tidy(part)) if isinstance(part, str) else float(part) for part in _parts(cell)]
    except OverflowError:
        raise Misread(0, 0, scalars.BEYOND, OutOfRange) from None
    if len(doubles) == 1:
        return doubles[0]
    if doubles[0].imag or doubles[1].imag:
        raise Misread(0, 0, "has a part that is itself complex. Give real numbers for re and im.")
    return complex(doubles[0].real, doubles[1].real)


def _value(cell: Any, reader: EntryReader) -> Scalar:
    parts = [reader.value(tidy(part)) if isinstance(part, str) else as_written(part) for part in _parts(cell)]
    return parts[0] if len(parts) == 1 else scalars.add(parts[0], scalars.multiply(scalars.IMAGINARY, parts[1]))
