"""Find the numbers and bullets before and after equations.

Many could be arithmetic: `5. x`, `7 (1)`, `- 3x`. Such a one is a label if its neighbour's counts on from it, or if
it is set off from the mathematics. Otherwise the user is asked.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace

from app.reading.ambiguity.labels import DASH, OPERATION, number_or_arithmetic
from app.reading.lexicon.signs import plain_name
from app.reading.text.statements.line import EDGE, OPERATORS, RELATIONS, SIGNS, WIDE, Line

ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
COUNTS = r"\d{1,3}(?:\.\d{1,3})?[a-z']?|[a-hA-H]|(?i:i{1,3}|iv|vi{0,3}|ix)"
COUNT = f"(?P<count>{COUNTS})"
NAMED = r"(?i:eq|eqn|equation|gl|ec|e|l|r|q|no)\.?"
CIRCLED = "[①-⓿❶-➓㉠-㉻]"
BULLETS = tuple("•*‣⁃>⇒⟹⇔→∴\uf0b7\uf0a7")
TICKS = tuple("✓✔✅☑\ufe0f")
LONGEST = 8
"""Tokens in a label."""

SURE_HEAD = re.compile(
    rf"{CIRCLED}|#\d+[.)]?|(?:{NAMED})?{COUNT}\.?[)\]]|[(\[]{NAMED}\d+[)\]]|(?:Q\.?|Eqn?)\d+\.?|[a-hA-H]\."
)
HEAD = re.compile(rf"[(\[](?P<count>{COUNTS}|[SΣ])[)\]]\.?")
DOTTED = re.compile(r"(?P<count>\d{1,3}|[ivIV]{1,4})\.")
BARE = re.compile(r"(?P<count>I{1,3}|IV)")
AFTER_HEADING = re.compile(r"(?P<count>\d{1,3}(?:\.\d+)?)")
DASHED = re.compile(r"(?P<count>\d{1,3}|[a-hA-H]|[iI]{1,3}|iv|IV)\.?-")
MULTIPLIER = r"(?:-?[\d.,/]+|\(-?[\d.,/]+\))"
BOTH_SIDES = re.compile(rf"[|/][*:]{MULTIPLIER}|\|[-+]\w+|\([*:/]{MULTIPLIER}\)")
"""A note of what is to be done to both sides, which leaves the solutions as they are."""
SURE_TAIL = re.compile(
    rf"{CIRCLED}|[(\[](?:(?i:eq|eqn|equation|gl|ec)\.?\d+|\*+|[†★])[)\]]|(?i:eq\.|eqn\.?|equation)\d+|(?i:eq|eqn|equation)\.?\(\d+\)"
)
TAIL = re.compile(rf"[(\[{{<](?P<count>{COUNTS}|[A-Z]\d\d?)[)\]}}>]")
SUBSCRIPTED = re.compile(r"\([A-Z](?:_\d+|_\{\d+\}|[₀-₉]+)\)")
LED_TAIL = re.compile(r"(?i:eq)?\d\d?")
LEADERS = tuple("-.,_…⋯→←⟶><─|")
ARROWS = ("→", "←", "⟶", "->", "…", "⋯")


@dataclass
class Label:
    first: int
    stop: int
    count: str = ""
    is_sure: bool = False
    usual: str | None = "arithmetic"
    """How it is read when alone."""
    is_doubted: bool = True
    """When alone, it is worth a question."""
    is_weak: bool = False
    """Even where it counts on, it may be arithmetic."""

    def ordinals(self) -> set[tuple[str, int]]:
        """Return each sequence that it may belong to, with its place there."""
        count = self.count.lower()
        found = {("roman", ROMAN.index(count))} if count in ROMAN else set()
        if digits := re.fullmatch(r"(\d+\.|[a-z])?(\d+)", count):
            found.add((digits[1] or "", int(digits[2])))
        elif count[-1:].isalpha():
            found.add((count[:-1] + "letter", ord(count[-1])))
        return found


def without_labels(lines: list[Line]) -> list[Line]:
    if lines and lines[0].context.is_script:
        lines = [line.without(0, _script_head(line), "label") for line in map(_without_bullet, lines)]
        return _without(lines, list(map(_script_tail, lines)), "label_after")
    lines = _without_dashes([_without_bullet(line) for line in lines])
    heads = [_head(line) or dashed for line, dashed in zip(lines, _dashed(lines), strict=True)]
    lines = [_without_operation(line) for line in _without(lines, heads, "label_before")]
    return _without(lines, [_tail(line) for line in lines], "label_after")


def _script_head(line: Line) -> int:
    """Beside matrices, what may be a label is one before a definition; and, if it is no number, before any formula."""
    length = head_length(line)
    if not line.gap(length) or (line.text(length - 1) == "." and line.gap(length - 1)):
        return 0
    is_product = line.text(0) == "-" and len(line.text(length)) > 1 and line.text(length) not in line.context.matrices
    if line.kind(length) == "word" and line.text(length + 1) in ("=", ":") and not is_product:
        return length
    is_marked = line.text(length - 1) == ")" and (line.text(0) != "(" or line.text(1) not in line.context.defined)
    is_lettered = is_marked and (line.kind(1) == "word" or line.text(0) != "(")
    return length * ((is_lettered or line.gap(length) >= EDGE) and line.starts_term(length) and line.text(0) != "-")


def _script_tail(line: Line) -> Label | None:
    """A number in brackets may be a factor or an argument, unless it follows a leader, a gap or a matrix in LaTeX."""
    label = _tail(line)
    if not label or line.context.is_code or not line.gap(label.first):
        return None
    is_sure = label.is_sure or (line.text(label.first - 1)[0] == "⟦" and line.text(label.first) in "([")
    return replace(label, is_sure=True) if is_sure and label.count not in line.context.defined else None


def label_between(line: Line, places: list[int]) -> int | None:
    """Return where a label parts two equations of one line, if the line begins or ends with its like."""
    for k in (k for k in places if line.gap(k) and line.ends_operand(k - 1)):
        for pattern in (SURE_HEAD, HEAD, DOTTED, SURE_TAIL):
            if not (found := _match(line, k, pattern)) or not line.gap(found[0]) or not line.starts_term(found[0]):
                continue
            if any(_match(line, j, pattern) for j in range(line.relations[0]) if not j or line.gap(j)):
                return k
            if pattern is not DOTTED and _tail(line):
                return found[0]
    return None


def head_length(line: Line) -> int:
    """Return the length of what may be a bullet and a label at the start."""
    first = _bullet_length(line) or int(line.text(0) == "-" and line.gap(1) > 0)
    return next((found[0] for each in (SURE_HEAD, HEAD, DOTTED) if (found := _match(line, first, each))), first)


def _match(line: Line, first: int, pattern: re.Pattern[str]) -> tuple[int, str] | None:
    for stop in range(min(len(line), first + LONGEST), first, -1):
        if found := pattern.fullmatch(_closed_up(line, first, stop)):
            return stop, found.groupdict().get("count") or ""
    return None


def _closed_up(line: Line, first: int, stop: int) -> str:
    """Spell some tokens without spaces; or not at all if that would run a number into what follows it."""
    for k in range(first, stop):
        if line.kind(k) == "terms" or (
            k > first and line.text(k - 1)[-1].isdigit() and line.gap(k) and line.starts_operand(k)
        ):
            return ""
    text = line.spelled(first, stop)
    return f"({plain_name(text[1:-1])})" if SUBSCRIPTED.fullmatch(text) else text


def _bullet_length(line: Line) -> int:
    """Any picture is a bullet, unless an operator shows that it stands for an unknown."""
    length = 1 + (line.text(1) == "\ufe0f")
    is_picture = line.kind(0) == "sign" and unicodedata.category(line.text(0)[0]) == "So"
    return length * (line.text(0) in BULLETS or (is_picture and line.starts_term(length)))


def _without_bullet(line: Line) -> Line:
    end = len(line)
    while line.text(end - 1) in TICKS:
        end -= 1
    return line.without(end, len(line), "label").without(0, _bullet_length(line), "label")


def _without_operation(line: Line) -> Line:
    end = len(line)
    for first in (k for k in range(max(1, end - LONGEST), end) if line.gap(k) and line.ends_operand(k - 1)):
        text = _closed_up(line, first, end)
        if BOTH_SIDES.fullmatch(text):
            line.skip(first)
            return line.without(first, end, "asked")
        is_set_off = line.gap(first) >= WIDE and line.gap(first + 1) < WIDE
        may_be_note = re.fullmatch(rf"\*{MULTIPLIER}|x\d\d?" if is_set_off and text[:1] != "(" else r"\([xX]\d\d?\)", text)
        if may_be_note and line.doubt(OPERATION, first) == "note":
            return line.without(first, end, "asked")
    return line


def _dashed(lines: list[Line]) -> list[Label | None]:
    """Find the lists that are numbered 1 - and 2 -. A letter counts only if it is no unknown elsewhere."""
    labels: list[Label | None] = []
    uses = _uses(lines)
    for k, line in enumerate(lines):
        stop, count = _match(line, 0, DASHED) or (0, "")
        if not stop or uses[count] > 1:
            labels.append(None)
            continue
        is_dotted = "." in line.spelled(0, stop)[-2:] and line.gap(stop) > 0
        is_doubted = _has_heading(line) or (k > 0 and (lines[k - 1].text(0), count) == (str(k), str(k + 1)))
        usual = "label" if _has_heading(line) else "arithmetic"
        labels.append(Label(0, stop, count, usual=usual, is_doubted=is_doubted, is_weak=not is_dotted))
    return labels


def _uses(lines: list[Line]) -> Counter[str]:
    return Counter(token.text for line in lines for token in line.shown if token.kind == "word")


def _has_heading(line: Line) -> bool:
    """Tell whether a word such as Equation comes just before, and still lacks its number."""
    heading = "".join(each.text for each in line.tokens[: line.places[0]] if each.role == "label")
    return heading.rstrip(". ")[-2:].isalpha()


def _without_dashes(lines: list[Line]) -> list[Line]:
    """A dash before every equation may be a bullet; one before a formula or a sign is."""
    dashed = [line for line in lines if line.text(0) == "-" and line.gap(1)]
    is_list = bool(dashed) and len(dashed) == len(lines)
    if is_list and not any(map(_is_bullet, dashed)):
        is_list = dashed[0].doubt(DASH) == "bullets"
    return [line.without(0, int(is_list or _is_bullet(line)), "label") for line in lines]


def _is_bullet(line: Line) -> bool:
    if line.text(0) != "-" or not line.gap(1):
        return False
    return line.gap(1) >= EDGE or line.text(1) in SIGNS or bool(_match(line, 1, SURE_HEAD))


def _head(line: Line) -> Label | None:
    for pattern in (SURE_HEAD, HEAD, DOTTED, BARE, *[AFTER_HEADING] * _has_heading(line)):
        if not (found := _match(line, 0, pattern)):
            continue
        stop, count = found
        if line.text(stop) in (*RELATIONS, "*", "/", "^", "") or not (line.gap(stop) or pattern in (SURE_HEAD, HEAD)):
            continue
        if pattern is SURE_HEAD:
            is_name = line.kind(stop - 1) == "word" and line.kind(stop) != "number"
            is_name &= line.text(0)[0] == "Q" or not line.starts_operand(stop)
            return None if is_name else Label(0, stop, count, is_sure=True)
        is_term = line.starts_term(stop)
        if not is_term and pattern in (BARE, AFTER_HEADING):
            return None
        is_sure = line.gap(stop) >= EDGE or (line.kind(stop) == "number" and line.gap(stop) > 0)
        is_sure |= count.isalpha() and pattern is not BARE and (pattern is DOTTED or line.starts_operand(stop))
        is_sure &= count != "i" or pattern is DOTTED or line.gap(stop) > 0
        is_harmless = count == "1" and line.starts_operand(stop)
        is_sure |= is_harmless and line.gap(stop) > 0
        is_doubted = line.gap(stop) > 0 and pattern is not BARE and (is_term or pattern is DOTTED)
        return Label(0, stop, count, is_sure, is_doubted=is_doubted)
    return None


def _tail(line: Line) -> Label | None:
    end = len(line)
    for first in range(max(1, end - LONGEST), end):
        text, start = _closed_up(line, first, end), first
        sure, plain, bare = SURE_TAIL.fullmatch(text), TAIL.fullmatch(text), BARE.fullmatch(text)
        if not (sure or plain or bare or LED_TAIL.fullmatch(text)) or line.spelled(first - 1, first + 1) == "}{":
            continue
        while line.text(start - 1) in LEADERS:
            start -= 1
        leader = line.spelled(start, first)
        if not line.ends_operand(start - 1) or leader in ("_", "<", ">"):
            continue
        if sure or len(leader) > 2 or leader in ARROWS or ((plain or bare) and leader not in ("", "-")):
            return Label(start, end, plain["count"] if plain else "", is_sure=True)
        if plain:
            return _doubtful_tail(line, start, leader, plain["count"])
        if bare and line.gap(start):
            return Label(start, end, text, is_doubted=False)
    return None


def _doubtful_tail(line: Line, start: int, leader: str, count: str) -> Label | None:
    end = len(line)
    if leader:
        return Label(start, end, count, is_doubted=count in ("1", "i") and line.gap(start) > 0)
    if not line.gap(start):
        return Label(start, end, count, is_doubted=False) if line.kind(start - 1) == "number" else None
    if line.kind(start - 1) == "word" and line.text(start - 1).endswith(("sin", "cos", "tan", "sqrt", "ln", "exp")):
        return None
    is_sure = line.gap(start) >= WIDE and line.text(start - 1) not in OPERATORS
    is_name = count[-1].isdigit() and count[0].isalpha() and count[0] not in "ELR"
    return Label(start, end, count, is_sure, usual=None if count.isdigit() else "arithmetic", is_weak=is_name)


def _without(lines: list[Line], labels: list[Label | None], topic: str) -> list[Line]:
    if not any(labels):
        return lines
    uses = _uses(lines)
    labels = [label and _unless_a_factor(line, label, uses) for line, label in zip(lines, labels, strict=True)]
    ordinals = [label.ordinals() if label else set() for label in labels]
    bare = []
    for k, (line, label) in enumerate(zip(lines, labels, strict=True)):
        is_counted = any(
            (sequence, place + step) in ordinals[k + step]
            for sequence, place in ordinals[k]
            for step in (-1, 1)
            if 0 <= k + step < len(lines)
        )
        if label and _is_label(line, label, is_counted, topic):
            line = line.without(label.first, label.stop, "label")
        bare.append(line)
    return bare


def _unless_a_factor(line: Line, label: Label, uses: Counter[str]) -> Label | None:
    """A name in brackets that is used elsewhere too is a factor in (R1)(I1), and may be one in (a)x."""
    name = line.spelled(label.first + 1, label.stop - 1)
    if line.text(label.first) != "(" or uses[name] < 2:
        return label
    if not name.isalpha():
        return None
    clings = label.is_sure and not line.gap(label.first or label.stop) and line.kind(label.stop) != "number"
    return replace(label, is_sure=False, is_doubted=True, usual="label") if clings else label


def _is_label(line: Line, label: Label, is_counted: bool, topic: str) -> bool:
    """One that clings to its equation, as in (2)x, is doubted even where it counts on."""
    border = label.first or label.stop
    clings = label.is_weak or (not line.gap(border) and line.text(border) != "-")
    if label.is_sure or (is_counted and not clings):
        return True
    if not (label.is_doubted or is_counted):
        return False
    return line.doubt(number_or_arithmetic(topic, label.usual), label.first, label.stop) == "label"
