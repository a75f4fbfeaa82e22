"""Tell one system from a text that holds several: a) and b) of an exercise, or a question with its answers."""

from itertools import pairwise

from app.reading.former.around.words import ANSWERS
from app.reading.former.runs import WIDE, Run
from app.reading.source import Source

MOST_OFFERED = 6


def one_system(runs: list[Run], source: Source) -> list[Run]:
    """Where the equations outnumber their names and fall into parts, ask which part is meant."""
    names = {token.text for run in runs for token in run.shown if token.kind in ("word", "terms")}
    if len(runs) <= len(names):
        return runs
    cuts = pairwise(sorted({0, *_starts(runs), len(runs)}))
    parts = (_columns(runs, source) or [runs[first:stop] for first, stop in cuts])[:MOST_OFFERED]
    if len(parts) < 2:
        return runs
    readings = {"all": "All one system"} | {str(k): f"Only part {k}" for k in range(1, len(parts) + 1)}
    doubt = "may begin a second exercise, or an answer. All the equations were read as one system."
    reading = source.ask("part", *parts[1][0].span(), doubt, readings, "all")
    return runs if reading == "all" else parts[int(reading) - 1]


def _columns(runs: list[Run], source: Source) -> list[list[Run]]:
    """Return the exercises that stand side by side: every line has one equation of each, with wide gaps between."""
    gaps = [source.text[left.span()[1] : right.span()[0]] for left, right in pairwise(filter(None, runs))]
    width = next((k for k, gap in enumerate(gaps, 1) if "\n" in gap), 1)
    is_grid = all(
        ("\n" not in gap and (" " * WIDE in gap or "\t" in gap)) if k % width else "\n" in gap
        for k, gap in enumerate(gaps, 1)
    )
    return [runs[k::width] for k in range(width)] if width > 1 and is_grid and not len(runs) % width else []


def _starts(runs: list[Run]) -> list[int]:
    """Return where the parts begin. A label begins one if as many equations follow each label."""
    before = [[token for token in run.tokens[: run.places[0]] if token.role in ("label", "note")] for run in runs]
    if answers := [k for k, lead in enumerate(before) if k and ANSWERS & {token.text.lower() for token in lead}]:
        return answers[:1]
    starts = [k for k, lead in enumerate(before) if any(token.role == "label" for token in lead)]
    sizes = {stop - first for first, stop in pairwise([*starts, len(runs)])}
    if len(starts) < 2 or len(sizes) > 1:
        return []
    are_options = starts[0] > 0 and len({runs[k].spelled(0, 2) for k in starts}) == 1 and runs[-1].text(1) == "="
    return starts if sizes != {1} or are_options else []
