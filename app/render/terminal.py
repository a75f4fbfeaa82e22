"""A report in plain text, for the command line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.explain.digits import Uncertain
from app.explain.document import Method, Offer, Paragraph, Section
from app.explain.report import Listing, Report
from app.problem.plain import Plain, printable
from app.problem.task import MatrixProblem
from app.render import outline
from app.render.cells import in_full
from app.render.flags import offers
from app.render.text import TextWriter, aligned, indented


@dataclass(frozen=True)
class _Terminal(TextWriter):
    given: dict[str, Any]

    def offer(self, offer: Offer) -> list[str]:
        return offers([replace(each, label=offer.lead + each.label) for each in offer.choices], self.given)


def for_terminal(report: Report, given: dict[str, Any]) -> str:
    """A warning that `comes_first` is above the answer. `given` holds the options of the command."""
    writer = _Terminal(Plain(report.display.spelling.unit), given)
    questions: list[str] = []
    warnings: list[str] = []
    for notice, paragraph in zip(report.warnings, outline.notices(report), strict=True):
        (questions if notice.comes_first else warnings).extend(writer.lines([paragraph, Offer(notice.choices)]))
    reasons = [block for block in report.reasons if not (isinstance(block, Section) and block.is_folded)]
    facts = ", ".join(f"{fact.term[0].lower()}{fact.term[1:]} {fact.value}" for fact in report.facts)
    blocks = [
        *report.answer,
        Paragraph(report.trust),
        Paragraph(facts and f"{facts[0].upper()}{facts[1:]}."),
        *reasons,
        *report.details,
        *(method.section for method in asked_for(report)),
    ]
    listings = (line for listing in outline.not_shown_whole(report) for line in _listing(listing, report))
    return "\n".join([*questions, f"{printable(report.verdict)}:", *writer.lines(blocks), *listings, *warnings])


def asked_for(report: Report) -> Sequence[Method]:
    """A task has its own working, which either word asks for."""
    include = {"steps", "elimination"}.intersection(report.options.include)
    if not include:
        return []
    if isinstance(report.problem, MatrixProblem):
        return report.working
    return [
        method
        for method in report.working
        if ("elimination" if method.section.key == "by-elimination" else "steps") in include
    ]


def _listing(listing: Listing, report: Report) -> Iterator[str]:
    sign, values = in_full(listing, report)
    labels = [f"{printable(name)} {sign}" for name in listing.rows] or [""] * len(values)
    yield from ("", outline.IN_FULL.format(printable(listing.title)) + ":")
    rows = [
        [label, *(report.display.spelling(each) + " ?" * isinstance(each, Uncertain) for each in row)]
        for label, row in zip(labels, values, strict=True)
    ]
    yield from indented(aligned(rows)) if rows else ()
