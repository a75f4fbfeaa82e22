"""Decimal marks and thousands separators. The numbers of one input must agree on which is which."""

import re
from collections.abc import Iterable

from app.errors import Choice
from app.reading.source import Mark, Misread

NUMERAL = re.compile(r"(?<![\d.,_])(?<!_\{)(?:\d[\d.,]*\d|\d\.|\.\d+)(?:[eE](?=[-+]?\d))?")
SPACED = re.compile(r"(?<![\w.,/^])[1-9]\d{0,2}(?:[ '\u00a0]\d{3})+(?![\d/])")
VALID: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(r"\d*\.?\d*[eE]?|[1-9]\d{0,2}(,\d{3})+(\.\d*)?|[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?"),
    ",": re.compile(r"\d+(,\d+)?[eE]?|[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}
NAMES = {".": "point", ",": "comma"}


def join_groups(text: str) -> str:
    """Close up 1 000 000 and 1'000'000, keeping the text's length."""
    return SPACED.sub(lambda group: re.sub(r"\D", "", group[0]).rjust(len(group[0])), text)


def marks_of(numeral: str) -> list[Mark]:
    """Return the decimal marks under which a numeral is well formed."""
    return [mark for mark, pattern in VALID.items() if pattern.fullmatch(numeral)]


def evidence(texts: Iterable[str]) -> Mark | None:
    """Return the mark that the first telling numeral shows. Any that disagree are refused later."""
    for text in texts:
        if "," in text or "." in text:
            for numeral in NUMERAL.findall(join_groups(text)):
                if len(marks := marks_of(numeral)) == 1:
                    return marks[0]
    return None


def _plain(numeral: str, mark: Mark) -> str:
    return numeral.replace(".", "").replace(",", ".") if mark == "," else numeral.replace(",", "")


def with_points(text: str, mark: Mark | None) -> str:
    """Rewrite every numeral with a decimal point and no separators, keeping the text's length."""

    def rewrite(match: re.Match[str]) -> str:
        numeral, marks = match[0], marks_of(match[0])
        if not marks:
            raise Misread(*match.span(), "is not a number. Check its commas and points.")
        if mark is None and "," in numeral and len(marks) == 2:
            readings = f"{_plain(numeral, ',')} or {_plain(numeral, '.')}"
            remedy = "Choose the decimal mark, or write it without the comma."
            labels = {each: f"Decimal {NAMES[each]}: {_plain(numeral, each)[:20]}" for each in marks}
            choices = tuple(Choice(label, {"decimal": each}) for each, label in labels.items())
            raise Misread(*match.span(), f"can be {readings}. {remedy}", code="ambiguous_decimal", choices=choices)
        if mark and mark not in marks:
            complaint = f"does not fit the decimal {NAMES[mark]} that is in use. Write every number with the same mark."
            raise Misread(*match.span(), complaint, code="ambiguous_decimal")
        return _plain(numeral, mark or marks[0]).rjust(len(numeral))

    text = join_groups(text)
    return NUMERAL.sub(rewrite, text) if "," in text or (mark == "," and "." in text) else text
