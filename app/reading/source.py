"""The user's text, tidied, and refusals that point into it.

Every later rewrite keeps the text's length, so an offset always names the place where the user typed.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal

from app.errors import BadInput, Choice, GivensError, Location, Notice, quote
from app.limits import Limits
from app.options import Options
from app.reading.ambiguity.asking import Question, Questions
from app.reading.ledger import Ledger
from app.reading.letters import Letters

Mark = Literal[".", ","]

NO_BREAK = "\u00a0"
LOOKALIKES = {
    "-": "−–—‐‑‒﹣",
    "*": "×·⋅∙∗",
    "/": "÷⁄∕",
    "'": "’‘′",
    '"': "“”„",
    "°": "º˚",
    "|": "│┃∣¦",
    " ": "⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠⎧⎨⎩⎪",
    "\n": "\x85\u2028\u2029",
    NO_BREAK: "\u202f\u2009\u2007",
}
_PLAIN = {char: plain for plain, chars in LOOKALIKES.items() for char in chars}
MOST_QUOTED_NOTES = 5


@dataclass(eq=False)
class Misread(Exception):
    """A fault in the characters start to end. `complaint` goes on from a quotation of them."""

    start: int
    end: int
    complaint: str
    kind: type[GivensError] = BadInput
    code: str = ""
    choices: tuple[Choice, ...] = ()

    def at(self, start: int, end: int) -> "Misread":
        return replace(self, start=start, end=end)

    def refusal(self, place: str, text: str, loc: Location) -> GivensError:
        piece = text[self.start : self.end]
        subject = quote(piece) if piece.strip() else "this"
        return self.kind(f"{place}: {subject} {self.complaint}", loc, self.code, self.choices)


def tidy(text: str) -> str:
    """Return the text with one kind of line end, plain signs for their lookalikes, and nothing invisible."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a")  # The end-of-file mark of DOS.
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    return text.translate({ord(char): _plain(char) for char in set(text) if not char.isascii()})


def _plain(char: str) -> str:
    category, compatible = unicodedata.category(char), unicodedata.decomposition(char)
    if char in _PLAIN or char == NO_BREAK:
        return _PLAIN.get(char, char)
    if category == "Nd":
        return str(unicodedata.digit(char))
    if compatible.startswith(("<font>", "<wide>")):
        return unicodedata.normalize("NFKC", char)
    return {"Cf": "", "Zs": " ", "Cs": "\ufffd"}.get(category, char)


def blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def lines_of(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """Yield each line with its offset. A long text is split only as far as it is read."""
    return ((start + line.start(), line[0]) for line in re.finditer(r"(?m)^.*", text))


@dataclass
class Source:
    text: str
    limits: Limits
    options: Options = field(default_factory=Options)
    loc: Location = ("text",)
    corner: tuple[int, int] | None = None
    """For a sheet written out with tabs, the row and column of its first cell."""
    seen_mark: Mark | None = None
    """The decimal mark that earlier blocks gave evidence of."""
    notices: list[Notice] = field(default_factory=list)
    letters: Letters = field(default_factory=Letters)
    ledger: Ledger = field(default_factory=Ledger)
    is_half: bool = False
    """It is a file that holds A alone or b alone."""

    def __post_init__(self) -> None:
        self.questions = Questions(self.options.assume, self.loc, self.notices)

    @property
    def decimal(self) -> Mark | None:
        return self.options.decimal

    def trial(self, text: str | None = None) -> "Source":
        """Return a source for a reading that may be given up. It leaves no warning, and nothing in the ledger."""
        return replace(self, text=self.text if text is None else text, notices=[], ledger=Ledger())

    def place(self, offset: int) -> str:
        row, line_start = self.text.count("\n", 0, offset), self.text.rfind("\n", 0, offset) + 1
        if self.corner is None:
            return f"Line {row + 1}, column {offset - line_start + 1}"
        column, letters = self.corner[1] + self.text.count("\t", line_start, offset) + 1, ""
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"Cell {letters}{self.corner[0] + row + 1}"

    @contextmanager
    def placing(self, place: str = "") -> Iterator[None]:
        """Turn a `Misread` into a refusal with its line and column, or with another `place`."""
        try:
            yield
        except Misread as fault:
            raise fault.refusal(place or self.place(fault.start), self.text, self.loc) from None

    def doubt(self, question: Question, start: int, end: int) -> str:
        """Ask about the characters start to end, and return the reading to go on with."""
        if (chosen := self.questions.chosen(question)) is not None:
            return chosen
        piece = quote(self.text[start:end]) if start < end else "this"
        return self.questions.doubt(question, f"{self.place(start)}: {piece}")

    def skip(self, start: int, end: int, is_listed: bool = True) -> None:
        """Tell the user that a title or a note was passed over. Unless it `is_listed`, the ledger has it already."""
        if is_listed:
            self.ledger.pass_over(start, end, "asked")
        count = sum(notice.code == "skipped_text" for notice in self.notices)
        if count < MOST_QUOTED_NOTES:
            piece = quote(self.text[start:end].strip(" \t,;"), 80)
            message = f"{piece} was passed over as a note. If it is part of the system, mend it."
        else:
            message = "more notes were passed over from here on. Check the system as it was read."
        if count <= MOST_QUOTED_NOTES:
            self.notices.append(Notice("skipped_text", f"{self.place(start)}: {message}"))
