"""The order in which a report is written out where there is no page: in LaTeX, in CSV and in a terminal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from app.explain.display import can_show
from app.explain.document import Block, Digits, Offer, Paragraph, Section, Strong, Table, Text
from app.explain.report import Listing, Report
from app.problem.expression import Expression

IN_FULL = "{}, in full"


def notices(report: Report) -> list[Block]:
    return [
        Paragraph([Strong("Question: " if notice.is_question else "Warning: "), notice.message], is_warning=True)
        for notice in report.warnings
    ]


def answer(report: Report) -> Section:
    """No reader of the answer can miss what casts doubt on it."""
    return Section(
        report.verdict, [*report.answer, Paragraph(report.trust), *notices(report), *report.reasons, *report.details]
    )


def evidence(report: Report) -> list[Block]:
    rows = [(fact.term, f"{fact.value}. {fact.meaning}") for fact in report.facts]
    blocks: list[Block] = [Table([], rows, "Evidence")] if rows else []
    blocks += [Paragraph(report.method)] if report.method else []
    return [Section("Evidence", blocks)] if blocks else []


def document(report: Report) -> list[Block]:
    """Return the problem, its answer and all the working."""
    blocks = [
        *([Section("The problem", report.given)] if report.given else []),
        answer(report),
        *([report.reduction] if report.reduction else []),
        *(method.section for method in report.working),
        *evidence(report),
    ]
    return list(_without_offers(blocks))


def _without_offers(blocks: Sequence[Block]) -> Iterator[Block]:
    """A file can take no choice. A sentence that leads into one with a colon goes with it."""
    for block, following in zip_longest(blocks, blocks[1:]):
        is_lead = isinstance(block, Paragraph) and isinstance(following, Offer) and str(block.text).endswith(":")
        if isinstance(block, Section):
            yield replace(block, blocks=list(_without_offers(block.blocks)))
        elif not (is_lead or isinstance(block, Offer)):
            yield block


def not_shown_whole(report: Report) -> list[Listing]:
    """Return the listings of which the blocks may hold only the start, or nothing."""
    arrays = (
        (each, each.exact if each.value is None else each.value) for each in report.listings if not each.is_for_programs
    )
    return [
        listing
        for listing, array in arrays
        if array is not None and array.ndim and array.size and (listing.is_left_out or not can_show(array.shape))
    ]


def sentence(
    text: Text,
    words: Callable[[str], str],
    formula: Callable[[Expression], str],
    strong: Callable[[str], str] = str,
    wrong: Callable[[str], str] = "[{}]".format,
) -> Iterator[str]:
    """Write each part of a text. A link is left out, since it leads only to the site."""
    parts: Sequence[object] = [text] if isinstance(text, str) else text
    for part in parts:
        if isinstance(part, str):
            yield words(part)
        elif isinstance(part, Strong):
            yield strong("".join(sentence(part.text, words, formula, strong, wrong)))
        elif isinstance(part, Digits):
            yield words(part.right) + (part.wrong and wrong(words(part.wrong))) + words(part.exponent)
        elif isinstance(part, Expression):
            yield formula(part)
