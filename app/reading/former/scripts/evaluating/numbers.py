"""Spell plain mathematics for the grammar, and read it as a number or as the cells of a matrix."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from app.problem.entries import Entries
from app.reading.former.scripts.evaluating.integers import as_divided
from app.reading.former.scripts.evaluating.namespace import Formula, Namespace
from app.reading.former.scripts.parsing.literals import Cell
from app.reading.former.scripts.parsing.pieces import (
    QUOTE,
    Group,
    Held,
    Item,
    fault,
    flattened,
    solid,
    split,
    standing_for,
)
from app.reading.former.tokens import OPEN, Spelling, Token
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import USUAL_PARAMETER
from app.reading.source import Misread
from app.reading.values.entry import EntryReader
from app.reading.values.grammar import names_of
from app.reading.values.marks import evidence
from app.reading.values.scalars import IMAGINARY, Scalar


def expanded(namespace: Namespace, items: Sequence[Item]) -> list[Item]:
    """Write out the dialect's helpers, such as Rational(1, 2); and 2i, where i names something else."""
    found: list[Item] = []
    for item in items:
        if found and _is_suffix(namespace, found[-1], item):
            number = found.pop()
            found += standing_for(f"({number.text}*sqrt(-1))", number.start, item.end)
            continue
        name = found[-1].text if found and isinstance(item, Group) and item.text == "(" else ""
        if not isinstance(item, Group) or name not in namespace.dialect.helpers or name in namespace.names:
            found.append(item)
            continue
        template, arguments = namespace.dialect.helpers[name], split(item.items, ",")
        if len(arguments) != template.count("{"):
            template = "({0})" if name in ("Fraction", "Rational", "complex") else ""
        if len(arguments) != template.count("{") or any(each.text in "[{" for each in solid(item.items)):
            found.append(item)
            continue
        start = found.pop().start
        for k, part in enumerate(re.split(r"\{(\d)\}", template)):
            found += spelled(namespace, arguments[int(part)]) if k % 2 else standing_for(part, start, item.end)
    return found


def _is_suffix(namespace: Namespace, number: Item, letter: Item) -> bool:
    is_named = letter.text in namespace.names and letter.text in tuple(namespace.dialect.suffixes)
    return is_named and number.kind == "number" and number.end == letter.start


def spelled(namespace: Namespace, items: Sequence[Item]) -> list[Token]:
    """Return plain mathematics as the grammar's tokens."""
    tokens: list[Token] = []
    for item in expanded(namespace, items):
        if isinstance(item, Group):
            opener, closer = (each for each in flattened([replace(item, items=[])]) if isinstance(each, Token))
            inside = spelled(namespace, item.items)
            tokens += inside if item.text == QUOTE else [opener, *inside, closer]
        elif isinstance(item, Held):
            raise fault([item], "is a matrix where a number belongs. Write out the number.")
        elif item.text in (".*", "./", ".^", "==", "\n"):
            tokens.append(Token("sign" if item.text.strip() else "space", item.text[1:] or " ", item.start, item.end))
        else:
            if isinstance(known := namespace.names.get(item.text), Formula):
                raise known.fault
            tokens.append(item)
    return tokens


def _reader(
    namespace: Namespace, texts: Sequence[str], opener: str = "", parameters: Collection[str] = ()
) -> EntryReader:
    constants = {"I": IMAGINARY} | namespace.constants if opener == "{" else namespace.constants
    mark = namespace.source.decimal or evidence(texts)
    source = namespace.source
    return EntryReader(source.limits, mark, constants, source.questions, opener != OPEN, source.letters, parameters)


def _parameters(namespace: Namespace, texts: list[str], shape: tuple[int, int]) -> set[str]:
    """Return the single letters in the cells, unless those are a list of equations or of their left sides."""
    whole = " ; ".join(texts)
    names = names_of(whole) - namespace.names.keys() - namespace.constants.keys()
    letters = {name for name in names - {"I", "l"} if is_letter(name, names) or name in namespace.symbols}
    bare = names_of(re.sub(r"(?<![\w.])[\d.]+ ?[^\W\d]+", "", whole))
    letters = {
        name
        for name in letters
        if name in bare or (USUAL_PARAMETER.fullmatch(name) and name not in "dfg") or name in "stxyz"
    }
    new = letters - namespace.source.letters.used - set(namespace.source.letters.declared)
    is_list = (
        1 in shape
        and all(names_of(text) & letters for text in texts)
        and any(re.search(r".[-+]", text) for text in texts)
    )
    are_sides = is_list and (len(new) > 1 or any(habit(name) is Habit.UNKNOWN for name in new))
    return set() if "=" in whole or are_sides else letters


def number_of(namespace: Namespace, items: Sequence[Item]) -> Scalar:
    spelling = Spelling(spelled(namespace, items))
    text = as_divided(namespace, spelling.text, items)
    try:
        with spelling.placing():
            return _reader(namespace, [spelling.text]).value(text)
    except Misread:
        for stranger in namespace.strangers(items):
            raise fault([stranger], "is not defined. Define it first, as in k = 2.", "undefined") from None
        raise


def entries_of(namespace: Namespace, cells: list[Cell], shape: tuple[int, int], opener: str = "") -> Entries:
    texts = [cell[0].text if len(cell) == 1 and cell[0].kind == "number" else _cell(namespace, cell) for cell in cells]

    def placed(index: int, error: Misread) -> Misread:
        for stranger in namespace.strangers(cells[index]):
            remedy = "Define it first, as in k = 2, or name it as a parameter."
            if len(stranger.text.rstrip("0123456789_")) <= 2:
                return Misread(stranger.start, stranger.end, f"is not a number. {remedy}", choices=error.choices)
        return error.at(*Spelling(spelled(namespace, cells[index])).place(error.start, error.end))

    return _reader(namespace, texts, opener, _parameters(namespace, texts, shape)).matrix(texts, shape, placed)


def _cell(namespace: Namespace, cell: Cell) -> str:
    text = "".join(token.text for token in spelled(namespace, cell))
    if not text.strip():
        raise fault(cell, "is an empty entry. Type 0 if it is zero.")
    return as_divided(namespace, text, cell)
