"""Find the numbers and bullets before and after equations.

Many could be arithmetic: `5. x`, `7 (1)`, `- 3x`. Such a one is a label if its neighbour's counts on from it, or if
it is set off from the mathematics. Otherwise the user is asked.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace

from app.reading.former.runs import EDGE, OPERATORS, RELATIONS, SIGNS, WIDE, Run
from app.reading.former.tokens import Spelling
from app.reading.source import Source
from app.reading.values.grammar import NAME, plain_name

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
OPERATION = re.compile(rf"[|/][*:]{MULTIPLIER}|\|[-+]\w+|\([*:/]{MULTIPLIER}\)")
"""A note of what is to be done to both sides, which leaves the solutions as they are."""
SURE_TAIL = re.compile(
    rf"{CIRCLED}|[(\[](?:(?i:eq|eqn|equation|gl|ec)\.?\d+|\*+|[†★])[)\]]|(?i:eq\.|eqn\.?|equation)\d+|(?i:eq|eqn|equation)\.?\(\d+\)"
)
TAIL = re.compile(rf"[(\[{{<](?P<count>{COUNTS}|[A-Z]\d\d?)[)\]}}>]")
SUBSCRIPTED = re.compile(r"\([A-Z](?:_\d+|_\{\d+\}|[₀-₉]+)\)")
LED_TAIL = re.compile(r"(?i:eq)?\d\d?")
LEADERS = tuple("-.,_…⋯→←⟶><─|")
AS_READ = {
    "arithmetic": "It was read as arithmetic.",
    "label": "It was read as a number.",
    None: "Remove a number, or put * before a factor.",
}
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


def without_labels(runs: list[Run], source: Source) -> list[Run]:
    runs = _without_dashes([_without_bullet(run) for run in runs], source)
    heads = [_head(run) or dashed for run, dashed in zip(runs, _dashed(runs), strict=True)]
    runs = [_without_operation(run, source) for run in _without(runs, heads, "label_before", source)]
    return _without(runs, [_tail(run) for run in runs], "label_after", source)


def label_between(run: Run, places: list[int]) -> int | None:
    """Return where a label parts two equations of one line, if the line begins or ends with its like."""
    for k in (k for k in places if run.gap(k) and run.ends_operand(k - 1)):
        for pattern in (SURE_HEAD, HEAD, DOTTED, SURE_TAIL):
            if not (found := _match(run, k, pattern)) or not run.gap(found[0]) or not run.starts_term(found[0]):
                continue
            if any(_match(run, j, pattern) for j in range(run.find(*RELATIONS)[0]) if not j or run.gap(j)):
                return k
            if pattern is not DOTTED and _tail(run):
                return found[0]
    return None


def head_length(run: Run) -> int:
    """Return the length of what may be a bullet and a label at the start."""
    first = _bullet_length(run) or int(run.text(0) == "-" and run.gap(1) > 0)
    return next((found[0] for each in (SURE_HEAD, HEAD, DOTTED) if (found := _match(run, first, each))), first)


def _match(run: Run, first: int, pattern: re.Pattern[str]) -> tuple[int, str] | None:
    for stop in range(min(len(run), first + LONGEST), first, -1):
        if found := pattern.fullmatch(_closed_up(run, first, stop)):
            return stop, found.groupdict().get("count") or ""
    return None


def _closed_up(run: Run, first: int, stop: int) -> str:
    """Spell some tokens without spaces; or not at all if that would run a number into what follows it."""
    for k in range(first, stop):
        if run.kind(k) == "terms" or (
            k > first and run.text(k - 1)[-1].isdigit() and run.gap(k) and run.starts_operand(k)
        ):
            return ""
    text = run.spelled(first, stop)
    return f"({plain_name(text[1:-1])})" if SUBSCRIPTED.fullmatch(text) else text


def _bullet_length(run: Run) -> int:
    """Any picture is a bullet, unless an operator shows that it stands for an unknown."""
    length = 1 + (run.text(1) == "\ufe0f")
    is_picture = run.kind(0) == "sign" and unicodedata.category(run.text(0)[0]) == "So"
    return length * (run.text(0) in BULLETS or (is_picture and run.starts_term(length)))


def _without_bullet(run: Run) -> Run:
    end = len(run)
    while run.text(end - 1) in TICKS:
        end -= 1
    return run.without(end, len(run), "note").without(0, _bullet_length(run), "label")


def _without_operation(run: Run, source: Source) -> Run:
    end = len(run)
    for first in (k for k in range(max(1, end - LONGEST), end) if run.gap(k) and run.ends_operand(k - 1)):
        text = _closed_up(run, first, end)
        if OPERATION.fullmatch(text):
            source.skip(*run.span(first))
            return run.without(first, end, "note")
        is_set_off = run.gap(first) >= WIDE and run.gap(first + 1) < WIDE
        if re.fullmatch(rf"\*{MULTIPLIER}|x\d\d?" if is_set_off and text[:1] != "(" else r"\([xX]\d\d?\)", text):
            readings = {"factor": "A factor of the last term", "note": "A note for both sides"}
            doubt = "was read as a factor of the last term, but may note what to multiply both sides by."
            if source.ask("operation", *run.span(first), doubt, readings, "factor") == "note":
                return run.without(first, end, "note")
    return run


def _dashed(runs: list[Run]) -> list[Label | None]:
    """Find the lists that are numbered 1 - and 2 -. A letter counts only if it is no unknown elsewhere."""
    labels: list[Label | None] = []
    uses = Counter(token.text for run in runs for token in run.shown if token.kind == "word")
    for k, run in enumerate(runs):
        stop, count = _match(run, 0, DASHED) or (0, "")
        if not stop or uses[count] > 1:
            labels.append(None)
            continue
        is_dotted = "." in run.spelled(0, stop)[-2:] and run.gap(stop) > 0
        is_doubted = _has_heading(run) or (k > 0 and (runs[k - 1].text(0), count) == (str(k), str(k + 1)))
        usual = "label" if _has_heading(run) else "arithmetic"
        labels.append(Label(0, stop, count, usual=usual, is_doubted=is_doubted, is_weak=not is_dotted))
    return labels


def _has_heading(run: Run) -> bool:
    """Tell whether a word such as Equation comes just before, and still lacks its number."""
    heading = "".join(each.text for each in run.tokens[: run.places[0]] if each.role == "label")
    return heading.rstrip(". ")[-2:].isalpha()


def _without_dashes(runs: list[Run], source: Source) -> list[Run]:
    """A dash before every equation may be a bullet; one before a formula or a sign is."""
    dashed = [run for run in runs if run.text(0) == "-" and run.gap(1)]
    is_list = bool(dashed) and len(dashed) == len(runs)
    if is_list and not any(map(_is_bullet, dashed)):
        readings = {"minus": "Minus signs", "bullets": "Bullets of a list"}
        doubt = "was read with a minus sign, but the dash before each equation may be the bullet of a list."
        is_list = source.ask("dash", *dashed[0].span(), doubt, readings, "minus") == "bullets"
    return [run.without(0, int(is_list or _is_bullet(run)), "label") for run in runs]


def _is_bullet(run: Run) -> bool:
    if run.text(0) != "-" or not run.gap(1):
        return False
    return run.gap(1) >= EDGE or run.text(1) in SIGNS or bool(_match(run, 1, SURE_HEAD))


def _head(run: Run) -> Label | None:
    for pattern in (SURE_HEAD, HEAD, DOTTED, BARE, *[AFTER_HEADING] * _has_heading(run)):
        if not (found := _match(run, 0, pattern)):
            continue
        stop, count = found
        if run.text(stop) in (*RELATIONS, "*", "/", "^", "") or not (run.gap(stop) or pattern in (SURE_HEAD, HEAD)):
            continue
        if pattern is SURE_HEAD:
            is_name = run.kind(stop - 1) == "word" and run.kind(stop) != "number"
            is_name &= run.text(0)[0] == "Q" or not run.starts_operand(stop)
            return None if is_name else Label(0, stop, count, is_sure=True)
        is_term = run.starts_term(stop)
        if not is_term and pattern in (BARE, AFTER_HEADING):
            return None
        is_sure = run.gap(stop) >= EDGE or (run.kind(stop) == "number" and run.gap(stop) > 0)
        is_sure |= count.isalpha() and pattern is not BARE and (pattern is DOTTED or run.starts_operand(stop))
        is_sure &= count != "i" or pattern is DOTTED or run.gap(stop) > 0
        is_harmless = count == "1" and run.starts_operand(stop)
        is_sure |= is_harmless and run.gap(stop) > 0
        is_doubted = run.gap(stop) > 0 and pattern is not BARE and (is_term or pattern is DOTTED)
        return Label(0, stop, count, is_sure, is_doubted=is_doubted)
    return None


def _tail(run: Run) -> Label | None:
    end = len(run)
    for first in range(max(1, end - LONGEST), end):
        text, start = _closed_up(run, first, end), first
        sure, plain, bare = SURE_TAIL.fullmatch(text), TAIL.fullmatch(text), BARE.fullmatch(text)
        if not (sure or plain or bare or LED_TAIL.fullmatch(text)) or run.spelled(first - 1, first + 1) == "}{":
            continue
        while run.text(start - 1) in LEADERS:
            start -= 1
        leader = run.spelled(start, first)
        if not run.ends_operand(start - 1) or leader in ("_", "<", ">"):
            continue
        if sure or len(leader) > 2 or leader in ARROWS or ((plain or bare) and leader not in ("", "-")):
            return Label(start, end, plain["count"] if plain else "", is_sure=True)
        if plain:
            return _doubtful_tail(run, start, leader, plain["count"])
        if bare and run.gap(start):
            return Label(start, end, text, is_doubted=False)
    return None


def _doubtful_tail(run: Run, start: int, leader: str, count: str) -> Label | None:
    end = len(run)
    if leader:
        return Label(start, end, count, is_doubted=count in ("1", "i") and run.gap(start) > 0)
    if not run.gap(start):
        return Label(start, end, count, is_doubted=False) if run.kind(start - 1) == "number" else None
    if run.kind(start - 1) == "word" and run.text(start - 1).endswith(("sin", "cos", "tan", "sqrt", "ln", "exp")):
        return None
    is_sure = run.gap(start) >= WIDE and run.text(start - 1) not in OPERATORS
    is_name = count[-1].isdigit() and count[0].isalpha() and count[0] not in "ELR"
    return Label(start, end, count, is_sure, usual=None if count.isdigit() else "arithmetic", is_weak=is_name)


def _without(runs: list[Run], labels: list[Label | None], topic: str, source: Source) -> list[Run]:
    if not any(labels):
        return runs
    uses = Counter(name for run in runs for name in re.findall(NAME, Spelling(run.tokens).text))
    labels = [label and _unless_a_factor(run, label, uses) for run, label in zip(runs, labels, strict=True)]
    ordinals = [label.ordinals() if label else set() for label in labels]
    bare = []
    for k, (run, label) in enumerate(zip(runs, labels, strict=True)):
        is_counted = any(
            (sequence, place + step) in ordinals[k + step]
            for sequence, place in ordinals[k]
            for step in (-1, 1)
            if 0 <= k + step < len(runs)
        )
        if label and _is_label(run, label, is_counted, topic, source):
            run = run.without(label.first, label.stop, "label")
        bare.append(run)
    return bare


def _unless_a_factor(run: Run, label: Label, uses: Counter[str]) -> Label | None:
    """A name in brackets that is used elsewhere too is a factor in (R1)(I1), and may be one in (a)x."""
    name = run.spelled(label.first + 1, label.stop - 1)
    if run.text(label.first) != "(" or uses[name] < 2:
        return label
    if not name.isalpha():
        return None
    clings = label.is_sure and not run.gap(label.first or label.stop) and run.kind(label.stop) != "number"
    return replace(label, is_sure=False, is_doubted=True, usual="label") if clings else label


def _is_label(run: Run, label: Label, is_counted: bool, topic: str, source: Source) -> bool:
    """One that clings to its equation, as in (2)x, is doubted even where it counts on."""
    border = label.first or label.stop
    clings = label.is_weak or (not run.gap(border) and run.text(border) != "-")
    if label.is_sure or (is_counted and not clings):
        return True
    if not (label.is_doubted or is_counted):
        return False
    readings = {"arithmetic": "Part of the equation", "label": "The equation's number"}
    doubt = "can be the equation's number, or part of its arithmetic."
    doubt += f" {AS_READ[label.usual]}"
    return source.ask(topic, *run.span(label.first, label.stop), doubt, readings, label.usual) == "label"
