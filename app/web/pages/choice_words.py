"""Plain words for the choices that a link holds as bare options."""

from collections.abc import Mapping

from app.problem.plain import shortened

MARKS = {".": "The point is the decimal mark", ",": "The comma is the decimal mark"}
UNASKED = {
    "angles=degrees": "Angles in degrees",
    "angles=radians": "Angles in radians",
    "codes=numbers": "Codes such as -999 are numbers",
    "glued=name": "Letters that run together are one unknown",
    "points=equations": "The rows are equations",
}
"""Readings that a reader follows without making their question, so that no label is noted."""


def in_words(option: str, values: list[str], labels: Mapping[str, str] | None = None) -> str:
    """`labels` has the words of the buttons, for the members of `assume` that were met in reading."""
    if option == "values":
        return ", ".join(shortened(each, 120).replace("=", " = ") for each in values)
    known = MARKS if option == "decimal" else {**UNASKED, **(labels or {})}
    return "; ".join(known.get(each) or _spelled_out(each) for each in values)


def _spelled_out(assumed: str) -> str:
    topic, _, reading = shortened(assumed, 120).rpartition("=")
    return f"{topic.translate(str.maketrans('-_:', '   '))} read as {reading}".strip()
