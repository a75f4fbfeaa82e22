"""Part a line into its statements: at semicolons, and wherever one ends before the next equals sign or matrix."""

from itertools import pairwise

from app.reading.lexicon import words
from app.reading.text.statements.labels import label_between
from app.reading.text.statements.line import ARROWS, STOPS, WIDE, Line, is_function
from app.reading.text.statements.sentences import begins_trail

JOINERS = ("∧", "&&", *ARROWS, "，", "、")


def at_separators(line: Line) -> list[Line]:
    """Cut at semicolons, and at the commas of a script that end a command, a call or a definition."""
    parts = line.cut(line.find(";") if line.context.is_script else _all(line, ";"), (";",))
    return [each for part in parts for each in part.cut(_commas(part), (",",))] if line.context.is_script else parts


def _all(line: Line, sign: str) -> list[int]:
    return [k for k, token in enumerate(line.shown) if token.text == sign]


def _commas(line: Line) -> list[int]:
    cuts, first, signs = [], 0, set(line.relations)
    has_sign = False
    for k in sorted([*line.find(","), *signs]):
        if k in signs:
            if not has_sign and line.text(first + 1) == "," and line.kind(first) == "word" and not line.is_word(first):
                break  # A, b = f(...), f(...)
            has_sign = True
            continue
        is_call = line.is_called(first) and k == (
            first + 2 if line.kind(first + 1) == "table" else line.partner(first + 1) + 1
        )
        is_next = line.kind(k + 1) == "word" and (not line.is_word(k + 1) or is_command(line, k + 1))
        is_closed = (
            line.text(first) in words.BARE_COMMANDS or is_call or line.text(k + 1) in words.ENDS | words.BRANCHES
        )
        if is_closed or (has_sign and is_next):
            cuts.append(k)
            first, has_sign = k + 1, False
    return cuts


def is_command(line: Line, k: int = 0) -> bool:
    """Tell a line such as `clear all` or `import numpy` from a sentence such as "using the inverse matrix"."""
    word = line.text(k)
    if word not in line.context.dialect.no_effect and word not in words.BARE_COMMANDS:
        return False
    return line.context.is_script and not (line.is_known(k + 1) or line.is_matrix(k + 1) or line.last == "?")


def statements_of(line: Line) -> list[Line]:
    """Where nothing parts two equals signs, they are a chain."""
    cuts, signs = [], set(line.relations)
    has_sign = False
    for left, right in pairwise(line.anchors()):
        has_sign |= left in signs
        outside = [k for k in range(left + 1 + (left in signs), right) if not line.depths[k]]
        if has_sign and right in signs:
            cut = _between_equations(line, outside) or _before_name(line, left, right)
        else:
            cut = _sentence(line, outside) or (None if has_sign or line.text(left + 1) != "," else left + 1)
        if cut and not line.depths[cut]:
            cuts.append(cut)
            has_sign = False
    return line.cut(cuts, (",", *JOINERS))


def _sentence(line: Line, places: list[int]) -> int | None:
    return next((k for k in places if begins_trail(line, k) and line.kind(k) != "open"), None)


def _before_name(line: Line, left: int, right: int) -> int | None:
    """Find the b of A = [1 2; 3 4] b = [5; 6], also after a full stop."""
    is_next = right == left + 2 or (right == left + 3 and line.text(left + 1) in STOPS)
    return (
        left + 1
        if line.is_matrix(left) and is_next and line.gap(right - 1) and line.kind(right - 1) == "word"
        else None
    )


def _between_equations(line: Line, outside: list[int]) -> int | None:
    commas = [k for k in outside if line.text(k) == ","]
    clear = [k for k in commas if not _is_in_number(line, k)] + [k for k in outside if line.text(k) in JOINERS]
    if sentence := _sentence(line, outside):
        clear.append(sentence)
    if clear:
        return min(clear)
    if cut := label_between(line, outside) or _conjunction(line, outside) or _full_stop(line, outside):
        return cut
    if wide := [k for k in outside if line.gap(k) >= WIDE and line.ends_operand(k - 1) and line.starts_term(k)]:
        return wide[-1] if len(wide) == 1 or line.kind(wide[0]) == "open" else None
    if len(commas) > 1:
        raise line.fault("can be parted into equations in more than one way. Put each equation on its own line.")
    return commas[0] if commas else None


def _conjunction(line: Line, places: list[int]) -> int | None:
    """Find the y of 2x = 4 y 3x = z, where no other letter stands apart from its coefficient."""
    for k in (k for k in places if line.text(k) in words.CONJUNCTIONS and line.gap(k) and line.gap(k + 1)):
        is_between = line.kind(k - 1) in ("number", "table") and line.kind(k + 1) in ("number", "word")
        if is_between and not is_function(line.text(k + 1)):
            if any(_stands_apart(line, j) for j in range(len(line))):
                return None
            line.context.pass_over([line.shown[k]], "sentence")
            return k
    return None


def _stands_apart(line: Line, k: int) -> bool:
    is_apart = line.gap(k) > 0 and len(line.text(k)) == 1 and line.kind(k - 1) == "number" and line.kind(k) == "word"
    return is_apart and not (line.gap(k + 1) and line.starts_operand(k + 1))


def _full_stop(line: Line, places: list[int]) -> int | None:
    """Find the end of a sentence in 2x = 4. 3y = z. No product has a number as its second factor."""
    return next((k for k in places if line.text(k - 1)[-1] == "." and line.gap(k) and line.kind(k) == "number"), None)


def _is_in_number(line: Line, k: int) -> bool:
    return line.text(k - 1)[-1].isdigit() and line.kind(k + 1) == "number" and not line.gap(k) + line.gap(k + 1)
