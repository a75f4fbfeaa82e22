"""Pass over a name = number that is no equation of the system: the t = 0 of "At t = 0, A + B = 1", or a guess."""

import re
from collections import Counter
from typing import NamedTuple

from app.reading.former.around.prose import SUMS
from app.reading.former.around.words import ARROWS, has_arithmetic, is_known, is_word
from app.reading.former.runs import OPERATORS, SIGNS, Run
from app.reading.former.tokens import give
from app.reading.source import Source

OCCASIONS = ("at", "for", "when", "if", "put", "let", "für", "pour", "para")
LONGEST = 12
"""Tokens in an occasion."""


class Occasion(NamedTuple):
    """The value at which an equation was found, or the law that it comes from."""

    first: int
    stop: int
    name: str
    is_sure: bool


def without_settings(runs: list[Run], source: Source) -> list[Run]:
    return _without_remarks(_without_occasions(runs, source), source)


def _after_number(run: Run, sign: int) -> int:
    """Return where the number after an equals sign ends, or 0 if none is there."""
    k = sign + 1 + (run.text(sign + 1) in SIGNS)
    k += 2 * (run.kind(k) == "number" and run.text(k + 1) == "/")
    return k + 1 if run.kind(k) == "number" else 0


def _without_occasions(runs: list[Run], source: Source) -> list[Run]:
    """Its name is in no equation. Unless its form shows what it is, that name must also be set more than once."""
    found = {k: each for k, run in enumerate(runs) if (each := _leading(run) or _trailing(run, source))}
    if not found:
        return runs
    counts, used = Counter(each.name for each in found.values()), set[str]()
    for k, run in enumerate(runs):
        rest = [*run.shown[: found[k].first], *run.shown[found[k].stop :]] if k in found else run.shown
        used.update(token.text for token in rest if run.find("="))
    bare = list(runs)
    for k, (first, stop, name, is_sure) in found.items():
        is_law = name.startswith(SUMS) and runs[k].spelled(stop - 3, stop - 1) == "=0"
        if is_law or (name not in used and (is_sure or counts[name] > 1)):
            if not is_law:
                source.skip(*runs[k].span(first, stop))
            bare[k] = runs[k].without(first, stop, "note")
    return bare


def _leading(run: Run) -> Occasion | None:
    signs = run.find("=")
    if len(signs) < 2 or not 0 < (end := _after_number(run, signs[0])) < LONGEST or run.kind(end + 1) == "":
        return None
    first = int(run.text(0).lower() in OCCASIONS)
    subject, mark = run.spelled(first, signs[0]), run.text(end)
    if run.kind(first) != "word" and not subject.startswith(SUMS):
        return None
    is_value = bool(re.fullmatch(r"\w'*\(-?[\d./]+\)", subject))
    is_name = signs[0] == first + 1 or is_value or (subject.startswith(SUMS) and not has_arithmetic(run, 0, end))
    is_colon = mark == ":" and not run.gap(end)
    has_unknown = any(token.kind == "word" for token in run.shown[end:])
    if is_name and has_unknown and (is_colon or mark in (*ARROWS, "→") or (first and mark == ",")):
        return Occasion(0, end + 1, run.text(first), is_colon or is_value)
    return None


def _trailing(run: Run, source: Source) -> Occasion | None:
    signs = run.find("=")
    if len(signs) < 2 or _after_number(run, signs[-1]) != len(run) or run.kind(name := signs[-1] - 1) != "word":
        return None
    is_said = run.text(name - 1) in OCCASIONS
    if is_said or source.text[run.shown[name].start - 1] == "(":
        return Occasion(name - is_said, len(run), run.text(name), False)
    return None


def _without_remarks(runs: list[Run], source: Source) -> list[Run]:
    """Where the equations are enough without it, a sentence that only gives values holds a guess or an answer."""
    remarks = [run for run in runs if _only_gives_values(run)]
    if not remarks:
        return runs
    others = [run for run in runs if run.find("=") and not _only_gives_values(run)]
    names = {run.text(k) for run in others for k in range(len(run)) if _is_operand(run, k)}
    if not 0 < len(names) <= sum(len(run.find("=")) for run in others):
        return runs
    factors = {name for run in others for k in range(len(run)) for name in _as_factors(run, k)}
    if any(run.text(sign - 1) in factors for run in remarks for sign in run.find("=")):
        return runs
    readings = {"note": "Only a remark", "equations": "More equations"}
    doubt = "was passed over as a remark, since the equations are enough without its values."
    if source.ask("values", *remarks[0].span(), doubt, readings, "note") == "equations":
        return runs
    for run in remarks[1:]:
        source.skip(*run.span())
    for run in remarks:
        give("note", run.tokens)
    return [run for run in runs if any(token.role == "math" for token in run.shown)]


def _only_gives_values(run: Run) -> bool:
    signs = run.find("=")
    if not signs or signs[0] < 3 or run.kind(signs[0] - 2) != "word" or has_arithmetic(run, 0, signs[0]):
        return False
    said = [k for k in range(signs[0] - 1) if run.kind(k) == "word"]
    if len(said) < 2 or not any(is_word(run, k) and not is_known(run, k) for k in said):
        return False
    return all(_is_setting(run, sign) for sign in signs)


def _is_setting(run: Run, sign: int) -> bool:
    end = _after_number(run, sign)
    is_free = run.kind(sign - 2) == "word" or run.text(sign - 2) == ","
    is_ended = run.text(end) in ("", ",", ".", ":", "?") or (is_word(run, end) and run.gap(end) > 0)
    return run.kind(sign - 1) == "word" and is_free and end > 0 and is_ended


def _is_operand(run: Run, k: int) -> bool:
    beside = {run.text(k - 1), run.text(k + 1)}
    is_term = run.kind(k - 1) == "number" and not run.gap(k)
    return run.kind(k) in ("word", "terms") and (is_term or bool(beside & {*OPERATORS, "="}))


def _as_factors(run: Run, k: int) -> list[str]:
    """Return what may be a constant here, and so needs its value: the k of k*x, of kx and of (k + 1)x."""
    text = run.text(k)
    is_factor = run.depths[k] or run.text(k + 1) == "*" or run.text(k - 1) == "/" or run.starts_operand(k + 1)
    return [text] * bool(is_factor) + [text[0]] * (len(text) < 4 and text[1:2].isalpha())
