"""Pass over what has an equals sign, or the like, and yet is no equation of the system.

An occasion is the t = 0 of "At t = 0, A + B = 1". A guess is "I got x = 4". A legend is "x = number of adults".
"""

import re
from collections import Counter
from typing import NamedTuple

from app.reading.ambiguity.sentences import ARROW, VALUES
from app.reading.lexicon import words
from app.reading.lexicon.letters import SUMS, USUAL_PARAMETER
from app.reading.text.statements.line import ARROWS, OPERATORS, SIGNS, Line, Prose

BLANKS = ("?", "_", ".", "…")
EQUATION_NAME = re.compile(r"eqn?\d+", re.IGNORECASE)
DOMAIN = re.compile(r"(?:≠|!=)-?\d+|∈[RC](?:[²³]|\^(?:\w|[{(]\w+(?:\*\w+)?[})]))?")
LISTED = re.compile(r"[^\W\d][\d₀-₉]*(?:_(?:\w|\{\w+\}))?|\(\w+(?:,\w+)+\)")
LONGEST = 12
"""Tokens in an occasion, a domain or a list of names."""


class Occasion(NamedTuple):
    """The value at which an equation was found, or the law that it comes from."""

    first: int
    stop: int
    name: str
    is_sure: bool


def without_domains(line: Line) -> Line:
    """Pass over k ∈ ℝ and k ≠ 0. Any narrower set, such as ℤ or ℝ⁺, is left to be refused or reported."""
    signs = [k for k, token in enumerate(line.shown) if token.text in ("∈", "≠")]
    for k in signs:
        stop = min(len(line), next((j for j in range(k + LONGEST, k, -1) if DOMAIN.fullmatch(line.spelled(k, j))), k))
        if stop == k or line.kind(stop) == "command" or (line.kind(stop) == "sign" and line.text(stop) not in ",.;:?"):
            continue
        first = _first_listed(line, k)
        is_ended = not line.starts_operand(stop) or line.is_known(stop)
        if line.text(k) == "≠" and not (first == k - 1 and USUAL_PARAMETER.fullmatch(line.text(first)) and is_ended):
            continue
        is_bracketed = line.text(first - 1) + line.text(stop) == "()"
        opens_line = not first and line.text(stop) == ","
        line.context.prose.append(Prose(line, first, stop, True))
        line.context.pass_over(line.part(first - is_bracketed, stop + is_bracketed + opens_line), "asked")
    return line.like(line.tokens) if signs else line


def _first_listed(line: Line, end: int) -> int:
    """Return where the names before ∈ begin, without any that ends a formula, as the z of x = z, k ∈ ℝ does."""
    first = end
    while starts := [k for k in range(max(0, end - LONGEST), end) if _is_listed(line, k, end)]:
        first, end = starts[0], starts[0] - 1
        if line.text(end) != ",":
            break
    return first


def _is_listed(line: Line, first: int, stop: int) -> bool:
    before = line.text(first - 1).lower()
    is_free = before in ("", ",", ";", "(", "all") or before in words.KNOWN
    return is_free and bool(LISTED.fullmatch(line.spelled(first, stop)))


def without_name(line: Line) -> Line:
    """eq1 := x + y = 3 and e = x + y == 3 name an equation. A name that nothing uses is only a label."""
    signs = [line.text(k) for k in line.relations]
    is_named = line.relations[:1] == [1] and len(signs) == 2 and (signs[1] == "==" != signs[0])
    is_named |= line.relations[:1] == [1] and len(signs) == 2 and bool(EQUATION_NAME.fullmatch(line.text(0)))
    is_named |= len(signs) > 1 and signs[0] == ":=" != signs[1]
    if is_named and not (line.context.is_script and line.context.uses[line.text(0)] > 1):
        return line.without(0, line.relations[0] + 1, "label")
    return line


def without_consequence(line: Line) -> Line:
    """What follows an arrow after an equation says it again."""
    arrows = [k for k in line.find(*ARROWS) if line.relations and line.relations[0] < k < line.relations[-1]]
    return line.without(arrows[0], len(line), "asked") if arrows and line.doubt(ARROW, arrows[0]) == "note" else line


def without_legend(line: Line) -> Line:
    """Pass over what only names an unknown or asks for it: x = number of adults, x = ?."""
    signs = line.find("=")
    if not signs or line.kind(signs[0] - 1) not in ("word", "close"):
        return line
    right = range(signs[0] + 1, len(line))
    blanks = (line.text(k) for k in right if k + 1 not in signs and k not in signs)
    if _is_blank(line.text(right.start)) and all(map(_is_blank, blanks)):
        return line.without_prose(0, len(line), False, "idle")
    is_phrase = len(signs) == 1 and line.is_word(right.start) and line.kind(right.start + 1) == "word"
    is_phrase &= line.text(right.start) not in line.context.operands and not line.context.is_code
    is_phrase &= line.text(right.start).lower() not in words.ARITHMETIC
    if is_phrase and not line.has_arithmetic() and all(line.kind(k) not in ("number", "table") for k in right):
        return line.without_prose(0, len(line), True)
    return line


def _is_blank(text: str) -> bool:
    return bool(text) and set(text) <= set(BLANKS)


def _after_number(line: Line, sign: int) -> int:
    """Return where the number after an equals sign ends, or 0 if none is there."""
    k = sign + 1 + (line.text(sign + 1) in SIGNS)
    k += 2 * (line.kind(k) == "number" and line.text(k + 1) == "/")
    return k + 1 if line.kind(k) == "number" else 0


def without_occasions(lines: list[Line]) -> list[Line]:
    """Its name is in no equation. Unless its form shows what it is, that name must also be set more than once."""
    found = {
        k: each for k, line in enumerate(lines) if line.relations[1:] and (each := _leading(line) or _trailing(line))
    }
    if not found:
        return lines
    counts, used = Counter(each.name for each in found.values()), set[str]()
    for k, line in enumerate(lines):
        rest = [*line.shown[: found[k].first], *line.shown[found[k].stop :]] if k in found else line.shown
        used.update(token.text for token in rest if line.relations)
    bare = list(lines)
    for k, (first, stop, name, is_sure) in found.items():
        is_law = name.startswith(SUMS) and lines[k].spelled(stop - 3, stop - 1) == "=0"
        if is_law or (name not in used and (is_sure or counts[name] > 1)):
            if not is_law:
                lines[k].skip(first, stop)
            bare[k] = lines[k].without(first, stop, "label" if is_law else "asked")
    return bare


def _leading(line: Line) -> Occasion | None:
    sign = line.relations[0]
    if not 0 < (end := _after_number(line, sign)) < LONGEST or line.kind(end + 1) == "":
        return None
    first = int(line.text(0).lower() in words.OCCASIONS)
    subject, mark = line.spelled(first, sign), line.text(end)
    if line.kind(first) != "word" and not subject.startswith(SUMS):
        return None
    is_value = bool(re.fullmatch(r"\w'*\(-?[\d./]+\)", subject))
    is_name = sign == first + 1 or is_value or (subject.startswith(SUMS) and not line.has_arithmetic(0, end))
    is_colon = mark == ":" and not line.gap(end)
    is_said = (first and mark == ",") or (is_value and line.is_known(end) and mark not in words.AND)
    if (
        is_name
        and any(token.kind == "word" for token in line.shown[end:])
        and (is_colon or is_said or mark in (*ARROWS, "→"))
    ):
        return Occasion(0, end + 1, line.text(first), is_colon or is_value)
    return None


def _trailing(line: Line) -> Occasion | None:
    name = line.relations[-1] - 1
    if _after_number(line, name + 1) != len(line) or line.kind(name) != "word":
        return None
    is_said = line.text(name - 1) in words.OCCASIONS
    if is_said or line.context.source.text[line.shown[name].start - 1] == "(":
        return Occasion(name - is_said, len(line), line.text(name), False)
    return None


def without_guesses(lines: list[Line]) -> list[Line]:
    """Where the equations are enough without it, a sentence that only gives values holds a guess or an answer."""
    if not (guesses := [line for line in lines if _only_gives_values(line)]):
        return lines
    others = [line for line in lines if line.relations and not _only_gives_values(line)]
    names = {line.text(k) for line in others for k in range(len(line)) if _is_operand(line, k)}
    if not 0 < len(names) <= sum(len(line.relations) for line in others):
        return lines
    factors = {name for line in others for k in range(len(line)) for name in _as_factors(line, k)}
    is_needed = any(line.text(sign - 1) in factors for line in guesses for sign in line.relations)
    if is_needed or guesses[0].doubt(VALUES) == "equations":
        return lines
    for line in guesses[1:]:
        line.skip()
    return [line.without(0, len(line), "asked") if _only_gives_values(line) else line for line in lines]


def _only_gives_values(line: Line) -> bool:
    signs = line.relations
    if not signs or signs[0] < 3 or line.kind(signs[0] - 2) != "word" or line.has_arithmetic(0, signs[0]):
        return False
    said = [k for k in range(signs[0] - 1) if line.kind(k) == "word"]
    is_sentence = len(said) > 1 and any(line.is_word(k) and not line.is_known(k) for k in said)
    return is_sentence and all(_is_setting(line, sign) for sign in signs)


def _is_setting(line: Line, sign: int) -> bool:
    end = _after_number(line, sign)
    is_free = line.kind(sign - 2) == "word" or line.text(sign - 2) == ","
    is_ended = line.text(end) in ("", ",", ".", ":", "?") or (line.is_word(end) and line.gap(end) > 0)
    return line.kind(sign - 1) == "word" and is_free and end > 0 and is_ended


def _is_operand(line: Line, k: int) -> bool:
    beside = {line.text(k - 1), line.text(k + 1)}
    is_term = line.kind(k - 1) == "number" and not line.gap(k)
    return line.kind(k) in ("word", "terms") and (is_term or bool(beside & {*OPERATORS, "="}))


def _as_factors(line: Line, k: int) -> list[str]:
    """Return what may be a constant here, and so needs its value: the k of k*x, of kx and of (k + 1)x."""
    text = line.text(k)
    is_factor = line.depths[k] or line.text(k + 1) == "*" or line.text(k - 1) == "/" or line.starts_operand(k + 1)
    return [text] * bool(is_factor) + [text[0]] * (len(text) < 4 and text[1:2].isalpha())
