"""Tell one system from a text that holds several: a) and b) of an exercise, or a question with its answers."""

from bisect import bisect_left
from itertools import pairwise

from app.reading.ambiguity.sentences import which_part
from app.reading.lexicon.words import ANSWERS
from app.reading.text.statements.labels import head_length
from app.reading.text.statements.line import WIDE, Line

MOST_OFFERED = 6


def names_in(lines: list[Line]) -> set[str]:
    return {token.text for line in lines for token in line.shown if token.kind in ("word", "terms")}


def one_system(lines: list[Line]) -> list[Line]:
    """Where the equations outnumber their names and fall into parts, ask which part is meant."""
    if not lines or len(lines) <= len(names_in(lines)):
        return lines
    cuts = pairwise(sorted({0, *(_starts(lines) or _under_headings(lines)), len(lines)}))
    parts = (_columns(lines) or [lines[first:stop] for first, stop in cuts])[:MOST_OFFERED]
    if len(parts) < 2 or (reading := parts[1][0].doubt(which_part(len(parts)))) == "all":
        return lines
    chosen = parts[int(reading) - 1]
    kept = set(map(id, chosen))
    for line in lines:
        if id(line) not in kept:
            line.without(0, len(line), "asked")
    return chosen


def _columns(lines: list[Line]) -> list[list[Line]]:
    """Return the exercises that stand side by side: every line has one equation of each, with wide gaps between."""
    gaps = [lines[0].context.source.text[left.span()[1] : right.span()[0]] for left, right in pairwise(lines)]
    width = next((k for k, gap in enumerate(gaps, 1) if "\n" in gap), 1)
    is_grid = all(
        ("\n" not in gap and (" " * WIDE in gap or "\t" in gap)) if k % width else "\n" in gap
        for k, gap in enumerate(gaps, 1)
    )
    return [lines[k::width] for k in range(width)] if width > 1 and is_grid and not len(lines) % width else []


def _starts(lines: list[Line]) -> list[int]:
    """Return where the parts begin. A label begins one if as many equations follow each label."""
    before = [[token for token in line.tokens[: line.places[0]] if token.role in ("label", "note")] for line in lines]
    if answers := [k for k, lead in enumerate(before) if k and ANSWERS & {token.text.lower() for token in lead}]:
        return answers[:1]
    starts = [k for k, lead in enumerate(before) if any(token.role == "label" for token in lead)]
    sizes = {stop - first for first, stop in pairwise([*starts, len(lines)])}
    if len(starts) < 2 or len(sizes) > 1:
        return []
    are_options = starts[0] > 0 and len({lines[k].spelled(0, 2) for k in starts}) == 1 and lines[-1].text(1) == "="
    return starts if sizes != {1} or are_options else []


def _under_headings(lines: list[Line]) -> list[int]:
    """Return the equations under labels that have a line to themselves, if several equations are under each."""
    headings = [each.line for each in lines[0].context.prose if head_length(each.line) == len(each.line)]
    places = [line.shown[0].start for line in lines]
    starts = sorted({bisect_left(places, heading.shown[0].start) for heading in headings} - {len(lines)})
    is_parted = len(starts) > 1 and all(stop - first > 1 for first, stop in pairwise([*starts, len(lines)]))
    return starts if is_parted else []
