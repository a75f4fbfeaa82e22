"""Read what the words of a sentence ask for, and the conditions that they set."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate

from app.options import TASK_NAMES
from app.reading.lexicon import signs, words
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose.sentences import Sentence, Statement
from app.reading.text.tokens import Line


def _pattern(phrase: str) -> str:
    inner = re.escape(phrase).replace(r"\*", r"\w*").replace(r"\ ", "[ -]?")
    return inner if phrase[0] > "⺀" else rf"\b{inner}\b"


PHRASES = re.compile(
    "|".join(
        f"(?P<{what}>{'|'.join([*map(_pattern, phrases.split(', ')), *filter(None, [words.SETS.get(what)])])})"
        for what, phrases in words.PHRASES.items()
    ),
    re.IGNORECASE,
)
FULL_STOPS = (".", "?", "!", "。")


@dataclass
class Ask:
    what: str
    """A task, or another key of `PHRASES`."""
    start: int
    end: int
    """Of the sentence."""
    mentions: list[list[Line]] = field(default_factory=list)
    """The formulas after it in its sentence, parted wherever something else is asked."""
    leads_into: Statement | None = None
    is_means: bool = False
    """It only says how to go about something, as in "by using determinants"."""


def asks_in(sentence: Sentence, dialect: Dialect, source: Source) -> list[Ask]:
    """Pass a sentence over, with a warning if it has words that were not understood."""
    line = sentence.line
    pieces = [" " * bool(token.gap) + token.text for token in line.tokens]
    text, offsets = "".join(pieces), list(accumulate(map(len, pieces)))
    if words.CONGRUENCE.search(text):
        raise line.fault(signs.CONGRUENCE)
    in_formulas = {
        k for places in sentence.mentions if len(places) > 1 for k in places if dialect.operation(line.text(k))
    }
    found = [
        (bisect_right(offsets, each.start()), bisect_right(offsets, each.end() - 1), each)
        for each in PHRASES.finditer(text)
    ]
    understood = {k for first, last, _ in found for k in range(first, last + 1)}
    source.ledger.pass_over(*line.span(), "sentence" if sentence.said else "label")
    if any(
        k not in understood and line.text(k).lower() not in words.PLAIN and line.text(k).isalnum()
        for k in sentence.said
    ):
        source.skip(*line.span(), is_listed=False)
    keys = {
        first: str(each.lastgroup)
        for first, _, each in found
        if first not in in_formulas or each.lastgroup == "condition"
    }
    keys |= {
        k: "request"
        for k in range(len(line))
        if line.text(k) == "=" and k in sentence.said and line.kind(k + 1) == "sign"
    }
    asks: list[Ask] = []
    stops = [k + 1 for k in line.outside if line.text(k) in FULL_STOPS and line.text(k - 1) != "="]
    for first, stop in zip([0, *stops], [*stops, len(line)], strict=True):
        asks += _asks_of(sentence, range(first, stop), keys) if first < stop else []
    return asks


def _asks_of(sentence: Sentence, places: range, keys: dict[int, str]) -> list[Ask]:
    line, asks, is_means = sentence.line, list[Ask](), False
    mentions = {each.start: each for each in sentence.mentions if each.start in places}
    if line.text(places[-1]) == "?" and not any(keys.get(k) == "request" for k in places):
        keys = {places[0] - 1: "request"} | keys
    for k in range(places.start - 1, places.stop):
        if what := keys.get(k) if k in places or places[0] - 1 == next(iter(keys), None) else None:
            is_means = what == "using" or (is_means and what not in ("solve", "request"))
            for earlier in asks if what in (*TASK_NAMES, "request", "check", "using") else ():
                earlier.mentions.append([])
            leads_into = sentence.leads_into if places.stop == len(line) else None
            asks.append(Ask(what, *line.span(places.start, places.stop), [[]], leads_into, is_means))
            if line.text(k) == "=" and (blank := next((each for each in mentions.values() if each.stop == k), None)):
                asks[-1].mentions = [[line.part(blank.start, blank.stop)], []]
        is_means &= line.text(k) != ","
        for ask in asks[-20:] if k in mentions and not what else ():
            ask.mentions[-1].append(line.part(k, mentions[k].stop))
    return asks


def unknowns_in(sentence: Sentence) -> list[str]:
    """Return the x and y of "solve ... for x and y"."""
    line, names = sentence.line, []
    singles = {places.start for places in sentence.mentions if len(places) == 1 and line.kind(places.start) == "word"}
    for first in (k for k in sentence.said if line.text(k) in ("for", "nach")):
        for k in range(first + 1, len(line)):
            if k not in singles and line.text(k) not in (",", "and", "und"):
                break
            names += [line.text(k)] * (k in singles)
    return names
