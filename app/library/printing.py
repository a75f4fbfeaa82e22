"""A report for a Python prompt and for a notebook. Long arrays show their start: the attributes hold the whole."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape

from app.explain.document import Block, Formulas, Offer, Paragraph, Section, Stages, Table, Text
from app.explain.report import Report
from app.problem.plain import Plain, printable
from app.render import outline
from app.render.terminal import asked_for
from app.render.text import TextWriter
from app.render.typesetting.mathml import mathml, pieces

STYLES = {
    'class="matrix"': 'style="border:solid;border-width:0 1.5px;border-radius:.4em;margin:0 .2em;padding:.15em .2em"',
    'class="aside"': 'style="margin-left:.3em;opacity:.7"',
    'class="word"': 'style="margin:0 .15em"',
    '<mtd class="bar': '<mtd style="border-left:1px solid" class="bar',
}
"""A notebook lacks the site's style sheet. A user's quotation marks are escaped, so their text never matches."""


def as_text(report: Report) -> str:
    writer = TextWriter(Plain(report.display.spelling.unit))
    first, rest = _blocks(report)
    return "\n".join([*writer.lines(first), f"{printable(report.verdict)}:", *writer.lines(rest)])


def as_html(report: Report) -> str:
    first, rest = _blocks(report)
    html = "".join(_Html(report.display.spelling.unit).blocks([*first, Section(report.verdict, rest)]))
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'  # So that a user's $ starts no formula.


def _blocks(report: Report) -> tuple[list[Block], list[Block]]:
    """Return what stands above the verdict, and what follows it. A choice is written as the keywords that take it."""
    first: list[Block] = []
    last: list[Block] = []
    for notice, paragraph in zip(report.warnings, outline.notices(report), strict=True):
        choices = (Paragraph(f"  {each.label} -> {_keywords(each.request)}", True) for each in notice.choices)
        (first if notice.comes_first else last).extend([paragraph, *choices])
    facts = ", ".join(f"{fact.term[0].lower()}{fact.term[1:]} {fact.value}" for fact in report.facts)
    return first, [
        *report.answer,
        Paragraph(report.trust),
        *([Paragraph(f"{facts[0].upper()}{facts[1:]}.", is_quiet=True)] if facts else []),
        *(block for block in report.reasons if not (isinstance(block, Section) and block.is_folded)),
        *report.details,
        *(method.section for method in asked_for(report)),
        *last,
    ]


def _keywords(request: dict[str, object]) -> str:
    return ", ".join(repr(value) if name == "text" else f"{name}={value!r}" for name, value in request.items())


@dataclass(frozen=True)
class _Html:
    unit: str

    def blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        for block in blocks:
            match block:
                case Paragraph(text, is_quiet):
                    style = ' style="opacity:.7"' * is_quiet
                    yield f"<p{style}>{self.text(text)}</p>"
                case Formulas(lines, _, _, caption):
                    yield f"<p>{self.text(caption)}:</p>" if caption else ""
                    for line in lines:
                        yield f'<div style="margin:.4em 1em">{"".join(map(_math, pieces(line, self.unit)))}</div>'
                case Table(head, rows):
                    body = "".join(self._row(row, "td") for row in rows)
                    yield f"<table>{self._row(head, 'th') if head else ''}{body}</table>"
                case Stages(stages):
                    yield from self.blocks(Section(stage.title, stage.parts) for stage in stages)
                case Section(title, inner):
                    yield f"<p><strong>{self.text(title)}</strong></p>"
                    yield from self.blocks(inner)
                case Offer():
                    pass

    def text(self, text: Text) -> str:
        strong, wrong = "<strong>{}</strong>".format, "<s>{}</s>".format
        return "".join(outline.sentence(text, escape, lambda each: _math(mathml(each, self.unit)), strong, wrong))

    def _row(self, cells: Sequence[Text], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{self.text(cell)}</{tag}>' for cell in cells)}</tr>"


def _math(content: str) -> str:
    content = str(content)
    for name, style in STYLES.items():
        content = content.replace(name, style)
    return f'<math displaystyle="true">{content}</math>'
