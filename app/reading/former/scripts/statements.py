"""Tell what kind each statement is, and carry it out."""

import re

from app.problem.system import System
from app.reading.blocks import Block
from app.reading.former.scripts.assignments import SHARED, assign_entry, shaped_as_declared
from app.reading.former.scripts.conclusion import after_the_solve
from app.reading.former.scripts.definitions import define, define_several, goes_on, several_names
from app.reading.former.scripts.evaluating.formulas import EQUALS, is_equation
from app.reading.former.scripts.evaluating.namespace import Value
from app.reading.former.scripts.parsing.literals import NAME
from app.reading.former.scripts.parsing.pieces import (
    Group,
    Held,
    Item,
    fault,
    flattened,
    solid,
    split,
    text_of,
    trimmed,
)
from app.reading.former.scripts.parsing.syntax import ASSIGNS, Statement
from app.reading.former.scripts.script import UPDATES, Script
from app.reading.former.scripts.wording import is_note, without_words
from app.reading.former.tokens import Token
from app.reading.source import Misread
from app.reading.values.grammar import plain_name

CONTROL = ("for", "while", "if", "def", "function", "switch", "try", "do")
NOT_UNDERSTOOD = "is not understood. Write A = [1 2; 3 4], an equation, or x = A\\b."


def run(script: Script, statement: Statement) -> None:
    if script.result:
        return after_the_solve(script, statement)
    items, subject = statement.items, script.subject
    script.subject = "" if statement.is_prompted else None
    if script.has_no_effect(items):
        _declare(script, items)
        _find_solve(script, items)
    elif items[0].text in CONTROL and not is_note(items, script.evaluation):
        raise fault(items[:9], "starts a loop, a branch or a function, and those are not run. Write the matrices out.")
    elif len(items) == 1 and items[0].kind == "word":
        _mention(script, items, statement.is_prompted)
    elif not statement.is_prompted and subject is not None and _is_output(script, items):
        _printed(script, subject, items)
    elif items := without_words(items, script.evaluation):
        _act(script, items)
    return None


def _declare(script: Script, items: list[Item]) -> None:
    """Note the names of syms k and of k = symbols("k")."""
    if items[0].text == "syms" or any(item.text in ("symbols", "Symbol") for item in items):
        script.evaluation.symbols |= {item.text for item in split(items, "=")[0] if item.kind == "word"} - {"syms"}


def _mention(script: Script, items: list[Item], is_prompted: bool) -> None:
    if is_prompted:
        script.subject = plain_name(items[0].text)
    elif items[0].text not in script.evaluation.names and len(items[0].text) > 3:
        script.source.skip(items[0].start, items[0].end)


def _is_output(script: Script, items: list[Item]) -> bool:
    return items[0].text == "ans" or not any(item.text in (*ASSIGNS, *UPDATES, "\\") for item in items)


def _printed(script: Script, subject: str, items: list[Item]) -> None:
    """Take what a console printed as the value of the name before it, or as its echo."""
    if subject and subject not in script.evaluation.constants:
        shown = items[-1:] if items[0].text == "ans" else items
        try:
            define(script, subject, shown, items)
        except Misread:
            if subject not in script.evaluation.names or isinstance(shown[0], Held):
                raise
            script.source.skip(items[0].start, items[-1].end)
    elif not subject and not script.nameless and items[0].text != "ans" and is_note(items, script.evaluation):
        script.source.skip(items[0].start, items[-1].end)
    elif not subject and not (script.evaluation.names or script.nameless):
        _act(script, items)


def _find_solve(script: Script, items: list[Item]) -> None:
    """Look into print(solve(A, b))."""
    for group in items:
        for argument in split(group.items, ",") if isinstance(group, Group) and group.text != '"' else []:
            if script.solves(argument) and not script.result:
                _conclude(script, script.evaluation.value(argument))


def _conclude(script: Script, value: Value) -> None:
    if isinstance(value, System):
        script.result = value


def _act(script: Script, items: list[Item]) -> None:
    at = next((k for k, item in enumerate(items) if item.text in (*ASSIGNS, *UPDATES, "==")), None)
    if at is None and len(items) == 2 and items[0].kind == "word" and _is_initialiser(script, items):
        return define(script, plain_name(items[0].text), items[1:], items)
    if at is None and is_equation(script.evaluation, items):
        return script.equations.append(items)
    if at is None:
        return _bare(script, items)
    target, sign, value = trimmed(items[:at]), items[at], trimmed(items[at + 1 :])
    if not target or not value:
        raise fault(items, "has an empty side. Fill it in.")
    name = plain_name(text_of(target)) if len(target) < 4 and NAME.fullmatch(text_of(target[:3])[:99]) else ""
    is_indexed = target[0].kind == "word" and len(target) > 1 and all(each.text in "([" for each in target[1:])
    if name and sign.text in UPDATES:
        if script.evaluation.dialect.joins_lists and script.evaluation.is_shared(name):
            raise fault(items, SHARED)
        operator = Token("sign", sign.text[0], sign.start, sign.end)
        define(script, name, [*target, operator, Group("(", value, value[0].start, value[-1].end)], items)
    elif name and sign.text != "==" and not _is_product(script, name, value):
        define(script, name, value, items)
    elif is_indexed and sign.text in ASSIGNS and _is_entry(script, target, value):
        assign_entry(script.evaluation, target, value)
    elif is_indexed and value[0].text == "{" and target[0].text not in script.evaluation.names:
        block = shaped_as_declared(script.evaluation, target, value)
        define(script, plain_name(target[0].text), [Held(block, value[0].start, value[-1].end)], items)
    elif sign.text in ASSIGNS and script.solves(value) and "," in text_of(target) + "," * (target[0].text == "["):
        _conclude(script, script.evaluation.value(value))
    elif sign.text in ASSIGNS and (names := several_names(target, value)):
        define_several(script, names, value, items)
    elif re.fullmatch(r"[\[(] *\w *\| *\w *[\])]", text_of(target[:3])):
        _bare(script, value)
    elif sign.text in EQUALS:
        script.equations.append(items)
    else:
        raise fault(items, NOT_UNDERSTOOD)
    return None


def _is_initialiser(script: Script, items: list[Item]) -> bool:
    """Tell C++'s b{1, 2}."""
    return items[1].text == "{" and script.evaluation.dialect.is_code and not script.solves(items)


def _is_product(script: Script, name: str, value: list[Item]) -> bool:
    """Tell the Ax of Ax = b from a new name. A may be defined later, as in "Solve Ax = 0, where A = ..."."""
    is_zero = text_of(value[:2]) == "0"
    if name in script.used or (script.evaluation.dialect.is_code and not is_zero):
        return False
    matrices = {stem for stem in (name[:-1], name[1:]) if stem in script.matrices or stem in script.evaluation.blocks}
    is_unknown = name[-1] in "xX" or (name[0].isupper() and name[-1].islower() and (is_zero or name[-1] in "uvwyz"))
    return (name[:-1] in matrices and is_unknown) or (name[1:] in matrices and name[0] in "xyX" and name[1].isupper())


def _is_entry(script: Script, target: list[Item], value: list[Item]) -> bool:
    """Tell A(1, 2) = 5 from the equation A(X + B) = C."""
    is_index = not script.evaluation.strangers(target[1:]) or ":" in text_of(target)
    if target[0].text in script.evaluation.names:
        return is_index
    is_numbered = re.fullmatch(r"\w+([\[(][\d, ]+[\])])+", text_of(target))
    if is_numbered and value[0].text != "{" and len(re.findall(r"\d+", text_of(target[1:]))) > 1:
        complaint = "sets an entry of a matrix that is not defined. Write it whole, as in A = [[1, 2], [3, 4]]."
        raise fault(target, complaint)
    return False


def _bare(script: Script, items: list[Item]) -> None:
    """Take a statement with no name: matrices one after another, or a solve."""
    pieces = [item for item in solid(items) if item.text != ","]
    for part in [[each] for each in pieces] if all(each.text in "[{⟦" for each in pieces) else [items]:
        try:
            value = script.evaluation.value(part)
        except Misread as error:
            raise (
                fault(items, NOT_UNDERSTOOD) if error.code == "undefined" and not script.solves(items) else error
            ) from None
        if isinstance(value, System):
            script.result = value
        elif isinstance(value, Block) and goes_on(script, value, part):
            continue
        elif not any(each.text in script.evaluation.blocks for each in flattened(part)) or script.subject is None:
            script.nameless.append(script.evaluation.block([Held(value, part[0].start, part[-1].end)]))
