"""Pass over the equations that are no part of the system: an occasion, a consequence, a guess, another exercise."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import filterfalse, pairwise

from app.reading.ambiguity import prose as questions
from app.reading.lexicon import words
from app.reading.lexicon.letters import SUMS, plain_name
from app.reading.lexicon.signs import ARROWS, EQUALS
from app.reading.source import Source
from app.reading.text.prose.sentences import Statement
from app.reading.text.tokens import WIDE, Line

SETTING = re.compile(r"\W*?([Σ∑](?:[^-+=]|\([-+]\))*|[^\W\d]\w*'*(?:\(-?[\d./]+\))?)=-?[\d.]+(?:/\d+)?")
"""A name, the value of a function or a sum of forces that is set to a number."""
MOST_PARTS = 6


def without_remarks(statements: list[Statement], has_matrices: bool, source: Source) -> list[Statement]:
    steps = (_without_occasions, _without_consequences, _without_values, _one_part)
    for step in (_without_consequences,) if has_matrices else steps:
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
        before = each.lead.line.tokens[-1] if each.lead else None
        is_said = before and (before.text.lower() in words.OCCASIONS or before.value == "aside")
        mark = each.trail.line.spelled() if each.trail and each.trail.leads_into else ""
        if mark in (":", *ARROWS) or is_said or _set_name(each).startswith(SUMS):
            found[each] = mark == ":" or "(" in _set_name(each)
    used, counts = _names(each for each in statements if each not in found), Counter(map(_set_name, found))
    dropped = {each for each in found if _set_name(each).startswith(SUMS) and each.line.spelled().endswith("=0")}
    for each, is_sure in found.items():
        is_used = any(name.startswith(_set_name(each).partition("(")[0]) for name in used)
        if each not in dropped and not is_used and (is_sure or counts[_set_name(each)] > 1):
            dropped.add(each)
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
        is_said = lead and len(lead.line) > 1 and lead.line.last in lead.said and lead.words() - words.KNOWN
        if is_said or (remarks and remarks[-1].clause is each.clause):
            remarks.append(each)
    others = list(filterfalse(set(remarks).__contains__, statements)) if remarks else []
    if not 0 < len(_names(others)) <= sum(len(each.line.find(*EQUALS)) for each in others):
        return statements
    factors = {name for each in others for name in _factors(each.line)}
    is_idle = factors.isdisjoint(map(_set_name, remarks))
    return others if is_idle and source.doubt(questions.VALUES, *remarks[0].line.span()) == "note" else statements


def _factors(line: Line) -> Iterator[str]:
    """Yield what may be a constant, and so needs its value: the k of k*x, of kx and of (k + 1)x."""
    for k, token in enumerate(line.tokens):
        if line.text(k + 1) in ("*", ")") or line.text(k - 1) in ("/", "(") or line.starts_operand(k + 1):
            yield token.text
        if len(token.text) < 4 and token.text[1:2].isalpha():
            yield token.text[0]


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
    are_wide = all(" " * WIDE in gap or "\t" in gap or "\n" in gap for gap in gaps)
    is_grid = are_wide and all(("\n" in gap) == (k % width == 0) for k, gap in enumerate([*gaps, "\n"], 1))
    return [statements[k::width] for k in range(width)] if width > 1 and is_grid else []


def _starts(statements: list[Statement]) -> list[int]:
    """Return where the parts begin: at an answer, at words after a whole system, or at the labels of exercises."""
    if answers := [k for k, each in enumerate(statements) if k and each.lead and each.lead.words() & words.ANSWERS]:
        return answers[:1]
    after_words = (k for k, each in enumerate(statements[:50]) if k and each.is_after_words)
    if later := [k for k in after_words if k >= len(_names(statements[:k]))]:
        return later
    starts = [k for k, each in enumerate(statements) if each.is_labelled]
    sizes = {stop - first for first, stop in pairwise([*starts, len(statements)])}
    are_options = len({statements[k].line.spelled(0, 2) for k in starts}) == 1 and statements[-1].line.text(1) == "="
    return starts if len(starts) > 1 and (min(sizes) > 1 or (starts[0] > 0 and are_options)) else []
