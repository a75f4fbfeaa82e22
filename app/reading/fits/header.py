"""Find the header of a table of data: the first line that names a column of the model, and has numbers below it."""

import re
from collections.abc import Iterator
from itertools import islice

from app.reading.ambiguity import fits as questions
from app.reading.fits.data import Data
from app.reading.fits.letters import is_heading, names_in
from app.reading.fits.series import NAMED_LIST, series_in_cells, series_in_text
from app.reading.source import Source, blank, lines_of
from app.reading.tables.cells.dialect import COMMENT, SEPARATORS, choose_separator, split_lines, split_row
from app.reading.tables.cells.grid import SPACE, Row
from app.reading.tables.cells.kinds import is_numeric
from app.reading.tables.cells.markup import NEXT_BRACKET, without_markup

MOST_ABOVE = 60
"""Lines of titles and notes above the header."""


def plain_table(text: str) -> str:
    text = without_markup(text)
    if re.search(r" ± | \+/- ", text[:2000]) and not re.search(r"[,;\t|]", text[:2000]):
        text = re.sub(r" (±|\+/-) (\S+)", r"\1\2  ", text)  # Between spaces, 2.7 ± 0.1 is one cell.
    return text


def in_text(text: str, model: str, source: Source) -> Data | None:
    """The header also shows the separator."""
    text = plain_table(text)
    head = list(islice(lines_of(text[:200_000]), MOST_ABOVE + 10))
    for k, (start, line) in enumerate(head[:MOST_ABOVE]):
        bare = re.sub(r"^\s*[#%] ?", blank, line)
        for header in _headers(start, bare):
            filled = (each for each in head[k + 1 : k + 8] if each[1].strip())
            below = [split_row(*each, header.separator, source.decimal) for each in filled]
            if _heads(header, below, model):
                for at, above in head[:k]:
                    if above.strip() and not COMMENT.match(above):
                        source.skip(at, at + len(above))
                    else:
                        source.ledger.pass_over(at, at + len(above), "comment" if above.strip() else "markup")
                return _data(source, header, text, start + len(line) + 1)
    return series_in_text(text, model, source)


def _data(source: Source, header: Row, text: str, start: int) -> Data:
    body = text[start:]
    rows = split_lines(body, start, header.separator, source.decimal)
    return Data(source, header, (row for row in rows if row.line), body)


def _headers(start: int, line: str) -> Iterator[Row]:
    """Yield the ways to part a line. Between spaces a unit joins its name, or only wide gaps part the names."""
    yield from (split_row(start, line, each, None) for each in SEPARATORS if each in line and each != SPACE)
    words = split_row(start, line, SPACE, None)
    if not any(word.startswith(("(", "[")) for word in words.cells[1:]):
        yield words
    for gap in (r"\s+(?![\s(\[])(?![^()]*\))", r"\s{2,}") if len(line) < 2000 else ():
        yield Row(start, line, re.split(gap, line.strip()), SPACE)


def unnamed_points(model: str, source: Source) -> Data | None:
    """Ask whether two columns with no header are the x and y of a model."""
    if not (names_in(model, ["x"]) and names_in(model, ["y"])):
        return None
    text = NEXT_BRACKET.sub("\n", without_markup(source.text))
    text = re.sub(r"(?m)^ *\(|\),? *$", blank, text)
    separator = choose_separator(text, 0, source.decimal, False)
    first = split_row(0, text.strip().partition("\n")[0], separator, source.decimal).cells
    if len(first) != 2 or not all(map(is_numeric, first)):
        return None
    order = source.questions.doubt(questions.NO_HEADER)
    return _data(source, Row(0, separator.join(order), list(order), separator), text, 0)


def in_cells(rows: list[Row], model: str, source: Source) -> Data | None:
    for k, header in enumerate(rows[:MOST_ABOVE]):
        if _heads(header, [row for row in rows[k + 1 : k + 8] if row.cells], model):
            for above in (row for row in rows[:k] if row.cells):
                source.skip(*above.whole)
            return Data(source, header, rows[k + 1 :])
    return series_in_cells(rows, model, source)


def _heads(header: Row, below: list[Row], model: str) -> bool:
    """The next line may hold units. A title's words may be the model's names, so it must not have a header under it."""
    if not names_in(model, header.cells) or sum(map(is_heading, header.cells)) * 2 < len(header.cells):
        return False
    if NAMED_LIST.match(header.line) and any(map(is_numeric, header.cells)):
        return False
    rows = [row for row in below if any(map(is_numeric, row.cells[:50]))]
    others = [row for row in below[:2] if row not in rows]
    if not rows or any(len(row.cells) > 1 and names_in(model, row.cells) for row in others[:1] if row is below[0]):
        return False
    return any(row.full_width - header.full_width in (0, 1) or len(row.cells) == len(header.cells) for row in rows)
