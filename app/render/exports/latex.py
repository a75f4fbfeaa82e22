"""A report in LaTeX: the problem, the answer and all the working, ready to hand in.

Formulas are set in ragged paragraphs and not as displays, so TeX itself breaks a long one between its pieces.
It cannot break a matrix. One that is too wide is set in smaller type, and past that it is listed row by row.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from app.explain.document import Block, Formulas, Paragraph, Section, Stage, Stages, Table, Text
from app.explain.formulas import number
from app.explain.report import Listing, Report
from app.problem.expression import Expression, Matrix, Number, Quotient
from app.problem.plain import Plain, side_by_side
from app.render import outline
from app.render.cells import in_full
from app.render.typesetting.latex import Latex, escaped
from app.render.typesetting.letters import for_pdflatex

OPENING = r"""% This compiles by itself. It can also be \input into a document that loads amsmath.
\ifx\documentclass\usepackage\def\finishsolution{}\else
\documentclass{article}
\usepackage{amsmath}
\usepackage[a4paper,margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\def\finishsolution{\end{document}}
\begin{document}
\fi
"""
CLOSING = "\n\\finishsolution\n"
SMALLEST = r"\tiny\arraycolsep=2pt"
SIZES = {"": 80, r"\small": 88, r"\scriptsize\arraycolsep=3pt": 112, SMALLEST: 136}
"""The characters that fit on a line in each size of type."""
WIDEST = max(SIZES.values())
WIDEST_FRACTION = 70
MOST_ROWS = 40
"""Of a matrix or a table on one page."""
MOST_IN_PARAGRAPH = 50
"""TeX holds a whole paragraph in memory, so a long list is cut."""
HEADINGS = ("section", "subsection", "subsubsection")


class _Ruler(Plain):
    """Writes a text about as wide as the typeset formula."""

    def number(self, number: Number) -> str:
        return super().number(number).replace("e", " × 10")

    def fraction(self, top: str, bottom: str) -> str:
        return side_by_side(max(top, bottom, key=len), " ")


def _width(text: str) -> int:
    return len(text.partition("\n")[0])


def _size(width: int) -> str:
    return next((size for size, most in SIZES.items() if width <= most), SMALLEST)


class _Fitted(Latex):
    """Writes what would be too wide in a form that TeX can break."""

    def __call__(self, part: Expression) -> str:
        if isinstance(part, Quotient) and _width(_Ruler()(part)) > WIDEST_FRACTION:
            return f"{self.fenced(self(part.top))}/\\allowbreak {self.fenced(self(part.bottom))}"
        return super().__call__(part)

    def fenced(self, inside: str, fence: str = "()") -> str:
        is_long = fence == "()" and len(inside) > 2 * WIDEST_FRACTION and r"\begin" not in inside
        return f"\\Bigl({inside}\\Bigr)" if is_long else super().fenced(inside, fence)

    def matrix(self, matrix: Matrix) -> str:
        if len(matrix.rows) <= MOST_ROWS and _width(_Ruler().matrix(matrix)) <= WIDEST:
            return super().matrix(matrix)
        gaps = ["", *(r" \mid " if j == matrix.bar else r",\allowbreak " for j in range(1, len(matrix.rows[0])))]
        rows = ("".join(gap + self(cell) for gap, cell in zip(gaps, row, strict=True)) for row in matrix.rows)
        return "[\\," + ";\\break\n".join(rows) + "\\,]"


def _ragged(lines: Iterable[str], size: str = "") -> str:
    return "\n".join(
        [r"\begin{flushleft}\leftskip=1em\lineskip=5pt\lineskiplimit=3pt" + size, *lines, r"\end{flushleft}"]
    )


def _compact(stage: Stage) -> Section:
    return Section(stage.title, [replace(part, style="inline") for part in stage.parts])


def _runs(items: Sequence[str], most: int) -> Iterator[Sequence[str]]:
    return (items[k : k + most] for k in range(0, len(items), most))


@dataclass(frozen=True)
class _Writer:
    notation: Latex

    def blocks(self, blocks: Iterable[Block], depth: int = 0) -> Iterator[str]:
        for block in blocks:
            match block:
                case Paragraph(text):
                    yield self.text(text)
                case Formulas():
                    yield self._formulas(block)
                case Table():
                    yield from self._table(block)
                case Stages(stages):
                    yield from self.blocks(map(_compact, stages), depth)
                case Section(title, inside):
                    yield f"\\{HEADINGS[min(depth, 2)]}*{{{self.text(title)}}}"
                    yield from self.blocks(inside, depth + 1)

    def text(self, text: Text) -> str:
        def formula(part: Expression) -> str:
            return f"${self.notation(part)}$"

        parts = outline.sentence(text, escaped, formula, "\\textbf{{{}}}".format, "\\underline{{{}}}".format)
        return re.sub(r"^\[", "{[}", "".join(parts).strip())  # Or it would be an option of the command before it.

    def listing(self, listing: Listing, sign: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
        yield f"\\section*{{{escaped(outline.IN_FULL.format(listing.title))}}}"
        for k, row in enumerate(rows):
            first, *others = (self.notation(number(value)) for value in row)
            label = self.notation.name(listing.rows[k]) if listing.rows else self.notation.words(f"Row {k + 1}")
            cells = [f"${cell}$" for cell in (label + self.notation.sign(sign) + first, *others)]
            yield "{\\raggedright " + ",\n\n".join(map(",\n".join, _runs(cells, MOST_IN_PARAGRAPH))) + "\\par}"

    def _line(self, line: Expression) -> str:
        """TeX breaks after a sign of its own accord, but between two factors only where it is told that it may."""
        first, *others = self.notation.pieces(line)
        rest = "".join(piece if piece.startswith(" ") else f"\\allowbreak {piece}" for piece in others)
        return f"$\\displaystyle {first}{rest}$"

    def _formulas(self, block: Formulas) -> str:
        matrices = (piece for line in block.lines for piece in _Ruler().pieces(line) if "[ " in piece)
        widths = map(_width, matrices)
        size = _size(max((width for width in widths if width <= WIDEST + 10), default=0))
        body = (",\\qquad\n" if block.style == "inline" else " \\\\[3pt]\n").join(map(self._line, block.lines))
        return _ragged([f"{self.text(block.caption)}:\\quad", body] if block.caption else [body], size)

    def _table(self, table: Table) -> Iterator[str]:
        """A list of terms, or a table too wide for any type, is set as lines that can break."""
        every = ([table.head] if table.head else []) + list(table.rows)
        widths = ([len("".join(outline.sentence(cell, str, _Ruler()))) + 3 for cell in row] for row in every)
        width = sum(map(max, zip(*widths, strict=True)))
        cells = [list(map(self.text, row)) for row in every]
        if width > WIDEST or not (table.head or table.has_total):
            yield _ragged([" \\\\\n".join(f"{name}: " + ";\\quad ".join(values) for name, *values in cells)])
            return
        lines = [" & ".join(row) + r" \\[2pt]" for row in cells]
        lines[0] += r" \hline" * bool(table.head)
        lines[-1] = r"\hline " * table.has_total + lines[-1]
        for run in _runs(lines, MOST_ROWS):
            yield _ragged([f"\\begin{{tabular}}{{l{'r' * (len(cells[0]) - 1)}}}", *run, r"\end{tabular}"], _size(width))


def to_latex(report: Report) -> str:
    writer = _Writer(_Fitted(report.display.spelling.unit))
    parts = list(writer.blocks(outline.document(report)))
    for listing in outline.not_shown_whole(report):
        parts += writer.listing(listing, *in_full(listing, report))
    return f"{OPENING}\n" + for_pdflatex("\n\n".join(filter(None, parts))) + f"\n{CLOSING}"
