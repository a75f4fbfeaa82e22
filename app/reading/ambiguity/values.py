"""What a calculation can leave in doubt. Those that quote for themselves are asked with no place, as in a cell."""

from app.errors import quote
from app.reading.ambiguity.asking import Question

ANGLE_READINGS = {"degrees": "Degrees", "radians": "Radians"}
PRIME_READINGS = {"plain": "Plain transpose", "conjugate": "Conjugate transpose"}
FRACTION_READINGS = {"fraction": "Keep the fraction", "whole": "Drop the remainder"}

LOG = Question(
    "log",
    "“log” can be the natural logarithm or that to base 10. Choose one, or write ln or log10.",
    {"ln": "Natural logarithm", "log10": "Base 10"},
)
STAR = Question(
    "star",
    "multiplies a matrix type as matrices, but a NumPy array entry by entry. Choose, or write @.",
    {"matrix": "As matrices", "entries": "Entry by entry"},
    "matrix",
)
STAR_AFTER_INVERSE = Question(
    "inverse",
    "multiplies entry by entry in this language, but was read as the matrix product that solves.",
    {"solve": "Solve the system"},
    "solve",
)
FIRST_INDEX = Question(
    "first_index",
    "can count from 0 or from 1. Choose, or write the matrix out.",
    {"0": "Count from 0", "1": "Count from 1"},
)
DIVISION = Question(
    "division",
    "divides whole numbers, so this language drops the remainder. Choose, or write 1.0/2.",
    FRACTION_READINGS,
    "fraction",
)
TRUNCATION = Question(
    "truncation",
    "goes into an array of whole numbers, so this language drops its fraction. Choose, or make the array real.",
    FRACTION_READINGS,
    "fraction",
)
HEADER = Question(
    "header",
    "was read as the names of the columns, but may be a row of parameters.",
    {"header": "The names of the columns", "row": "A row of parameters"},
    "header",
)


def prime(in_equation: bool) -> Question:
    """In a calculation ' usually conjugates, as it does in MATLAB."""
    topic, usual = ("prime_in_equation", "plain") if in_equation else ("prime", "conjugate")
    doubt = f"is complex, and was read as the {PRIME_READINGS[usual].lower()}. Write ^T or ^H to say which."
    return Question(topic, doubt, PRIME_READINGS, usual)


def angle_unit(written: str, size: str, usual: str | None) -> Question:
    """`written` has {} for the angle."""
    reading = f", and was read in {usual}" if usual else ""
    remedy = f"Choose one, or write {written.format(size + '°')} or {written.format(size + ' rad')}."
    doubt = f"{quote(written.format(size))} can be in degrees or radians{reading}. {remedy}"
    return Question("angles", doubt, ANGLE_READINGS, usual)


def scaled_divisor(number: str) -> Question:
    doubt = (
        f"“/{number}” and a power of ten were read as dividing by {number} and then multiplying by the power. "
        "To divide by both, put them in brackets."
    )
    readings = {"whole": "Divide by the power of ten too", "first": f"Divide by {number} alone"}
    return Question("scaled_divisor", doubt, readings, "first")


def imaginary_divisor(number: str, unit: str) -> Question:
    doubt = (
        f"“/{number}{unit}” was read as dividing by {number} and then multiplying by {unit}. "
        f"To divide by all of it, which flips the sign, write /({number}{unit})."
    )
    readings = {"whole": f"Divide by {number}{unit}", "real": f"Divide by {number} alone"}
    return Question("imaginary_divisor", doubt, readings, "real")
