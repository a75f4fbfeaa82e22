"""Find the numbers and bullets before and after statements.

Many could be arithmetic: `5. x`, `7 (1)`, `- 3x`. Such a one is a label if its neighbour's counts on from it, or if
it is set off from the mathematics. Otherwise the user is asked.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace

from app.reading.ambiguity import prose as questions
from app.reading.lexicon.functions import FUNCTION
from app.reading.lexicon.letters import plain_name
from app.reading.lexicon.signs import BULLETS, OPERATORS, RELATIONS, SIGNS, TICKS
from app.reading.source import Source
from app.reading.text.tokens import EDGE, WIDE, Line

ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
COUNTS = r"\d{1,3}(?:\.\d{1,3})?[a-h']?|[a-hA-H]|(?i:i{1,3}|iv|vi{0,3}|ix)"
NAMED = r"(?i:eq|eqn|equation|gl|ec|e|l|r|q|no)\.?"
CIRCLED = "[①-⓿❶-➓㉠-㉻]"
LONGEST = 8
"""Tokens in a label."""

SURE_HEAD = re.compile(
    rf"{CIRCLED}|#\d+[.)]?|(?:{NAMED})?(?P<count>{COUNTS})\.?[)\]]|[(\[]{NAMED}\d+[)\]]|(?:Q\.?|Eqn?)\d+\.?"
)
HEAD = re.compile(rf"[(\[](?P<count>{COUNTS}|[SΣ])[)\]]\.?")
DOTTED = re.compile(r"(?P<count>\d{1,3})\.")
BARE = re.compile(r"(?P<count>I{1,3}|IV)")
AFTER_HEADING = re.compile(r"(?P<count>\d{1,3}(?:\.\d+)?)")
DASHED = re.compile(r"(?P<count>\d{1,3}|[a-hA-H]|[iI]{1,3}|iv|IV)\.?-")
MULTIPLIER = r"(?:-?[\d.,/]+|\(-?[\d.,/]+\))"
OPERATION = re.compile(rf"[|/][*:]{MULTIPLIER}|\|[-+]\w+|\([*:/]{MULTIPLIER}\)")
"""A note of what is to be done to both sides, which leaves the solutions as they are."""
FACTOR = re.compile(rf"\*{MULTIPLIER}|x\d\d?")
SURE_TAIL = re.compile(
    rf"{CIRCLED}|[(\[](?:(?i:eq|eqn|equation|gl|ec)\.?\d+|\*+|[†★])[)\]]|(?i:eq|eqn)\.?(?:\d+|\(\d+\))"
)
TAIL = re.compile(rf"[(\[{{<](?P<count>{COUNTS}|[A-Z]\d\d?)[)\]}}>]")
TITLE = re.compile(rf"(?:{COUNTS})|[A-Z]\w{{0,3}}|{NAMED}\d+|[a-z]\^\{{?\d\}}?|\W*[Σ∑].*|\(?\d+(?:\.\d+)*\)?")
"""What may stand before a colon with no word beside it. x^2 heads the equation that compares its coefficients."""
LETTERED = re.compile(r"[a-hA-H]|(?i:[ivx]{2,4}|i|eqn?|q\d*)")
OPTIONS = re.compile(r"(?:\(?[A-Ea-e][.)][^a-zA-Z=]*){2,}")
LEADERS = tuple("-_><─|")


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


def is_label(line: Line, first: int, stop: int) -> bool:
    """Tell whether a run that stops have parted from the rest is a label, or has nothing in it to lose."""
    text, before, after = line.spelled(first, stop), line.text(first - 1), line.text(stop)
    if not any(char.isalnum() or char in "()[]{}+-*/^" for char in text) or OPTIONS.fullmatch(line.spelled(0, 200)):
        return True
    if after in (":", ".") and (line.gap(stop + 1) or stop == line.last) and first in (0, 2):
        text = line.spelled(0, stop)
        is_title = TITLE.fullmatch(text.lstrip("".join(BULLETS))) if after == ":" else LETTERED.fullmatch(text)
        return bool(is_title) and (stop == line.last or _starts_anew(line, stop + 1))
    is_led = before in ("…", "⋯", "→", "←", "⟶") and re.fullmatch(r"\d\d?|I{1,3}|IV", text)
    is_alone = stop - first == len(line) and any(each.fullmatch(text.lstrip("-*")) for each in (SURE_HEAD, DOTTED))
    is_tail = TAIL.fullmatch(text) and (line.gap(first) or before not in (".", ","))
    return bool(is_led or is_alone or is_tail or SURE_TAIL.fullmatch(text))


def _starts_anew(line: Line, k: int) -> bool:
    return line.starts_term(k) or line.gap(k) >= EDGE


def without_labels(lines: list[Line], headed: list[bool], are_sure: bool, source: Source) -> list[Line]:
    """A line is `headed` by a word such as Equation. Beside matrices, all that is set apart by a space `are_sure`."""
    lines = _without_dashes([_without_bullet(line, source) for line in lines], are_sure, source)
    uses = Counter(token.text for line in lines for token in line.tokens if token.kind == "word")
    heads = [_head(line, headed[k]) or _dashed(lines, k, headed[k], uses) for k, line in enumerate(lines)]
    lines = _without(lines, heads, "label_before", uses, are_sure, source)
    lines = [_without_operation(line, source) for line in lines]
    return _without(lines, list(map(_tail, lines)), "label_after", uses, are_sure, source)


def between(line: Line, places: list[int]) -> int | None:
    """Return where a label parts two equations of one line, if the line begins or ends with its like."""
    for k in places:
        for pattern in (SURE_HEAD, HEAD, DOTTED, SURE_TAIL):
            if (found := _match(line, k, pattern)) and line.gap(found[0]) and line.starts_term(found[0]):
                if _match(line, 0, pattern):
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
        if (found := pattern.fullmatch(line.spelled(first, stop))) and _closed_up(line, first, stop):
            return stop, found.groupdict().get("count") or ""
    return None


def _closed_up(line: Line, first: int, stop: int) -> str:
    """Spell some tokens without spaces; or not at all if that would run a number into what follows it."""
    if any(line.text(k - 1)[-1:].isdigit() and line.gap(k) and line.starts_operand(k) for k in range(first + 1, stop)):
        return ""
    return "".join(plain_name(each.text) if each.kind == "word" else each.text[:20] for each in line.tokens[first:stop])


def _cut(line: Line, first: int, stop: int, source: Source) -> Line:
    """Pass over the start or the end of a line, unless that is all of it."""
    if not 0 < stop - first < len(line):
        return line
    source.ledger.pass_over(*line.span(first, stop), "label")
    return line.part(0, first) if first else line.part(stop)


def _bullet_length(line: Line) -> int:
    """Any picture is a bullet, unless an operator shows that it stands for an unknown."""
    length = 1 + (line.text(1) == "\ufe0f")
    is_picture = line.kind(0) == "sign" and unicodedata.category(line.text(0)[0]) == "So" and line.text(0) != "■"
    return length * (line.text(0) in BULLETS or (is_picture and line.starts_term(length)))


def _without_bullet(line: Line, source: Source) -> Line:
    end = len(line)
    while line.text(end - 1) in TICKS:
        end -= 1
    line = _cut(line, end, len(line), source)
    bars, signs = line.find("|"), line.relations()
    if len(signs) == 1 and bars[:1] == [0] and bars[-1] == line.last:
        first, last = max(k for k in bars if k < signs[0]), min(k for k in bars if k > signs[0])
        if len(bars) == 2 or all(line.gap(k) for k in bars[1:]):  # A frame, as in German schools, or a Markdown table.
            line = _cut(_cut(line, last, len(line), source), 0, first + 1, source)
    return _cut(line, 0, _bullet_length(line), source)


def _without_operation(line: Line, source: Source) -> Line:
    for first in filter(line.is_after_operand, range(len(line))[-LONGEST:]):
        text = _closed_up(line, first, len(line))
        is_set_off = line.gap(first) >= WIDE > line.gap(first + 1)
        is_doubted = re.fullmatch(r"\([xX]\d\d?\)", text) or (is_set_off and FACTOR.fullmatch(text))
        if OPERATION.fullmatch(text) or (is_doubted and source.doubt(questions.OPERATION, *line.span(first)) == "note"):
            source.skip(*line.span(first))
            return line.part(0, first)
    return line


def _dashed(lines: list[Line], k: int, is_headed: bool, uses: Counter[str]) -> Label | None:
    """Find the lists that are numbered 1 - and 2 -. A letter counts only if it is no unknown elsewhere."""
    line = lines[k]
    stop, count = (_match(line, 0, DASHED) if line.text(1) == "-" else None) or (0, "")
    if not stop or uses[count] > 1 or not line.relations():
        return None
    is_dotted = "." in line.spelled(0, stop)[-2:] and line.gap(stop) > 0
    is_doubted = is_headed or (k > 0 and (lines[k - 1].text(0), count) == (str(k), str(k + 1)))
    return Label(0, stop, count, False, "label" if is_headed else "arithmetic", is_doubted, not is_dotted)


def _without_dashes(lines: list[Line], are_sure: bool, source: Source) -> list[Line]:
    """A dash before every equation may be a bullet; one before a formula, a sign or a definition is."""
    dashed = {line for line in lines if line.text(0) == "-" and line.gap(1)}
    bulleted = {line for line in dashed if line.gap(1) >= EDGE or line.text(1) in SIGNS or _match(line, 1, SURE_HEAD)}
    defining = (line for line in dashed if len(line.text(1)) == 1 and line.text(2) == "=")
    bulleted |= {line for line in defining if are_sure and line.kind(3) in ("open", "table")}
    if 0 < len(dashed) == len(lines) and (bulleted or source.doubt(questions.DASH, *lines[0].span()) == "bullets"):
        bulleted = dashed
    return [_cut(line, 0, 1, source) if line in bulleted else line for line in lines]


def _head(line: Line, is_headed: bool) -> Label | None:
    for pattern in (SURE_HEAD, HEAD, DOTTED, BARE, *([AFTER_HEADING] if is_headed else [])):
        stop, count = _match(line, 0, pattern) or (0, "")
        is_apart, is_term, is_operand = line.gap(stop) > 0, line.starts_term(stop), line.starts_operand(stop)
        if not stop or line.text(stop) in (*RELATIONS, "*", "/", "^", ""):
            continue
        if pattern is SURE_HEAD:
            may_be_name = line.kind(stop - 1) == "word" and line.kind(stop) != "number"
            is_sure = not count[:1].isdigit() or (is_apart and _starts_anew(line, stop))
            is_name = may_be_name and (line.text(0)[0] == "Q" or not is_operand)
            return None if is_name else Label(0, stop, count, is_sure, "label")
        if is_apart or pattern is HEAD:
            if not is_term and pattern in (BARE, AFTER_HEADING):
                return None
            if pattern is DOTTED and line.gap(stop) == 1 and line.kind(stop) == "number":
                return Label(0, stop, count, usual="label")  # 1. 9x may be a slip for 1.9x.
            is_set_off = line.gap(stop) >= EDGE or (is_apart and line.kind(stop) == "number")
            is_lettered = pattern is HEAD and count.isalpha() and (count != "i" or is_apart)
            is_sure = is_set_off or (is_operand and (is_lettered or (count == "1" and is_apart)))
            is_doubted = is_apart and pattern is not BARE and (is_term or pattern is DOTTED)
            return Label(0, stop, count, is_sure, is_doubted=is_doubted)
    return None


def _tail(line: Line) -> Label | None:
    end = len(line)
    if line.kind(end - 1) == "number" and line.text(end - 2) not in (".", "-"):
        return None
    for first in range(1, end)[-LONGEST:]:
        text, start = _closed_up(line, first, end), first
        sure, plain, bare = SURE_TAIL.fullmatch(text), TAIL.fullmatch(text), BARE.fullmatch(text)
        if not (sure or plain or bare or re.fullmatch(r"\d\d?", text)) or line.spelled(first - 1, first + 1) == "}{":
            continue
        while line.text(start - 1) in LEADERS:
            start -= 1
        leader = line.spelled(start, first)
        if not line.ends_operand(start - 1) or leader in ("_", "<", ">"):
            continue
        if sure or len(leader) > 2 or ((plain or bare) and leader not in ("", "-")):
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
    if FUNCTION.fullmatch(line.text(start - 1)):
        return None
    is_sure = (line.gap(start) >= WIDE and line.text(start - 1) not in OPERATORS) or line.text(start - 1)[-1] == "."
    is_name = count[-1].isdigit() and count[0].isalpha() and count[0] not in "ELR"
    return Label(start, end, count, is_sure, usual=None if count.isdigit() else "arithmetic", is_weak=is_name)


def _without(
    lines: list[Line], labels: list[Label | None], topic: str, uses: Counter[str], are_sure: bool, source: Source
) -> list[Line]:
    labels = [label and _unless_a_factor(line, label, uses) for line, label in zip(lines, labels, strict=True)]
    ordinals = [set(), *(label.ordinals() if label else set() for label in labels), set()]
    bare, anywhere = [], set().union(*ordinals)
    for k, (line, label) in enumerate(zip(lines, labels, strict=True), 1):
        others = {step: anywhere if label and label.usual == "label" else ordinals[k + step] for step in (-1, 1)}
        is_counted = any((each, place + step) in others[step] for each, place in ordinals[k] for step in others)
        if label and are_sure and label.is_doubted and not label.is_weak and label.count[:1] != "I":
            label.is_sure |= line.gap(label.first or label.stop) > 0 and line.text(label.first) != "-"
        is_cut = label and _is_label(line, label, is_counted, topic, source)
        bare.append(_cut(line, label.first, label.stop, source) if label and is_cut else line)
    return bare


def _unless_a_factor(line: Line, label: Label, uses: Counter[str]) -> Label | None:
    """A name in brackets that is used elsewhere too is a factor in (R1)(I1), and may be one in (a)x."""
    name = line.spelled(label.first + 1, label.stop - 1)
    if line.text(label.first) != "(" or uses[name] < 2:
        return label
    if not name.isalpha() or (name.isupper() and name.strip("IV")):
        return None
    clings = label.is_sure and not line.gap(label.first or label.stop) and line.kind(label.stop) != "number"
    return replace(label, is_sure=False, is_doubted=True, usual="label") if clings else label


def _is_label(line: Line, label: Label, is_counted: bool, topic: str, source: Source) -> bool:
    """One that clings to its equation, as in (2)x, is doubted even where it counts on."""
    border = label.first or label.stop
    clings = label.is_weak or (not line.gap(border) and line.text(border) != "-" and label.usual != "label")
    if label.is_sure or (is_counted and not clings):
        return True
    if not (label.is_doubted or is_counted):
        return False
    return source.doubt(questions.label(topic, label.usual), *line.span(label.first, label.stop)) == "label"
