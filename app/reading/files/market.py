"""Read Matrix Market files.

SciPy's reader gives only doubles, but exact answers need the decimals as they were written.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.errors import counted
from app.numbers.matrices import objects
from app.numbers.rational import Gaussian, conjugate
from app.problem.entries import Entries, sparse_entries
from app.reading.source import Misread, Source
from app.reading.values.bulk import loaded, may_underflow
from app.reading.values.entry import DECIMAL, EntryReader

BANNER = re.compile(r"\s*%%?MatrixMarket\b(.*)", re.IGNORECASE)
LINE = re.compile(r"^[ \t]*([^%\s][^%\n]*)", re.MULTILINE)
WORDS = (
    ("matrix", "vector"),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "complex", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)
EXAMPLE = "%%MatrixMarket matrix coordinate real general"


@dataclass
class Header:
    is_sparse: bool
    field: str
    symmetry: str
    shape: tuple[int, int]
    indices: int
    """In each line of entries."""
    count: int
    sizes: re.Match[str]

    @property
    def width(self) -> int:
        return self.indices + {"pattern": 0, "complex": 2}.get(self.field, 1)

    def lines(self) -> Iterator[re.Match[str]]:
        return LINE.finditer(self.sizes.string, self.sizes.end())


def read_market(source: Source) -> Entries:
    with source.placing():
        header = _header(source)
        table = _table(header, source)
        rows, columns = _places(header, table)
        values = _values(header, table, source)
        if header.symmetry != "general":
            _require_one_triangle(header, rows, columns, values.doubles)
            mirrored = rows != columns
            rows, columns = np.concatenate([rows, columns[mirrored]]), np.concatenate([columns, rows[mirrored]])
            values = values.select(lambda given: np.concatenate([given, _mirror(given[mirrored], header.symmetry)]))
    if header.is_sparse:
        source.limits.require_sparse(*header.shape, len(rows))
    placed = sparse_entries(values, rows, columns, header.shape)
    return placed if header.is_sparse else replace(placed, doubles=placed.dense)


def _fault(line: re.Match[str], complaint: str) -> Misread:
    return Misread(*line.span(1), complaint)


def _header(source: Source) -> Header:
    text = source.text
    if not (banner := BANNER.match(text)):
        raise Misread(0, len(text[:80].partition("\n")[0]), f"is no Matrix Market banner. Begin with {EXAMPLE}.")
    words = banner[1].lower().split()
    for word, allowed in zip([*words, "", "", "", ""], WORDS, strict=False):
        if word not in allowed or len(words) > 4:
            raise _fault(banner, f"needs four words, with one of {', '.join(allowed)}. Write, say, {EXAMPLE}.")
    kind, layout, field, symmetry = words
    is_sparse, dimensions = layout == "coordinate", 1 if kind == "vector" else 2
    sizes = LINE.search(text, banner.end())
    if not sizes or not re.fullmatch(rf"(\d{{1,30}}\s+){{{dimensions + is_sparse}}}", sizes[1] + " "):
        wanted = ", ".join(["rows", "columns"][:dimensions] + ["entries"] * is_sparse)
        raise _fault((sizes or banner), f"does not give the size. Follow the banner with: {wanted}.")
    numbers = [int(word) for word in sizes[1].split()]
    m, n = numbers[0], numbers[1] if dimensions == 2 else 1
    if not m or not n or (field == "pattern" and not is_sparse):
        raise _fault(sizes, "declares a matrix without entries. Give at least one row and one column.")
    if symmetry != "general" and (m != n or kind == "vector"):
        raise _fault(sizes, f"is not the size of a square matrix, so it cannot be {symmetry}. Write general.")
    if is_sparse:
        source.limits.require_sparse(m, n, numbers[-1])
    else:
        source.limits.require_dense(m, n)
    triangle = n * (n - 1) // 2 + (0 if symmetry == "skew-symmetric" else n)
    count = numbers[-1] if is_sparse else m * n if symmetry == "general" else triangle
    return Header(is_sparse, field, symmetry, (m, n), dimensions * is_sparse, count, sizes)


def _table(header: Header, source: Source) -> NDArray[Any]:
    """Return the numbers, one row for each line."""
    data = source.text[header.sizes.end() :].encode(errors="replace").translate(bytes.maketrans(b"dD", b"ee"))
    if (table := loaded(data, comments="%", max_rows=min(header.count, len(data)) + 1)) is not None:
        whole = table if "integer" in header.field else table[:, : header.indices]
        is_sound = table.shape == (header.count, header.width) and np.isfinite(table).all() and not (whole % 1).any()
        if is_sound and (table.all() or not may_underflow(data)):
            return table
    reader, rows = EntryReader(source.limits, "."), list[list[float]]()
    for line in header.lines():
        if len(rows) == header.count:
            raise _fault(line, f"is past the {header.count:,} entries that the file declares. Mend the count.")
        rows.append(_numbers(header, line, reader))
    if len(rows) < header.count:
        have = f"{counted(header.count, 'entry', 'entries')}, but the file has {len(rows):,}"
        raise _fault(header.sizes, f"declares {have}. Check that the file is whole.")
    return np.array(rows).reshape(header.count, header.width)


def _numbers(header: Header, line: re.Match[str], reader: EntryReader) -> list[float]:
    words = line[1].lower().replace("d", "e").split()
    if len(words) != header.width or not all(map(DECIMAL.fullmatch, words)):
        raise _fault(line, f"is not a line of {counted(header.width, 'finite number')}. Mend it.")
    try:
        numbers = [reader.double(word).real for word in words]
    except Misread as fault:
        raise fault.at(*line.span(1)) from None
    if any(number % 1 for number in (numbers if "integer" in header.field else numbers[: header.indices])):
        raise _fault(line, "has a fraction where an integer belongs. Mend it, or declare the field real.")
    return numbers


def _places(header: Header, table: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    m, n = header.shape
    if not header.is_sparse:  # The entries go down each column.
        if header.symmetry == "general":
            columns, rows = np.divmod(np.arange(m * n, dtype=np.int32), m)
        else:
            columns, rows = np.triu_indices(n, int(header.symmetry == "skew-symmetric"))
        return rows, columns
    places = table[:, : header.indices]
    for wrong in np.flatnonzero(((places < 1) | (places > header.shape[: header.indices])).any(axis=1))[:1]:
        line = next(line for k, line in enumerate(header.lines()) if k == wrong)
        raise _fault(line, f"lies outside the {m:,} by {n:,} matrix. Indices count from 1.")
    rows = places[:, 0].astype(np.int32) - 1
    return rows, places[:, 1].astype(np.int32) - 1 if header.indices == 2 else np.zeros_like(rows)


def _values(header: Header, table: NDArray[Any], source: Source) -> Entries:
    if header.field == "pattern":
        return Entries(np.ones(header.count))

    def written() -> NDArray[Any]:
        reader = EntryReader(source.limits, ".")
        words = (line[1].lower().replace("d", "e").split()[header.indices :] for line in header.lines())
        with source.placing():
            parts: list[Any] = [list(map(reader.value, each)) for each in words]
        return objects((Gaussian(*each) if each[1:] and each[1] else each[0] for each in parts), (header.count,))

    numbers = table[:, header.indices :]
    return Entries(numbers[:, 0] + 1j * numbers[:, 1] if header.field == "complex" else numbers[:, 0], written)


def _require_one_triangle(header: Header, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> None:
    n, diagonal = np.int64(header.shape[1]), values[rows == columns]
    if (diagonal != _mirror(diagonal, header.symmetry)).any():
        raise _fault(header.sizes, f"is followed by a diagonal that cannot be {header.symmetry}. Write general.")
    if np.isin((columns * n + rows)[rows < columns], (rows * n + columns)[rows > columns]).any():
        remedy = "Keep one, or write general."
        raise _fault(header.sizes, f"is followed by entries in both triangles of a {header.symmetry} matrix. {remedy}")


def _mirror(values: NDArray[Any], symmetry: str) -> NDArray[Any]:
    if symmetry == "hermitian":
        return objects(map(conjugate, values), values.shape) if values.dtype == object else values.conj()
    return -values if symmetry == "skew-symmetric" else values
