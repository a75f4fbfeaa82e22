"""Tell a script from equations and tables."""

import re
from dataclasses import replace
from itertools import dropwhile, islice, pairwise

from app.reading.former.scripts.dialects import Dialect
from app.reading.former.scripts.parsing.literals import is_listing
from app.reading.former.scripts.parsing.pieces import (
    QUOTE,
    Group,
    Held,
    Item,
    flattened,
    pieces_of,
    sketched,
    solid,
    text_of,
)
from app.reading.former.scripts.parsing.printouts import R_INDEX
from app.reading.former.scripts.parsing.syntax import ASSIGNS, statements_of
from app.reading.former.tokens import OPEN, Token
from app.reading.values.grammar import FUNCTIONS

ENTRY_SET = re.compile(r"\w+(?:\[[01]\]\[[01]\]|[(\[][01], *[01][)\]]) *= *[-\d.]+")
MOST_SAMPLED = 5000


def is_script(tokens: list[Token]) -> bool:
    """Tell whether a text has a matrix in brackets, a printout with a name, or a call that builds or solves."""
    tail = list(dropwhile(lambda token: token.kind != "newline", tokens[MOST_SAMPLED:][-MOST_SAMPLED:]))
    return any(map(_shows_a_script, filter(None, (tokens[:MOST_SAMPLED], tail))))


def is_lone_matrix(tokens: list[Token]) -> bool:
    """Tell a text that is one pair of brackets, perhaps named. With no digits it may be a note, but for a task."""
    if len(tokens) > MOST_SAMPLED or sum(token.kind == "open" for token in tokens) > 100:
        return False
    pieces = solid(pieces_of(tokens)[1])
    *lead, last = [each.text for each in pieces if each.text not in (";", "\n")] or [""]
    return last in ("[", "{") and (not lead or (len(lead) == 2 and lead[1] in ASSIGNS))


def _shows_a_script(tokens: list[Token]) -> bool:
    sample = [replace(each, text=sketched(each)) if each.kind == "numbers" else each for each in tokens]
    depth = 0
    for k, token in enumerate(sample):
        depth = max(0, depth + (token.kind == "open") - (token.kind == "close"))
        if depth > 100:
            return token.text != "(" or _shows_a_script(sample[:k])
    dialect, items, _, _ = pieces_of(sample)
    headings = []
    for statement in statements_of(items):
        pieces = statement.items
        if isinstance(held := pieces[-1], Held):
            if held.value.is_certain:
                return True
            headings.append(pieces[0].text)
        elif (
            (len(pieces) < 12 and ENTRY_SET.fullmatch(text_of(pieces)))
            or pieces[0].text == "syms"
            or _has_call(pieces, dialect)
            or _has_matrix(pieces)
        ):
            return True
    return len(headings) > 1 and headings[0].isupper()


def _has_call(items: list[Item], dialect: Dialect) -> bool:
    for k, (name, group) in enumerate(pairwise(items)):
        if isinstance(group, Group) and group.text in "([" and name.kind == "word":
            if name.text in dialect.calls or name.text in ("symbols", "Eq"):
                is_label = name.text == "Eq" and not is_listing(group)
                if not is_label and (not solid(items[k + 2 :]) or is_listing(group) or group.text == "["):
                    return True
            if _has_call(group.items[:50], dialect) or (group.text == "(" and _has_matrix(group.items[:50])):
                return True
    return False


def _has_matrix(items: list[Item]) -> bool:
    """Tell a matrix from the brackets of an equation, of a label or of a title."""
    pieces = solid(items[:400])
    for k, group in enumerate(pieces):
        if not isinstance(group, Group) or group.text == QUOTE:
            continue
        inside, before = group.items[:60], pieces[k - 1].text if k else ""
        if group.text == OPEN or any(item.text in (OPEN, "■") for item in inside):
            return True
        if group.text == "[" and not group.is_closed and before in ASSIGNS and is_listing(Group("[", inside[:4], 0, 0)):
            return True
        text = "".join(sketched(item) if not isinstance(item, Group) else _head(item) for item in inside)
        is_alone = k == len(pieces) - 1 and before in (*ASSIGNS, "")
        if "=" in text or not (re.search(r"\d", text) or not text) or before.endswith(("_", "^")):
            continue
        if group.text == "(":
            is_named = k == 2 and pieces[0].kind == "word"
            is_sum = k > 4 and sum(each.text == "(" and _is_tuple(each) for each in pieces) > 2
            if is_alone and _is_tuple(group) and (is_named or is_sum or (not k and re.search(r", |,.*,|^\(", text))):
                return True
        elif is_listing(group) and not R_INDEX.fullmatch(f"[{text}]"):
            is_plain = not re.search(r"[^\W\d]{2}", re.sub(rf"{FUNCTIONS}|pi|im", "", text))
            is_operand = before in (*ASSIGNS, "", "\\", "*", "@", ",", "rref") or (
                is_plain and "=" in (p.text for p in pieces)
            )
            if ";" in text or text.lstrip()[:1] in "[{" or (is_operand and (is_plain or before in ASSIGNS)):
                return True
        elif is_alone and k == 2 and group.text == "[" and not group.items[6:]:
            return True
    return False


def _head(group: Group) -> str:
    return group.text + "".join(each.text[:20] for each in islice(flattened(group.items), 20))


def _is_tuple(item: Item) -> bool:
    return isinstance(item, Group) and is_listing(item)
