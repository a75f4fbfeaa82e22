"""Pass over a remark such as k ∈ ℝ or k ≠ 0, in equations and beside matrices alike."""

import re

from app.reading.former.around.words import KNOWN, is_known
from app.reading.former.runs import Run
from app.reading.former.tokens import Token, give, parted
from app.reading.lexicon.letters import USUAL_PARAMETER
from app.reading.source import Source

DOMAIN = re.compile(r"≠-?\d+|∈[RC](?:[²³]|\^(?:\w|\{\w+(?:\*\w+)?\}|\(\w+(?:\*\w+)?\)))?")
NAME = re.compile(r"[^\W\d][\d₀-₉]*(?:_(?:\w|\{\w+\}))?|\(\w+(?:,\w+)+\)")
LONGEST = 8
"""Tokens in either."""


def mark_domains(tokens: list[Token], source: Source) -> None:
    """Any narrower set, such as ℤ or ℝ⁺, is left for the readers to refuse or report."""
    for run in map(Run, parted(tokens, "\n")):
        for k in (k for k, token in enumerate(run.shown) if token.text in ("∈", "≠")):
            stop = next((j for j in range(k + LONGEST, k, -1) if DOMAIN.fullmatch(run.spelled(k, j))), k)
            stop = min(stop, len(run))
            if stop == k or run.kind(stop) == "command" or (run.kind(stop) == "sign" and run.text(stop) not in ",.;:?"):
                continue
            first = _first_listed(run, k)
            if run.text(k) == "≠" and not _is_excluded_value(run, first, k, stop):
                continue
            is_bracketed = run.text(first - 1) + run.text(stop) == "()"
            source.skip(*run.span(first, stop))
            opens_line = not first and run.text(stop) == ","
            give("note", run.part(first - is_bracketed, stop + is_bracketed + opens_line))


def _is_excluded_value(run: Run, first: int, sign: int, stop: int) -> bool:
    """k ≠ 2 only says which of the cases matter."""
    is_ended = not run.starts_operand(stop) or is_known(run, stop)
    return first == sign - 1 and bool(USUAL_PARAMETER.fullmatch(run.text(first))) and is_ended


def _first_listed(run: Run, end: int) -> int:
    """Return where the names before ∈ begin, without any that ends a formula, as the z of x = z, k ∈ ℝ does."""
    first = end
    while starts := [k for k in range(max(0, end - LONGEST), end) if _is_listed(run, k, end)]:
        first, end = starts[0], starts[0] - 1
        if run.text(end) != ",":
            break
    return first


def _is_listed(run: Run, first: int, stop: int) -> bool:
    before = run.text(first - 1)
    is_free = before in ("", ",", ";", "(") or before.lower() in KNOWN | {"all"}
    return is_free and bool(NAME.fullmatch(run.spelled(first, stop)))
