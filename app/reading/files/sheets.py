"""Hand the cells of a spreadsheet, each with its type, to the reader of tables."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from app.errors import BadInput, Notice, quote
from app.problem.fit import Regression
from app.reading.ambiguity import files as questions
from app.reading.blocks import Block
from app.reading.files.packed import opening
from app.reading.files.workbook import Flaws, Place, survey
from app.reading.fits.header import in_cells
from app.reading.fits.notation import plain_model
from app.reading.fits.regression import regression
from app.reading.source import Misread, Source, tidy
from app.reading.tables.cells.grid import Row, trimmed
from app.reading.tables.cells.kinds import Date, Fault, Merged, Typed, is_numeric
from app.reading.tables.layout.columns import SIDE_BY_SIDE
from app.reading.tables.table import read_rows

MOST_SHEETS, MOST_RIVALS = 50, 6
NAMES_A_BLOCK = re.compile(r"\w{1,20} ?=")


class Unvalued(Fault):
    complaint = "is a formula that was saved without its value. Recalculate in a spreadsheet program, and save."


class Covered(Fault):
    complaint = "is hidden under a merged cell. Unmerge the cells, and keep the numbers that are meant."


@dataclass
class Sheet:
    """Cells from the `corner` on, with no empty ones at the end of a row."""

    name: str
    corner: Place
    cells: list[list[str]]
    flaws: Flaws

    def read(self, like: Source, is_part: bool) -> list[Block] | Source:
        """Return the sheet's blocks; or its text, if its cells spell equations or definitions."""
        source, rows = self._placed(like)
        with source.placing():
            self._ask_about_hidden(source, rows)
            if self._is_spelt_out:
                return self._as_text(source, rows)
            blocks = read_rows(rows, source, is_part)
        like.seen_mark = source.seen_mark
        if not blocks:
            raise BadInput(f"The sheet {quote(self.name)} has no table of numbers. Put [A | b] on it.", like.loc)
        return blocks

    def fitted(self, model: str, like: Source) -> Regression:
        source, rows = self._placed(like)
        model = plain_model(model, like)
        with source.placing():
            self._ask_about_hidden(source, rows)
            return regression(in_cells(rows, model, source), model, source)

    @property
    def has_table(self) -> bool:
        return any(sum(map(is_numeric, row[:50])) > 1 or "=" in "".join(row[:50]) for row in self.cells[:1000])

    @property
    def has_numbers(self) -> bool:
        """Tell whether the sheet could hold a system or a b, and not just a figure or two among notes."""
        count = sum(type(cell) is Typed for row in self.cells[:1000] for cell in row[:50])
        return count > 1 and all(any(map(is_numeric, row[:50])) for row in self.cells[-2:])

    @property
    def _is_spelt_out(self) -> bool:
        rows = [row[:50] for row in self.cells[:200]]
        if any(SIDE_BY_SIDE.match("\t".join(row)) for row in rows):
            return False
        texts = [[cell for cell in row if type(cell) is str and "=" in cell and cell != "="] for row in rows]
        if any(NAMES_A_BLOCK.fullmatch(cell) and len(rows) > 1 for row in texts for cell in row if cell[0] in "Ab"):
            return True
        return sum(map(bool, texts)) > sum(sum(map(is_numeric, row)) > 1 for row in rows)

    def _placed(self, like: Source) -> tuple[Source, list[Row]]:
        """Write the cells out, so that a message can quote one and name it."""
        width, rows, at = max(map(len, self.cells)), [], 0
        for cells in self.cells:
            rows.append(Row(at, "\t".join(cells) + "\t" * (width - max(1, len(cells))), list(cells), "\t"))
            at += len(rows[-1].line) + 1
        source = replace(like.trial("\n".join(row.line for row in rows)), corner=self.corner, notices=like.notices)
        source.questions = like.questions
        return source, rows

    def _as_text(self, source: Source, rows: list[Row]) -> Source:
        for row in rows:
            for j, cell in enumerate(row.cells):
                if isinstance(cell, Fault | Date):
                    raise Misread(*row.span(j), getattr(cell, "complaint", "is a date. Put a number there."))
        mark = source.decimal or "."
        lines = ["\t".join(c.replace(".", mark) if type(c) is Typed else c for c in row.cells) for row in rows]
        source.text, source.corner = "\n" * self.corner[0] + "\n".join(lines), None
        return source

    def _ask_about_hidden(self, source: Source, rows: list[Row]) -> None:
        """Hidden rows and columns that hold numbers are read, unless the user chooses to leave them out."""

        def is_dropped(what: str, places: Iterable[Place]) -> bool:
            span = next((rows[i].span(j) for i, j in places if is_numeric(rows[i].cell(j))), None)
            return span is not None and source.doubt(questions.hidden(what), *span) == "drop"

        columns = _within(self.flaws.hidden_columns, self.corner[1], max(map(len, self.cells)))
        if is_dropped("column", ((i, j) for j in sorted(columns) for i in range(len(rows)))):
            for row in rows:
                row.cells = trimmed([cell for j, cell in enumerate(row.cells) if j not in columns])
        hidden = _within(self.flaws.hidden_rows, self.corner[0], len(rows))
        if is_dropped("row", ((i, j) for i in sorted(hidden) for j in range(len(rows[i].cells)))):
            rows[:] = [row for i, row in enumerate(rows) if i not in hidden]


def _within(spans: list[range], first: int, count: int) -> set[int]:
    return {k for span in spans for k in range(max(0, span.start - first), min(count, span.stop - first))}


def open_sheets(data: bytes, archive: zipfile.ZipFile | None, source: Source) -> list[Sheet]:
    """Return the sheets named A and b, or else the first that holds a table."""
    with opening("a spreadsheet", source.loc):
        flaws = survey(data, archive, source.limits)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if "Visible" in str(sheet.visible).rpartition(".")[2]]
        sheets = [_typed(book.get_sheet_by_name(name), flaws.get(name, Flaws())) for name in names[:MOST_SHEETS]]
    filled = [each for each in sheets if any(re.search(r"[\d=#]", cell) for row in each.cells for cell in row)]
    if not filled:
        raise BadInput("The spreadsheet has no numbers. Put [A | b] on its first sheet, and save it again.", source.loc)
    named = {sheet.name.lower(): sheet for sheet in filled}
    chosen = [named["a"], named["b"]] if {"a", "b"} <= named.keys() else _chosen(filled, source)
    if others := [quote(sheet.name) for sheet in filled if not any(sheet is each for each in chosen)]:
        message = f"The sheet {quote(chosen[0].name)} was read, but not {', '.join(others[:5])}. Put the system first."
        source.notices.append(Notice("skipped_text", message))
    return chosen


def _chosen(sheets: list[Sheet], source: Source) -> list[Sheet]:
    """Return the first sheet with a table. Where others have numbers too, ask: one may be meant, or may hold b."""
    first = next((sheet for sheet in sheets if sheet.has_table), sheets[0])
    rivals = [sheet for sheet in sheets if sheet is not first and sheet.has_numbers][:MOST_RIVALS]
    if not rivals:
        return [first]
    candidates = [first, *rivals]
    question = questions.which_sheet(source.loc[0], [each.name for each in candidates], not source.is_half)
    reading = source.questions.doubt(question)
    return candidates[:2] if reading == "both" else [candidates[int(reading) - 1]]


def _typed(sheet: CalamineSheet, flaws: Flaws) -> Sheet:
    faults: dict[Place, str] = {place: Fault(text or "#ERROR!") for place, text in flaws.errors.items()}
    faults |= {place: Unvalued(" ".join(text.split())) for place, text in flaws.formulas.items()}
    starts = [*faults, *([sheet.start] if sheet.start else [])] or [(0, 0)]
    top, left = min(i for i, _ in starts), min(j for _, j in starts)
    down, across = (sheet.start[0] - top, sheet.start[1] - left) if sheet.start else (0, 0)
    cells: list[list[str]] = [[] for _ in range(down)]
    cells += [[""] * across + list(map(_cell, row)) for row in sheet.to_python()]
    for (i, j), (last_i, last_j) in sheet.merged_cell_ranges or flaws.merged:
        _spread(cells, (i - top, j - left), (last_i - top, last_j - left))
    for (i, j), fault in faults.items():
        cells += [[] for _ in range(i - top + 1 - len(cells))]
        cells[i - top] += [""] * (j - left + 1 - len(cells[i - top]))
        cells[i - top][j - left] = fault
    return Sheet(sheet.name, (top, left), list(map(trimmed, cells)), flaws)


def _spread(cells: list[list[str]], first: Place, last: Place) -> None:
    """Mark the cells that a merged number covers, and other numbers under a merged cell, as far as the cells go."""
    top, left = first
    shown = cells[top][left] if 0 <= top < len(cells) and 0 <= left < len(cells[top]) else ""
    for i in range(max(0, top), min(len(cells), last[0] + 1)):
        for j in range(max(0, left), min(len(cells[i]), last[1] + 1)):
            if type(cells[i][j]) is Typed and cells[i][j] != shown:
                cells[i][j] = Covered(cells[i][j])
            elif type(shown) is Typed and (i, j) != first:
                cells[i][j] = Merged(shown)


def _cell(value: Any) -> str:
    if type(value) in (int, float):
        return Typed(int(value) if abs(value) < 1e15 and value == int(value) else repr(value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(value)
    return " ".join(tidy(str(value)).split())
