"""Offer the mathematics of a text whose surroundings the reader does not know, such as a site's own markup.

No markup is listed. A stretch is a run of what mathematics is made of, and anything else ends it. The stretches that
hold an equation or a matrix are read together, once, with any question that was asked in words. If that gives a
problem, it is offered as a choice. It is never taken without asking.
"""

import re
from collections.abc import Callable

from app.errors import Choice, GivensError, quote
from app.options import OFFERED_TASKS
from app.problem import Problem
from app.reading.source import Misread, Source
from app.reading.text.prose.passage import read_notes

LONGEST = 3000
"""The choice repeats the mathematics, and a refusal stays short."""
SIGN = r"[-+*/^]"
NAME = r"[^\W\d]\w*+"
PART = rf"""
      \\begin\{{(?P<kind>\w?matrix|array)\}} (?s:.*?) \\end\{{(?P=kind)\}}
    | \[ (?=[^\]]*[ ,;]) (?: [^\[\]=]++ | \[[^\[\]=]*+\] )++ \]          # A matrix, perhaps on several lines.
    | (?: \\(?!begin|end|text|q?quad)[a-zA-Z]+ | [_^](?=\{{) ) (?: \{{ (?: [^{{}}=]++ | \{{[^{{}}]*+\}} )*+ \}} )*+
    | \.?\d++ (?:[.,]\d++)? (?:{NAME})?
    | (?<![-=<>!]) ==? (?![=>]) | (?<![-=*]) (?!---|->) {SIGN} | [()'√°]
    | (?<!\w) (?: [^\W\d] (?:\d*+|_\w++|_\{{\w++\}}) (?![\w{{}}])
              | {NAME} (?= {SIGN}\S | \ {SIGN}\  | \ ?=(?!==|>) | [(_] ) )
    | (?: (?<=[-+*/(=]) | (?<=[-+*/=]\ ) ) {NAME}                          # A word counts beside a sign.
"""
STRETCH = re.compile(rf"(?:(?:{PART})[ \t&]*+)++", re.VERBOSE)
HOLDS_PROBLEM = re.compile(r"[\w)\]}] *==? *[-+\w(\[\\]|\[[^\]]*\d|\\begin")
RELATION = re.compile(r"[\w)\]}] *(?:= *[-+\w(\[\\]|[<>≤≥]=? *-?\d)")


def offers(source: Source, read: Callable[[Source], Problem]) -> tuple[Choice, ...]:
    """Return the choice of the mathematics alone, if there is more to the text than that, and `read` takes it."""
    text = source.text
    if len(text) > LONGEST or source.loc != ("text",):
        return ()
    runs = (found for found in STRETCH.finditer(text) if HOLDS_PROBLEM.search(found[0]))
    stretches = [(run.start(), run.start() + len(run[0].rstrip(" \t&"))) for run in runs]
    edges = [0, *(edge for stretch in stretches for edge in stretch), len(text)]
    around = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if text[start:end].strip()]
    if not stretches or not around or any(_goes_with_mathematics(text, *each) for each in around):
        return ()
    try:
        asks = read_notes(source.trial(), around).asked(*OFFERED_TASKS, "other", "condition")
        kept = {*stretches, *((ask.start, ask.end) for ask in asks)}
        lines = [text[start:end].strip(" \t\n#%") for start, end in sorted(kept)]
        if (rewritten := "\n".join(lines)).split() == text.split():
            return ()
        read(source.trial(rewritten))
    except (GivensError, Misread):
        return ()
    return (Choice(f"Read only {quote(', '.join(lines), 90)}", {"text": rewritten}),)


def _goes_with_mathematics(text: str, start: int, end: int) -> bool:
    """Tell whether a piece between the stretches has an equation of its own, or carries one of them on."""
    piece = text[start:end]
    carries_on = start > 0 and re.match(r" ?[^\s\w]? ?\d", piece)
    leads_in = end < len(text) and re.search(r"[\d+-] ?[^\s\w:.)]? ?\Z", piece[-5:])
    return bool(carries_on or leads_in or RELATION.search(piece))
