"""A report as CSV.

For a system, the table of its unknowns comes first. Every row after that table starts with # and the name of its
part, so a program that skips comments reads the table alone, and cannot take a later row for one that is switched off.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from app.explain.report import Listing, Report
from app.problem.expression import Expression, Matrix
from app.problem.plain import Plain, printable
from app.render import outline
from app.render.cells import as_rows
from app.render.text import TextWriter

DECIMAL = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
BESIDE_VALUES = {"standard_errors": ["standard error"], "intervals": ["low", "high"], "p_values": ["p"]}
"""The listings of a fit that are also columns of the first table."""
Row = Sequence[Any]


class _InCells(Plain):
    """A tab parts two cells. Plain text has none of its own."""

    def matrix(self, matrix: Matrix) -> str:
        rows = [list(map(self, row)) for row in matrix.rows]
        if matrix.bar is not None:
            rows = [[*row[: matrix.bar], "|", *row[matrix.bar :]] for row in rows]
        return "\n".join("\t".join(["", *row, ""]) for row in rows)


class _CellWriter(TextWriter):
    def rows(self, cells: Sequence[Sequence[str]]) -> list[str]:
        return list(map("\t".join, cells))

    def formula(self, line: Expression) -> list[str]:
        return self.notation(line).split("\n")


def _as_text(cell: str) -> str:
    """What a spreadsheet would take for a formula gets an apostrophe."""
    return "'" * bool(re.match(r"\s*[-+=@]|[\t\r]", cell)) + cell


def _cell(text: str) -> str:
    return text if DECIMAL.fullmatch(text) else _as_text(text)


def _doubles(values: Any, heads: Sequence[str]) -> tuple[Any, list[str]]:
    """A complex column becomes two."""
    if not np.iscomplexobj(values):
        return values, list(heads)
    return np.ascontiguousarray(values).view(float), [f"{head} ({part})" for head in heads for part in ("re", "im")]


def _numbered(count: int) -> list[str]:
    return [f"value {k}" for k in range(1, count + 1)] if count > 1 else ["value"]


def _unknowns(report: Report) -> Iterator[Row]:
    main = report.listings[0]
    names = main.entries or main.rows
    x = np.asarray(main.value).reshape(len(names), -1)
    x, heads = _doubles(x, _numbered(x.shape[1]))
    for each in (each for each in report.listings[1:] if each.name in BESIDE_VALUES and report.is_fit):
        x, heads = np.column_stack([x, np.asarray(each.value)]), [*heads, *BESIDE_VALUES[each.name]]
    yield ["unknown", *heads]
    yield from ([_as_text(name), *row] for name, row in zip(names, x.tolist(), strict=True))


def _table(title: str, heads: Sequence[str], names: Sequence[str], rows: Sequence[Row]) -> Iterator[Row]:
    labels = [_as_text(printable(name)) for name in names] or [""] * len(rows)
    yield []
    yield [_as_text(printable(text)) for text in (title, *heads)]
    yield from ([label, *row] for label, row in zip(labels, rows, strict=True))


def _listing(listing: Listing, has_doubles: bool) -> Iterator[Row]:
    if listing.value is not None and has_doubles:
        values = as_rows(listing.value)
        values, heads = _doubles(values, listing.columns or _numbered(values.shape[1]))
        yield from _table(listing.title, heads, listing.rows, values.tolist())
    if listing.exact is not None:
        cells = [["" if value is None else _cell(str(value)) for value in row] for row in as_rows(listing.exact)]
        yield from _table(f"{listing.title}, exactly", listing.columns, listing.rows, cells)


def _parts(report: Report, has_unknowns: bool) -> dict[str, Iterable[Row]]:
    lines = _CellWriter(_InCells(report.display.spelling.unit)).lines(outline.document(report))
    return {
        "verdict": [[_as_text(printable(report.verdict))]],
        "numbers": (row for k, each in enumerate(report.listings) for row in _listing(each, k > 0 or not has_unknowns)),
        "report": ([_cell(cell.strip()) for cell in line.rstrip().split("\t")] if line else [] for line in lines),
    }


def to_csv(report: Report) -> str:
    file, has_unknowns = io.StringIO(), report.outcome.x is not None
    if has_unknowns:
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(_unknowns(report))
    for part, rows in _parts(report, has_unknowns).items():
        csv.writer(file).writerows(["# ", part, *row] if has_unknowns else row for row in rows)
    return file.getvalue()
