"""Read A x = b as it is drawn in plain text, with one row of each matrix in every line.

[ 2  3 ] [x]   [ 8]
[ 1 -1 ] [y] = [-1]
"""

import re
from dataclasses import replace

from app.reading.blocks import Block
from app.reading.lexicon.letters import plain_name
from app.reading.source import Source, lines_of
from app.reading.tables.table import read_tables

NUMBERS = r"-?[\d.][\d./]*(?:[ \t]+-?[\d.][\d./]*)*"
ROW = re.compile(
    rf"[ \t]*[\[(|]?[ \t]*(?P<a>{NUMBERS})[ \t\])|]+(?:\*[ \t]*)?(?:[\[(|][ \t]*)?(?P<name>[^\W\d][\d₀-₉_]*)"
    rf"[ \t\])|]+(?:=[ \t]*)?(?:[\[(|][ \t]*)?(?P<b>-?[\d.][\d./]*)[ \t\])|]*"
)
LONGEST, WIDEST = 5000, 200
"""Nobody draws a longer text, or a wider line."""


def read_drawn(source: Source) -> list[Block]:
    """Return [A | b], or nothing if the text is anything else. It is read as a table in the same places."""
    if len(source.text) > LONGEST or source.text.count("=") != 1:
        return []
    lines = [(start, line) for start, line in lines_of(source.text) if line.strip()]
    lines = lines if re.search(r"[\d=]", lines[0][1]) else lines[1:]  # The first may be a title.
    rows = [(start, row) for start, line in lines if len(line) < WIDEST and (row := ROW.fullmatch(line))]
    names = [plain_name(row["name"]) for _, row in rows]
    counts = {len(lines), len(set(names)), *(len(row["a"].split()) for _, row in rows)}
    if len(rows) < 2 or counts != {len(rows)}:
        return []
    if source.text[: rows[0][0]].strip():
        source.skip(0, rows[0][0] - 1)
    table = ["\n" if char == "\n" else " " for char in source.text]
    for start, row in rows:
        for part in ("a", "b"):
            table[start + row.start(part) : start + row.end(part)] = row[part].replace("\t", " ")
        table[start + row.start("name")] = "|"
    return [replace(block, names=names) for block in read_tables("".join(table), source)]
