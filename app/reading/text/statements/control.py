"""Find the loops, branches and functions of a script, and open the main function or class of a program.

A body ends with its brace, with its indentation, with a word such as `end`, or after one statement.
"""

import re
from typing import Literal, NamedTuple

from app.reading.lexicon.words import BRANCHES, CONTROLS, ENDS
from app.reading.text.statements.brackets import BLOCK_CLOSES, BLOCK_OPENS
from app.reading.text.statements.line import Line

Ending = Literal["brace", "indent", "word", "statement"]
WRAPPER = re.compile(r".*(?:[mM]ain\(.*|(?:class|namespace)\w+)")


class Body(NamedTuple):
    head: Line | None
    """A wrapper has none, since its statements are simply run."""
    ending: Ending
    indent: int = 0


def with_controls(lines: list[Line]) -> list[tuple[Line, Line | None]]:
    """Return each line with the head of the outermost body that it is in. A head is in its own body."""
    found: list[tuple[Line, Line | None]] = []
    bodies: list[Body] = []
    heads: list[Line] = []
    last_end = max((k for k, line in enumerate(lines) if _is_end(line)), default=-1)

    def close() -> None:
        if bodies.pop().head is not None:
            heads.pop()

    for k, line in enumerate(lines):
        while bodies and bodies[-1].ending == "indent" and _indent(line) <= bodies[-1].indent:
            close()
        has_brace = k + 1 < len(lines) and lines[k + 1].text(0) == BLOCK_OPENS
        if line.text(0) in (BLOCK_OPENS, BLOCK_CLOSES) or _is_end(line):
            if bodies and line.text(0) != BLOCK_OPENS:
                close()
            line.without(0, len(line), "markup")
        elif has_brace and WRAPPER.fullmatch(line.spelled(0, 30)):
            bodies.append(Body(None, "brace"))
            line.without(0, len(line), "markup")
        elif ending := "brace" if has_brace else _ending(line, k < last_end):
            head, *rest = line.cut(_body_start(line, ending), (",",))
            if not (ending == "word" and line.text(0) in BRANCHES):
                bodies.append(Body(head, ending, _indent(line)))
                heads.append(head)
            found += [(each, (heads or [head])[0]) for each in (head, *rest)]
            if rest and ending == "statement":
                close()
        else:
            found.append((line, heads[0] if heads else None))
            while bodies and bodies[-1].ending == "statement":
                close()
    return found


def _is_end(line: Line) -> bool:
    return line.text(0) in ENDS and (len(line) == 1 or line.text(1) in (*CONTROLS, ",", ":") or line.text(0) == "until")


def _indent(line: Line) -> int:
    """Return the column at which a line begins, so that one after a semicolon is deeper than its head."""
    start = line.shown[0].start
    return start - line.context.source.text.rfind("\n", max(0, start - 200), start)


def _ending(line: Line, has_end: bool) -> Ending | None:
    """Return how the body of a head ends; or nothing if this is no head, as "for x and y" is none."""
    word, is_code = line.text(0), line.context.is_code
    if word not in CONTROLS | BRANCHES or line.text(1) in ("=", "<-"):
        return None
    if is_code and line.find(":") and line.context.dialect.joins_lists:
        return "indent"
    if has_end or word == "while" or (line.text(2) == "=" and line.find(":")):
        return "word" if has_end or not is_code or line.text(1)[:1] != "(" else "statement"
    if is_code and not any(line.is_matrix(k) for k in range(len(line)) if line.text(k)[0] != "("):
        return "statement" if line.text(1)[:1] == "(" or word == "else" else "word"
    return None


def _body_start(line: Line, ending: Ending) -> list[int]:
    """Return where a body begins on its head's line, if it does."""
    if ending == "indent":
        starts = [k + 1 for k in line.find(":")]
    elif line.text(0) in ("else", "try", "do"):
        starts = [1]
    elif ending == "statement":
        starts = [2 if line.kind(1) == "table" else line.partner(1) + 1]
    else:
        starts = line.find(",") if line.text(0) != "function" else []
    return [k for k in starts[:1] if k < len(line)]
