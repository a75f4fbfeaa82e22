"""How a model names the columns of a table."""

import re
from collections.abc import Sequence

from app.reading.lexicon.functions import FUNCTIONS, PI_NAMES
from app.reading.lexicon.letters import LETTER, plain_name
from app.reading.tables.cells.kinds import is_numeric

NAME = re.compile(rf"{LETTER}+[\d₀-₉]*(?:_\d+|_{LETTER}+\d*)*")
UNIT = re.compile(r"\s*(?:[(\[][^()\[\]]*[)\]]|/ ?\w{1,3})$")
RESERVED = re.compile(rf"{FUNCTIONS}|pi", re.IGNORECASE)
FORMULA = re.compile(rf"1 ?/ ?(?={LETTER})|(?:{FUNCTIONS})\((?={LETTER})")
"""Starts a heading such as 1/T or ln(k)."""
INDEXED = re.compile(rf"({LETTER}+\d*)(?:_[it]\b|_\{{[it]\}}|ᵢ)")
"""A column with the number of its row, as in y_i."""
SPELLINGS = {
    r'[`"]': " ",
    "≈": "=",
    r"\b(?:np|numpy|math)\.(?=\w+\()": "",
    rf"\b({FUNCTIONS}) +({NAME.pattern})(?= *(?:[-+=]|$))": r"\1(\2)",
}
"""Other ways to write a model. A function needs no brackets around a name that ends its term, as in ln y."""


def is_heading(cell: str) -> bool:
    return not is_numeric(cell) or bool(FORMULA.match(cell))


def _without_unit(heading: str) -> str:
    """The /T of 1/T and the (k) of ln(k) are no units."""
    formula, unit = FORMULA.match(heading), UNIT.search(heading[:60])
    return heading[: unit.start()] if unit and unit.start() >= (formula.end() if formula else 1) else heading[:60]


def letters_for(headings: Sequence[str]) -> list[str]:
    """Return a name for each column. "Wind speed (m/s)" is Wind_speed, and 1/T is inv_T; no name gives col3."""
    letters: list[str] = []
    for j, heading in enumerate(headings, 1):
        name = "_".join(re.findall(r"[^\W_]+", re.sub(r"^1 ?/", "inv ", _without_unit(heading))))
        name = plain_name(name) if NAME.fullmatch(name) and name not in PI_NAMES else ""
        letters.append(name if name and name not in letters else f"col{j}")
    return letters


def respelled(model: str, headings: Sequence[str]) -> str:
    """Put a column's name where a model quotes a heading that is no name."""
    letters = letters_for(headings)
    pairs = list(zip(headings, letters, strict=True))
    pairs += [(_without_unit(heading), letter) for heading, letter in pairs if FORMULA.match(heading)]
    for heading, letter in sorted(pairs, key=lambda pair: -len(pair[0])):
        if heading != letter and heading in model and re.search(LETTER, heading) and not NAME.fullmatch(heading):
            model = re.sub(rf"[`\"]?(?<![\w.]){re.escape(heading)}(?!\w)[`\"]?", f" {letter} ", model)
    if set(letters).isdisjoint(NAME.findall(INDEXED.sub(r"\1_i", model))):  # In x = x_i + v t it is a start.
        model = INDEXED.sub(lambda name: name[1] if name[1] in letters and name[0] not in letters else name[0], model)
    for pattern, plain in SPELLINGS.items():
        model = re.sub(pattern, plain, model)
    return model


def recased(model: str, letters: Sequence[str]) -> str:
    """Put a column's name for each name that differs from it only by case, unless the model has the column too."""
    by_case = {each.casefold(): each for each in set(letters) - set(NAME.findall(model))}
    return NAME.sub(lambda name: name[0] if name[0] in letters else by_case.get(name[0].casefold(), name[0]), model)


def names_in(model: str, headings: Sequence[str]) -> bool:
    """Tell whether a model uses any of these headings."""
    used = {plain_name(name) for name in NAME.findall(respelled(model, headings[:1000]))}
    return not used.isdisjoint(letters_for(headings[:1000]))
