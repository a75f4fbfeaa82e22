"""The last check of a reading: nothing typed was lost. It knows the text and the ledger, and nothing of the reader.

1. Each digit, operator, bracket and = is in a stretch that was used, or in one that was passed over.
2. In an equation that was worked out, each digit went into a value, and each = into an equation.
3. A piece that was passed over looks like what it was taken for, and does not end amid the numbers of a bracket.

Only the gaps between the ledger's stretches and the pieces passed over are searched, so a long table costs nothing.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from app.errors import Choice
from app.reading.ambiguity import prose as questions
from app.reading.ambiguity.asking import Question
from app.reading.ledger import Passed
from app.reading.source import Misread, Source

Span = tuple[int, int]

LONGEST_LABEL = 120
MATHEMATICAL = re.compile(r"[\d¼-¾⅐-⅞√=≠≈<>≤≥+\-±*/^()\[\]{}]\S*")
VALUED = re.compile(r"[\d¼-¾⅐-⅞]+|=+")
EQUATION = re.compile(r"(?:\d ?[^\W\d_]\d{0,3}|[^\W_] ?[-+*/] ?[\w.]{1,20}\)?) ?= ?[-+(]? ?[\w.]")
"""A term with its coefficient, or a sum, that is set equal to something. A name alone on the left may be a remark."""
WORD = re.compile(r"[^\W\d]{2}")
GOES_ON = re.compile(r"[\w .+\-*/^=()]*[\w)]")
NUMBERED = re.compile(r"\(\w{1,3}\)")
OPEN_LIST = re.compile(r"[(\[{][-+\d.,; ]*\d[,; ]*\Z")
MORE_OF_LIST = re.compile(r"[-+\d.,; ]*\d *[)\]}]")
LOST = "could not be accounted for, so the answer would have left it out. Mend it, or remove it."


def audit(source: Source, offers: Callable[[], tuple[Choice, ...]] = tuple) -> None:
    """Refuse what is in no stretch, and ask about weak evidence. `offers` gives further choices for a question."""
    text, ledger = source.text, source.ledger
    passed = [(start, end) for start, end, _ in ledger.passed]
    _require_none(MATHEMATICAL, text, _gaps([*ledger.used, *passed], len(text)))
    if ledger.statements:
        elsewhere = _gaps(ledger.statements, len(text))
        _require_none(VALUED, text, _gaps([*ledger.counted, *passed, *elsewhere], len(text)))
    _require_none(OPEN_LIST, text, ((start, end) for start, end in passed if MORE_OF_LIST.match(text, end, end + 500)))
    ends = {end for _, end in ledger.statements}
    for piece in sorted(ledger.passed):
        if (question := _doubt(piece, text, ends)) and not source.questions.settled(question.topic):
            source.doubt(replace(question, more=offers()), piece.start, piece.end)


def _gaps(stretches: Iterable[Span], length: int) -> Iterator[Span]:
    at = 0
    for start, end in (*sorted(stretches), (length, length)):
        if start > at:
            yield at, start
        at = max(at, end)


def _require_none(pattern: re.Pattern[str], text: str, gaps: Iterable[Span]) -> None:
    for start, end in gaps:
        if found := pattern.search(text, start, end):
            raise Misread(*found.span(), LOST)


def _doubt(piece: Passed, text: str, ends_of_equations: set[int]) -> Question | None:
    start, end, evidence = piece
    if evidence in ("asked", "column"):
        return None
    written = text[start:end].strip()
    if evidence == "comment":
        before = text[max(0, start - 80) : start].rstrip(" \t")
        follows_equation = start - min(80, start) + len(before) in ends_of_equations
        cuts_equation = "=" in written and before[-1:] not in "\n;,]"
        return questions.SLIP if (follows_equation or cuts_equation) and _goes_on(written) else None
    if (evidence == "label" and len(written) > LONGEST_LABEL) or (evidence == "address" and " " in written):
        return questions.LEFT_OUT if VALUED.search(written) else None
    is_equation = evidence != "address" and "=" in written and EQUATION.search(written)
    return questions.LEFT_OUT if is_equation and any(map(str.isdigit, written)) else None


def _goes_on(comment: str) -> bool:
    """Tell whether a comment would be more of its equation if its mark were a sign, as in y = 4x # 3."""
    rest = comment.lstrip("#%/ \t")
    return len(rest) < 80 and bool(GOES_ON.fullmatch(rest)) and not (WORD.search(rest) or NUMBERED.fullmatch(rest))
