"""What the names of written equations can leave in doubt: a unit, a slip of the finger, two letters run together."""

from collections.abc import Sequence

from app.errors import Choice
from app.reading.ambiguity.asking import Question

UNKNOWN = {"unknown": "An unknown"}
COMPOUND_UNIT = Question(
    "units",
    "seems to end with a unit, and is not linear otherwise. Leave the unit out.",
    {"unit": "Units: read the numbers alone"},
)
DEGREE_SIGN = Question(
    "degree_sign",
    "was turned into radians, so the answer is in radians too. Leave out the ° to keep degrees.",
    {"radians": "Turn degrees into radians", "unit": "Keep degrees"},
    "radians",
)
REMARK = Question(
    "remark",
    "was read as an unknown that is subtracted, but may be a remark after a dash.",
    UNKNOWN | {"note": "A remark"},
    "unknown",
)
DEBIT = Question(
    "brackets",
    "can be positive, or negative as in accounts. Write it without brackets.",
    {"negative": "Negative, as in accounts", "positive": "Positive"},
)
REAL = Question(
    "real",
    "may ask for real unknowns, but they were solved as complex ones. "
    "For real ones, write the real and the imaginary part of each equation as two equations.",
    {"complex": "Complex unknowns"},
    "complex",
)


def unit(name: str, numbers: dict[str, str], is_nonlinear: bool) -> Question:
    """`numbers` has what the number would be under each reading but as an unknown."""
    labels = {"unit": "A unit: read", "scaled": "A scale: read", "digits": "A slip for"}
    readings = UNKNOWN | {reading: f"{labels[reading]} {number}" for reading, number in numbers.items()}
    return _unit_or_unknown(f"unit:{name[:40]}", "", readings, is_nonlinear)


def units(others: Sequence[str], has_prefixes: bool, is_nonlinear: bool) -> Question:
    """One answer settles all the units of a system."""
    readings = {"unknown": "Unknowns", "unit": "Units: read the numbers alone"}
    readings |= {"scaled": "Units, with prefixes such as k and m as scales"} if has_prefixes else {}
    more = f"; so can the numbers before {', '.join(name[:20] for name in others[:4])}"
    return _unit_or_unknown("units", more, readings | {"each": "Ask about each"}, is_nonlinear)


def _unit_or_unknown(topic: str, more: str, readings: dict[str, str], is_nonlinear: bool) -> Question:
    ending = "Choose which." if is_nonlinear else "It was read as an unknown."
    doubt = f"can end with a unit, or with an unknown{more}. {ending}"
    return Question(topic, doubt, readings, None if is_nonlinear else "unknown")


def exponent(number: str, terms: str, is_named: bool) -> Question:
    doubt = f"can be the number {number} or {terms}. Write it in one of these ways."
    readings = {"number": f"The number {number}", "terms": terms}
    return Question("exponent", doubt, readings, None if is_named else "number")


def arc(letter: str, function: str) -> Question:
    doubt = f"was read as the inverse of {function}. For a product, write {letter}*{function}."
    readings = {"inverse": "An inverse function", "product": f"{letter} times {function}"}
    return Question("arc", doubt, readings, "inverse")


def imaginary_factor(unit: str, rest: str) -> Question:
    doubt = f"was read as one unknown. For the imaginary unit times {rest}, write {unit}*{rest}."
    readings = {"name": "One unknown", "product": f"The imaginary unit times {rest}"}
    return Question("imaginary_factor", doubt, readings, "name")


def index(name: str, number: str) -> Question:
    doubt = f"was read as one unknown with an index. For a product, write {name}*({number})."
    return Question("index", doubt, {"index": "Part of the name", "factor": "A factor"}, "index")


def twin(topic: str, other: str) -> Question:
    hows = {"alphabet": "only in that a letter is from another alphabet", "case": "only by case"}
    doubt = f"differs from {other} {hows.get(topic, 'by a letter or two')}. They were read as two unknowns."
    return Question(topic[:60], doubt, {"apart": "Two unknowns", "same": f"The same as {other}"}, "apart")


def digits(number: str) -> Question:
    doubt = f"was read as an unknown, but may be a slip for {number}."
    return Question("digits", doubt, UNKNOWN | {"digits": f"The number {number}"}, "unknown")


def amount(number: str) -> Question:
    doubt = f"was read as an unknown, but may be the amount {number}."
    return Question("amount", doubt, UNKNOWN | {"money": "Money"}, "unknown")


def legend(name: str) -> Question:
    doubt = f"was read as an unknown, but may only say what {name} stands for."
    return Question("legend", doubt, {"equation": "An equation", "note": "A note"}, "equation")


def glued(name: str, offer: tuple[Choice, ...]) -> Question:
    doubt = f"was read as one unknown, but may be {name[0]}·{name[1:]}, with {name[0]} as a parameter."
    return Question("glued", doubt, {"name": "One unknown"}, "name", offer)


def letters(offer: tuple[Choice, ...]) -> Question:
    doubt = "has no value, so it was read as one more unknown. It may be a parameter instead."
    return Question("letters", doubt, {"unknowns": "Solve for every letter"}, "unknowns", offer)
