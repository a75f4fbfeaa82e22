"""The type of one cell. A spreadsheet states it; in text it is told from the cell's spelling."""

import re
from enum import Enum, auto

from app.reading.lexicon.functions import FUNCTIONS
from app.reading.lexicon.letters import VULGAR
from app.reading.lexicon.tables import CODES, MONTH, NO_VALUE
from app.reading.lexicon.units import CURRENCY_SIGNS


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    """Meant as a number, though it may hold a typo."""
    ACCOUNTING = auto()
    """Negative in accounts: (7.00) or 7-."""
    DASH = auto()
    PLUS = auto()
    BAR = auto()
    DATE = auto()
    ERROR = auto()
    """What a program leaves where a number should be."""
    TEXT = auto()


class Typed(str):
    """A cell whose type is stated. A number is spelt with a point, whatever mark the text cells use."""

    kind = Kind.NUMBER


class Date(Typed):
    kind = Kind.DATE


class Fault(Typed):
    kind = Kind.ERROR
    complaint = "stands where a number should be. Put the number there, or remove the row."


class Merged(Typed):
    """A cell that a number's merged cell covers."""


CURRENCY = "".join(CURRENCY_SIGNS)
MONEY = re.compile(rf"(-?)(?:{CODES}) ?([-+]?\d[\d.,' ]*)|([-+]?\d[\d.,' ]*?) ?(?:{CODES})")
MEASURE = re.compile(
    rf"([-+]?\.?\d[\d.,]*+) ?(?!(?i:[ije]|im|pi|π|deg|rad|st|nd|rd|th|{FUNCTIONS})$)"
    rf"((?:°?[^\W\d_²³{VULGAR}]+[²³]?)(?:/[^\W\d_]+)?)"
)
"""A number and its unit."""
IMAGINARY_UNITS = ("i", "j", "I", "J")
WORD = re.compile(
    rf"(?<![^\W\d])(?!(?:{FUNCTIONS}|deg|rad)(?![^\W\d]))(?:[^\W\d_²³¹{VULGAR}]{{3,}}|[\u3040-\ud7a3])", re.IGNORECASE
)
PLAIN = re.compile(r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?")
YEAR = r"(?:19|20)\d\d"
MONTH_OF_YEAR = re.compile(rf"{YEAR}[-/](?:0[1-9]|1[0-2])|(?:0[1-9]|1[0-2])[-/]{YEAR}")
"""A date that is also a difference or a fraction."""
DAY = r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4}|\d\d([-/.])\d\d\3\d\d|\d\d?/\d\d?/\d\d"
TIME = r"\d\d?:\d\d(?::\d\d[.\d]*)?(?: ?[ap]m|z)?"
AMOUNT = rf"[ {CURRENCY}]*+\d[\d.,' ]*+[%{CURRENCY}]? *+"
SPELLINGS = {
    kind: re.compile(pattern, re.IGNORECASE | re.DOTALL)
    for kind, pattern in {
        Kind.EMPTY: "",
        Kind.NUMBER: r"[1-9]\d*/[1-9]\d*",
        Kind.BAR: r"[|=:]",
        Kind.PLUS: r"\+",
        Kind.DASH: rf"[ {CURRENCY}]*+--?[ {CURRENCY}]*+",
        Kind.ERROR: NO_VALUE,
        Kind.DATE: rf"(?:{DAY})(?:[ t]{TIME})?|{TIME}|{MONTH_OF_YEAR.pattern}|{YEAR}[- ]?q[1-4]"
        rf"|\d\d?[-. ]+{MONTH}(?:[- ]\d+)?",
        Kind.ACCOUNTING: rf"[ {CURRENCY}]*+\({AMOUNT}\)[ %{CURRENCY}]*+|{AMOUNT}-",
    }.items()
}
"""The first that fits a whole cell gives its type."""
NUMBER_START = re.compile(
    rf"[-+(\[ {CURRENCY}]*+(?:(?!\d+(?:st|nd|rd|th)\b)\.?\d|[{VULGAR}√π]|(?:{FUNCTIONS}) *[(\[\d]"
    r"|(?:pi|[ij])(?![\w ])|j\d+\.)|[-+]+\w",
    re.IGNORECASE,
)
RECIPROCAL_HEADING = re.compile(r"1/[^\W\d]+ [(\[](?:1/)?[^\W\d]+(?:\^?-1)?[)\]]")
"""Such as 1/T (1/K)."""
INDEXED_LETTER = re.compile(r"[a-zA-Z]_?\d+")
RANGE = re.compile(r"\d+-\d+")
DATE_OR_CALCULATION = re.compile(f"{MONTH_OF_YEAR.pattern}|{RANGE.pattern}")
ROW_NUMBER = re.compile(r"\d+[:)]|\[\d+,?\]|\[,\d+\]")
NUMERIC = (Kind.NUMBER, Kind.ACCOUNTING, Kind.DASH, Kind.ERROR)


def kind_of(cell: str) -> Kind:
    if isinstance(cell, Typed):
        return cell.kind
    if PLAIN.fullmatch(cell):
        return Kind.NUMBER
    if INDEXED_LETTER.fullmatch(cell) or RECIPROCAL_HEADING.fullmatch(cell):  # A wide table's header has hundreds.
        return Kind.TEXT
    for kind, spelling in SPELLINGS.items():
        if spelling.fullmatch(cell):
            return kind
    is_number = NUMBER_START.match(cell) and not ROW_NUMBER.fullmatch(cell) and not WORD.search(cell[:200])
    return Kind.NUMBER if is_number or MONEY.fullmatch(cell[:200]) else Kind.TEXT


def is_numeric(cell: str) -> bool:
    """Tell whether a cell takes the place of a number."""
    return kind_of(cell) in NUMERIC


def counts_up(cells: list[str], firsts: tuple[str, ...] = ("0", "1")) -> bool:
    return bool(cells) and cells[0] in firsts and all(cell == str(k) for k, cell in enumerate(cells, int(cells[0])))
