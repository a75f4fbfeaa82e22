"""The questions about what may be a unit in a written equation."""

from app.reading.ambiguity.asking import Question

NUMBERS_ALONE = {"unit": "Units: read the numbers alone"}
COMPOUND = Question("units", "seems to end with a unit, and is not linear otherwise. Leave the unit out.", NUMBERS_ALONE)
DEGREE_SIGN = Question(
    "degree_sign",
    "was turned into radians, so the answer is in radians too. Leave out the ° to keep degrees.",
    {"radians": "Turn degrees into radians", "unit": "Keep degrees"},
    "radians",
)


def amount(number: str) -> Question:
    doubt = f"was read as an unknown, but may be the amount {number:.20}."
    return Question("amount", doubt, {"unknown": "An unknown", "money": "Money"}, "unknown")


def one_unit(name: str, number: str, endings: dict[str, str], is_nonlinear: bool) -> Question:
    """`endings` has what the name adds to its number in each reading."""
    labels = {"unit": "A unit: read", "scaled": "A scale: read", "digits": "A slip for"}
    readings = {reading: f"{labels[reading]} {number:.20}{ending}" for reading, ending in endings.items()}
    return _unit_or_unknown(f"unit:{name:.40}", "", {"unknown": "An unknown"} | readings, is_nonlinear)


def all_units(others: list[str], can_scale: bool, is_nonlinear: bool) -> Question:
    """One answer settles all the units of a system."""
    scaled = {"scaled": "Units, with prefixes such as k and m as scales"} if can_scale else {}
    readings = {"unknown": "Unknowns"} | NUMBERS_ALONE | scaled | {"each": "Ask about each"}
    more = f"; so can the numbers before {', '.join(name[:20] for name in others[:4])}"
    return _unit_or_unknown("units", more, readings, is_nonlinear)


def _unit_or_unknown(topic: str, more: str, readings: dict[str, str], is_nonlinear: bool) -> Question:
    remedy = "Choose which." if is_nonlinear else "It was read as an unknown."
    doubt = f"can end with a unit, or with an unknown{more}. {remedy}"
    return Question(topic, doubt, readings, None if is_nonlinear else "unknown")
