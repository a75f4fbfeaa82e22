"""Pass over the equations that are no part of the system: an occasion, a consequence, a guess, another exercise."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from app.reading.ambiguity import prose as questions
from app.reading.lexicon import words
from app.reading.lexicon.letters import SUMS, plain_name
from app.reading.lexicon.signs import ARROWS, EQUALS
from app.reading.source import Source
from app.reading.text.prose.sentences import Statement
from app.reading.text.tokens import WIDE, Line

SETTING = re.compile(r"\W*?([Σ∑].*?|[^\W\d]\w*'*(?:\(-?[\d./]+\))?)=-?[\d.]+(?:/\d+)?")
"""A name, the value of a function or a sum of forces that is set to a number."""
MOST_PARTS = 6


def without_remarks(statements: list[Statement], has_matrices: bool, source: Source) -> list[Statement]:
    steps = (
        (_without_consequences,)
        if has_matrices
        else (_without_occasions, _without_consequences, _without_values, _one_part)
    )
    for step in steps:
        kept = step(statements, source)
        for statement in set(statements) - set(kept):
            source.ledger.pass_over(*statement.line.span(), "asked")
        statements = kept
    return statements


def _names(statements: Iterable[Statement]) -> set[str]:
    tokens = (token for each in statements for token in each.line.tokens)
    return {plain_name(token.text) for token in tokens if token.kind in ("word", "terms")}


def _set_name(statement: Statement) -> str:
    found = len(statement.line) < 12 and SETTING.fullmatch(statement.line.spelled())
    return found[1] if found else ""


def _without_occasions(statements: list[Statement], source: Source) -> list[Statement]:
    """Find the t = 0 of "At t = 0, A + B = 1". Its name is in no equation, and is set twice unless its form tells."""
    found: dict[Statement, bool] = {}
    for each in filter(_set_name, statements):
        lead, trail = each.lead.line if each.lead else None, each.trail
        is_said = bool(
            lead and (lead.text(len(lead) - 1).lower() in words.OCCASIONS or lead.tokens[-1].value == "aside")
        )
        mark = trail.line.spelled() if trail and trail.leads_into else ""
        if mark in (":", *ARROWS) or is_said or _set_name(each).startswith(SUMS):
            found[each] = mark == ":" or "(" in _set_name(each)
    used, counts = _names(each for each in statements if each not in found), Counter(map(_set_name, found))
    dropped = set()
    for each, is_sure in found.items():
        is_law = (name := _set_name(each)).startswith(SUMS) and each.line.spelled().endswith("=0")
        if is_law or (
            not any(other.startswith(name.partition("(")[0]) for other in used) and (is_sure or counts[name] > 1)
        ):
            dropped.add(each)
            if not is_law:
                source.skip(*each.line.span())
    return [each for each in statements if each not in dropped]


def _without_consequences(statements: list[Statement], source: Source) -> list[Statement]:
    """What follows an arrow after a statement says it again."""
    kept: list[Statement] = []
    follows = None
    for each in statements:
        is_led = kept and each.clause is kept[-1].clause and each.lead and each.lead.line.spelled() in ARROWS
        if (is_led or each.clause is follows) and source.doubt(questions.CONSEQUENCE, *each.line.span()) == "note":
            follows = each.clause
        else:
            kept.append(each)
    return kept


def _without_values(statements: list[Statement], source: Source) -> list[Statement]:
    """Where the equations are enough without it, a sentence that only gives values holds a guess or an answer."""
    remarks: list[Statement] = []
    for each in filter(_set_name, statements):
        lead = each.lead
        is_said = lead and len(lead.line) > 1 and lead.said[-1:] == [len(lead.line) - 1] and lead.words() - words.KNOWN
        if is_said or (remarks and remarks[-1].clause is each.clause):
            remarks.append(each)
    others = [each for each in statements if each not in remarks] if remarks else []
    if not 0 < len(_names(others)) <= sum(len(each.line.find(*EQUALS)) for each in others):
        return statements
    factors = {name for each in others for k in range(len(each.line)) for name in _as_factors(each.line, k)}
    is_kept = (
        not factors.isdisjoint(map(_set_name, remarks))
        or source.doubt(questions.VALUES, *remarks[0].line.span()) == "equations"
    )
    return statements if is_kept else others


def _as_factors(line: Line, k: int) -> list[str]:
    """Return what may be a constant here, and so needs its value: the k of k*x, of kx and of (k + 1)x."""
    text = line.text(k)
    is_factor = line.text(k + 1) in ("*", ")") or line.text(k - 1) in ("/", "(") or line.starts_operand(k + 1)
    return [text] * is_factor + [text[0]] * (len(text) < 4 and text[1:2].isalpha())


def _one_part(statements: list[Statement], source: Source) -> list[Statement]:
    """Where the equations outnumber their names and fall into parts, ask which part is meant."""
    if len(statements) <= len(_names(statements)):
        return statements
    cuts = pairwise(sorted({0, *_starts(statements), len(statements)}))
    parts = (_columns(statements, source) or [statements[first:stop] for first, stop in cuts])[:MOST_PARTS]
    reading = source.doubt(questions.parts(len(parts)), *parts[1][0].line.span()) if len(parts) > 1 else "all"
    return statements if reading == "all" else parts[int(reading) - 1]


def _columns(statements: list[Statement], source: Source) -> list[list[Statement]]:
    """Return the exercises that stand side by side: every line has one equation of each, with wide gaps between."""
    gaps = [source.text[left.line.span()[1] : right.line.span()[0]] for left, right in pairwise(statements)]
    width = next((k for k, gap in enumerate(gaps, 1) if "\n" in gap), 1)
    is_grid = all(
        ("\n" not in gap and (" " * WIDE in gap or "\t" in gap)) if k % width else "\n" in gap
        for k, gap in enumerate(gaps, 1)
    )
    return [statements[k::width] for k in range(width)] if width > 1 and is_grid and not len(statements) % width else []


def _starts(statements: list[Statement]) -> list[int]:
    """Return where the parts begin: at an answer, at words after a whole system, or at the labels of exercises."""
    if answers := [k for k, each in enumerate(statements) if k and each.lead and each.lead.words() & words.ANSWERS]:
        return answers[:1]
    if later := [
        k for k, each in enumerate(statements[:50]) if k and each.is_after_words and k >= len(_names(statements[:k]))
    ]:
        return later
    starts = [k for k, each in enumerate(statements) if each.is_labelled]
    sizes = {stop - first for first, stop in pairwise([*starts, len(statements)])}
    are_options = len({statements[k].line.spelled(0, 2) for k in starts}) == 1 and statements[-1].line.text(1) == "="
    return starts if len(starts) > 1 and (min(sizes) > 1 or (starts[0] > 0 and are_options)) else []
