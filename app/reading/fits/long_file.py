"""Read a table of any length part by part. Each part goes, under the file's header, through the reader of fits."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from app.errors import BadInput, Notice, counted
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem.fit import Regression
from app.reading.ambiguity import fits as questions
from app.reading.files.encoding import decode_text
from app.reading.fits.columns import Column
from app.reading.fits.data import NO_ROWS, Data
from app.reading.fits.header import in_text, plain_table
from app.reading.fits.notation import plain_model
from app.reading.fits.regression import regression
from app.reading.fits.weights import NO_WEIGHT
from app.reading.parameters import letters_in
from app.reading.source import Source, tidy
from app.reading.tables.cells.dialect import COMMENT, split_lines
from app.reading.tables.cells.grid import Row, ask_of_cell
from app.reading.tables.cells.kinds import is_numeric
from app.reading.tasks import finished
from app.reading.values.marks import evidence

LONGEST_LINE = 2**24
MOST_CARRIED = 200
"""Lines by which a cut may move up, to fall between two rows of data."""


@dataclass
class _Text(Source):
    """The lines down to the header, and from the offset `body` on some later lines."""

    body: int = 0
    lines_between: int = 0

    def place(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1 + self.lines_between * (offset >= self.body)
        column = offset - self.text.rfind("\n", 0, offset)
        return f"Line {line}, column {column}"


@dataclass
class _Part(Data):
    gaps: int = 0

    def columns(self, wanted: list[int]) -> list[Column]:
        self.mark = self.mark or evidence(row.cell(self.place(j)) for row in self._first for j in wanted)
        return super().columns(wanted)

    def _tell_of_gaps(self, gaps: list[tuple[Row, int]], kept: int) -> None:
        """They are counted over the whole file, and told of at its end."""
        (row, j), self.gaps = gaps[0], len(gaps)
        question = questions.missing_value(not row.cell(j), len(gaps))
        ask_of_cell(
            self.source, replace(question, readings={"drop": "Leave out every row with a missing value"}), row, j
        )


@dataclass
class LongTable:
    """What one part settles holds for the later ones: the header, the decimal mark, and the answers to questions."""

    source: _Text
    model: str
    first: Data
    rows: int = 0
    """So far, with those of weight 0."""
    _gaps: int = 0
    _floors: dict[int, float] = field(default_factory=dict)

    @staticmethod
    def opened(start: bytes, options: Options, limits: Limits) -> "LongTable | None":
        """Return the reader of a file that starts so, or None if it is no text with a header and rows under it."""
        if not options.model or b"\0" in start or b"\n" not in start:
            return None
        text = tidy(decode_text(start[: start.rfind(b"\n")], ("a",)))
        entries = max(limits.max_dense_entries, DEFAULT_LIMITS.max_dense_entries)  # It is the parts that are held.
        limits = limits.model_copy(update={"max_dense_entries": entries})
        source = _Text(text, limits, options, ("a",), letters=letters_in(options, limits))
        with source.placing():
            model = plain_model(options.model, source)
            if not (first := in_text(text, model, source)) or not first.body:
                return None
        source.body = text.index("\n", first.header.start) + 1
        return LongTable(source, model, first)

    @property
    def warnings(self) -> list[Notice]:
        count = f"{counted(self._gaps, 'row')} with a missing value {'was' if self._gaps == 1 else 'were'} left out"
        gaps = [Notice("skipped_text", f"{count}, and {self.rows:,} kept.")] if self._gaps else []
        each_once = {notice.message: notice for notice in self.source.notices}
        return [*each_once.values(), *gaps]

    def parts(self, pieces: Iterable[bytes]) -> Iterator[Regression]:
        """Yield the fit of each part of the whole file, which may come cut anywhere."""
        above, between, weights = self.source.text[: self.source.body], 0, set[tuple[Any, ...]]()
        unread, emptiness = above.count("\n"), BadInput(NO_ROWS, self.source.loc)
        for text in _texts(pieces):
            *skipped, body = text.split("\n", unread)
            unread -= len(skipped)
            part = self._part(above, body, between)
            between += body.count("\n")
            try:
                with part.source.placing():
                    fit = regression(part, self.model, part.source)
            except BadInput as refusal:
                if refusal.message not in (NO_ROWS, NO_WEIGHT):
                    raise
                if refusal.message == NO_WEIGHT:
                    emptiness, self.rows = refusal, self.rows + len(part.rows)
                continue
            finally:
                self._gaps, self.first.mark = self._gaps + part.gaps, part.mark
            if not weights:
                finished(fit, self.source.letters, self.source.options)
            weights.add((fit.weights, fit.has_sigma))
            if len(weights) > 1:
                place = part.source.place(len(above))
                raise BadInput(
                    f"{place}: from here on the cells differ in having a ±. Give it in every row, or in none."
                )
            self.rows += len(fit.terms.b)
            yield fit
        if not weights:
            raise emptiness

    def _part(self, above: str, body: str, between: int) -> _Part:
        whole, header = self.source, self.first.header
        source = replace(whole.trial(above + body), notices=whole.notices, lines_between=between)  # type: ignore[call-arg]
        source.questions = whole.questions
        body = plain_table(source.text)[len(above) :]
        lines = (row for row in split_lines(body, len(above), header.separator, source.decimal) if row.line)
        part = _Part(source, header, lines, body, mark=self.first.mark, floors=self._floors)
        with whole.placing():
            part._unnamed = self.first._unnamed
        return part


def _texts(pieces: Iterable[bytes]) -> Iterator[str]:
    rest = b""
    for piece in pieces:
        data = rest + piece
        cut = _cut(data)
        if len(rest := data[cut:]) > LONGEST_LINE:
            raise BadInput(f"A line has more than {LONGEST_LINE:,} bytes. Put each row on a line of its own.", ("a",))
        if cut:
            yield tidy(decode_text(data[:cut], ("a",)))
    if rest:
        yield tidy(decode_text(rest, ("a",)))


def _cut(data: bytes) -> int:
    """Cut between two rows of data, so that a stray line is never taken for a title or a closing note."""
    end = cut = data.rfind(b"\n") + 1
    is_above_row = False
    for _ in range(MOST_CARRIED):
        start = data.rfind(b"\n", 0, max(cut - 1, 0)) + 1
        line = data[start:cut][:2000].decode("latin-1")
        is_row = not COMMENT.match(line) and any(map(is_numeric, filter(None, re.split(r'[,;|\s"]+', line))))
        if not cut or (is_row and is_above_row):
            return cut
        cut, is_above_row = start, is_row
    return end
