"""The blocks of a document as lines of plain text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from app.explain.document import Block, Formulas, Offer, Paragraph, Section, Stages, Table, Text
from app.problem.expression import Expression
from app.problem.plain import Plain, printable, side_by_side
from app.render.outline import sentence

WIDTH = 100
"""Characters past which a formula wraps, if it can."""


def indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}".rstrip() for line in lines]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Set the first column to the left and the others to the right."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, others)]) for name, *cells in rows]


@dataclass(frozen=True)
class TextWriter:
    notation: Plain

    def lines(self, blocks: Iterable[Block]) -> Iterator[str]:
        for block in blocks:
            match block:
                case Paragraph(text):
                    yield from self.text(text).splitlines()
                case Formulas():
                    yield from self._formulas(block)
                case Table():
                    yield from self._table(block)
                case Stages(stages):
                    yield from self.lines(Section(stage.title, stage.parts) for stage in stages)
                case Offer():
                    yield from self.offer(block)
                case Section():
                    yield from self.section(block)

    def text(self, text: Text) -> str:
        return side_by_side(*sentence(text, printable, self.notation)).rstrip()

    def section(self, section: Section) -> Iterator[str]:
        yield from [""] * (not section.is_case)
        yield self.text(section.title) + ("." if section.is_case else ":")
        yield from self.lines(section.blocks)

    def offer(self, _offer: Offer) -> list[str]:
        """Only a terminal can tell how to take a choice."""
        return []

    def rows(self, cells: Sequence[Sequence[str]]) -> list[str]:
        return indented(aligned(cells))

    def formula(self, line: Expression) -> list[str]:
        parts = [""]
        for piece in self.notation.pieces(line):
            longer = side_by_side(parts[-1], piece)
            if parts[-1] and len(longer.partition("\n")[0]) > WIDTH:
                parts.append(side_by_side("  ", piece))
            else:
                parts[-1] = longer
        return indented(("\n\n" if any("\n" in part for part in parts) else "\n").join(parts).split("\n"))

    def _formulas(self, block: Formulas) -> Iterator[str]:
        """An empty line keeps the rows of two matrices apart."""
        if block.caption:
            yield f"{self.text(block.caption)}:"
        previous: list[str] = []
        for lines in map(self.formula, block.lines):
            yield from [""] * (bool(previous) and len(previous) + len(lines) > 2)
            yield from lines
            previous = lines

    def _table(self, table: Table) -> list[str]:
        cells = [list(map(self.text, row)) for row in ([table.head] if table.head else []) + list(table.rows)]
        if table.head or table.has_total:
            return self.rows(cells)
        return indented(f"{term}: {' '.join(values)}" for term, *values in cells)
