"""Read what the words of a sentence ask for, and the conditions that they set."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate, pairwise, starmap

from app.options import TASK_NAMES
from app.reading.lexicon import signs, words
from app.reading.source import Source
from app.reading.text.dialects import Dialect
from app.reading.text.prose.sentences import Sentence, Statement
from app.reading.text.tokens import Line


def _pattern(what: str, phrases: str) -> str:
    """Scripts without spaces have no boundaries of words."""
    escaped = re.escape(phrases).replace(r"\*", r"\w*").replace(r"\ ", "[ -]?").split(",[ -]?")
    patterns = [each if each[0] > "⺀" else rf"\b{each}\b" for each in escaped]
    patterns += [words.SETS[what]] if what in words.SETS else []
    return f"(?P<{what}>{'|'.join(patterns)})"


PHRASES = re.compile("|".join(starmap(_pattern, words.PHRASES.items())), re.IGNORECASE)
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
    calls = {k for places in sentence.mentions if len(places) > 1 for k in places if dialect.operation(line.text(k))}
    keys, unknown = {}, {k for k in sentence.said if line.text(k).isalnum() and line.text(k).lower() not in words.PLAIN}
    for phrase in PHRASES.finditer(text):
        first, last = bisect_right(offsets, phrase.start()), bisect_right(offsets, phrase.end() - 1)
        unknown.difference_update(range(first, last + 1))
        if first not in calls or phrase.lastgroup == "condition":
            keys[first] = str(phrase.lastgroup)
    source.ledger.pass_over(*line.span(), "sentence" if sentence.said else "label")
    if unknown:
        source.skip(*line.span(), is_listed=False)
    keys |= {k: "request" for k in sentence.said if line.text(k) == "=" and line.kind(k + 1) == "sign"}
    stops = {k + 1 for k in line.find(*FULL_STOPS) if line.text(k - 1) != "="}
    return [ask for ends in pairwise(sorted({0, *stops, len(line)})) for ask in _asks_of(sentence, range(*ends), keys)]


def _asks_of(sentence: Sentence, places: range, keys: dict[int, str]) -> list[Ask]:
    line, asks, is_means = sentence.line, list[Ask](), False
    mentions = {each.start: each for each in sentence.mentions if each.start in places}
    is_told = any(keys.get(k) == "request" or line.text(k).lower() in words.PLEAS for k in places)
    if line.text(places[-1]) == "?" and not is_told:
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
            names += [line.text(k)] if k in singles else []
    return names
