"""Cut the pieces of a script into statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from app.reading.former.around.words import DEFINING
from app.reading.former.scripts.parsing.pieces import (
    PROMPT,
    QUOTE,
    Group,
    Item,
    is_blank,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.scripts.parsing.printouts import with_printouts
from app.reading.former.tokens import OPEN, Token

ASSIGNS = ("=", ":=", "<-", ":")
UNFINISHED = ("=", "==", ":=", "<-", "\\", "*", "@", "+", "-", "&&")
JOINING = DEFINING | {"and", "und", "et", "if", "given", "when"}
ENDINGS = JOINING | {"for", "\n", ";", ",", "."}
COMMANDS = ("clear", "clc", "close", "format", "tic")
WRAPPER = re.compile(r".*\b(?:[mM]ain *\(.*\)|class \w+)\s*", re.DOTALL)


@dataclass
class Statement:
    items: list[Item]
    is_prompted: bool


def statements_of(items: list[Item]) -> Iterator[Statement]:
    pieces = with_printouts(_unwrapped(items))
    current: list[Item] = []
    is_prompted = has_sign = False
    for k, item in enumerate(pieces):
        if item.text == PROMPT:
            is_prompted = True
        elif item.text in ENDINGS and _ends(current, has_sign, item, pieces[k + 1 : k + 12]):
            if statement := _without_stop(current):
                yield Statement(statement, is_prompted)
            current, is_prompted, has_sign = [], is_prompted and item.text != "\n", False
        else:
            current.append(item)
            has_sign |= item.text in (*ASSIGNS, "==")
    if statement := _without_stop(current):
        yield Statement(statement, is_prompted)


def _ends(current: list[Item], has_sign: bool, item: Item, following: list[Item]) -> bool:
    last, ahead = solid(current[-4:])[-1:], [each.text for each in solid(following)]
    if item.text == "\n":
        goes_on = bool(last) and last[0].text in UNFINISHED and ahead[:1] != [PROMPT] and current[0].text != "from"
        is_headed = len(solid(current[:6])) == 2 and last[0].text == ":" and ahead[:1] in (["["], ["{"], [OPEN])
        goes_on |= bool(last) and last[0].text == OPEN and _formula_goes_on(current, ahead)
        return not (goes_on or is_headed or ahead[:1] == ["="] or (ahead[:1] == ["{"] and _is_wrapper(current)))
    if item.text == "for":  # Not that of a loop, but that of "Solve Ax = b for A = ...".
        return has_sign and ahead[1:2] == ["="] and ahead[0].isupper()
    if item.text == ".":
        return (
            (has_sign or any(each.text == OPEN for each in last))
            and bool(following)
            and is_blank(following[0])
            and bool(re.fullmatch(r"[A-Z][a-z]+", "".join(ahead[:1])))
        )
    if item.text == ",":
        if (opening := solid(current[:4])) and (opening[0].text in COMMANDS or _is_call(opening)):
            return True
        if current[1:2] and current[1].text == "," and ahead[1:2] == ["("]:
            return False  # A, b = f(...), f(...)
        return has_sign and any(
            each in ("=", "==", *JOINING) or each.istitle() or len(each) > 2
            for each in ahead[:6]
            if not each[0].isdigit()
        )
    if item.text != ";" and following and following[0].text == "(":
        return False
    is_name = (bool(ahead) and ahead[0] in ("=", "<-", "\\", "*", "+")) or (bool(last) and last[0].text in UNFINISHED)
    if item.text in JOINING and is_name:
        return False
    return item.text == ";" or has_sign or any(each in ASSIGNS for each in ahead[:3])


def _formula_goes_on(current: list[Item], ahead: list[str]) -> bool:
    """In LaTeX, a line that ends with a matrix may have another term below it, or another factor of a left side."""
    if ahead[:1] == [OPEN]:
        is_left_side = next((text for text in ahead if text not in (OPEN, "*")), "") == "="
        return is_left_side and not any(item.text == "=" for item in current)
    is_term = OPEN in ahead and not set(ahead[: ahead.index(OPEN)]) & set(ASSIGNS)
    return is_term and ahead[0] in ("+", "-", "*")


def _is_call(items: list[Item]) -> bool:
    return len(items) == 2 and items[0].kind == "word" and len(items[0].text) > 2 and items[1].text == "("


def _without_stop(items: list[Item]) -> list[Item]:
    while items and (is_blank(items[-1]) or items[-1].text in (",", ".", ":", "?")):
        items.pop()
    return trimmed(items)


def _is_wrapper(items: list[Item]) -> bool:
    return len(items) < 30 and bool(WRAPPER.fullmatch("".join("()" if i.text == "(" else i.text for i in items)))


def _unwrapped(items: list[Item]) -> list[Item]:
    """Open the braces of a program's main function or class, and those of a JSON object, whose keys are names."""
    whole = solid(items)
    if len(whole) == 1 and isinstance(body := whole[0], Group) and _is_object(body):
        opened: list[Item] = []
        for key, *rest in map(trimmed, filter(solid, split(body.items, ","))):
            name = Token("word", text_of(key.items), key.start, key.end) if isinstance(key, Group) else key
            opened += [name, *rest, Token("newline", "\n", key.end, key.end)]
        return opened
    found: list[Item] = []
    line_start = 0
    for item in items:
        if isinstance(item, Group) and item.text == "{" and _is_wrapper(found[line_start : line_start + 30]):
            found[line_start:] = _unwrapped(item.items)
            line_start = len(found)
        else:
            line_start = len(found) if found and found[-1].text in ("\n", ";") and not is_blank(item) else line_start
            found.append(item)
    return found


def _is_object(group: Group) -> bool:
    return group.text == "{" and [item.text for item in solid(group.items[:8])[:2]] == [QUOTE, ":"]
