"""What labels, sentences and comments can leave in doubt: whether a piece belongs to the mathematics."""

from app.reading.ambiguity.asking import Question


def _first_unless_told(topic: str, doubt: str, readings: dict[str, str]) -> Question:
    return Question(topic, doubt, readings, next(iter(readings)))


DASH = _first_unless_told(
    "dash",
    "was read with a minus sign, but the dash before each equation may be the bullet of a list.",
    {"minus": "Minus signs", "bullets": "Bullets of a list"},
)
OPERATION = _first_unless_told(
    "operation",
    "was read as a factor of the last term, but may note what to multiply both sides by.",
    {"factor": "A factor of the last term", "note": "A note for both sides"},
)
COLON = _first_unless_told(
    "colon",
    "was read as a label. If the colon divides, write / instead.",
    {"label": "A label", "division": "A division"},
)
ENDING = _first_unless_told(
    "ending",
    "was read as a number and punctuation. For a factorial or a number that goes on, write its value.",
    {"stop": "Only punctuation"},
)
CONSEQUENCE = _first_unless_told(
    "arrow",
    "was passed over, since it should follow from what is before it.",
    {"note": "It follows from the rest", "equations": "More equations"},
)
VALUES = _first_unless_told(
    "values",
    "was passed over as a remark, since the equations are enough without its values.",
    {"note": "Only a remark", "equations": "More equations"},
)
IN_WORDS = _first_unless_told(
    "words",
    "was passed over, but may be an equation in words. If so, write it in signs and numbers.",
    {"note": "Only a note"},
)
CHANGE = _first_unless_told(
    "sentence",
    "was not carried out: the matrices were taken as they stand. Write any change as a formula.",
    {"note": "Take them as they stand"},
)
SLIP = _first_unless_told(
    "slip",
    "was left out as a comment, but its mark may be a slip for a sign. If it is, put the sign there.",
    {"comment": "It is a comment"},
)
LEFT_OUT = _first_unless_told(
    "left-out",
    "was left out, but it may be part of the problem. If it is, write it as an equation on a line of its own.",
    {"note": "Leave it out"},
)


def label(topic: str, usual: str | None) -> Question:
    endings = {"arithmetic": "It was read as arithmetic.", "label": "It was read as a number."}
    ending = endings.get(usual or "", "Remove a number, or put * before a factor.")
    readings = {"arithmetic": "Part of the equation", "label": "The equation's number"}
    return Question(topic, f"can be the equation's number, or part of its arithmetic. {ending}", readings, usual)


def chain(is_slashed: bool) -> Question:
    ending = "It was read as a chain." if is_slashed else "Put each equation on its own line."
    readings = {"chain": "One chain", "apart": "Separate equations"}
    doubt = f"can be one chain, or equations run together. {ending}"
    return Question("chain", doubt, readings, "chain" if is_slashed else None)


def parts(count: int) -> Question:
    readings = {"all": "All one system"} | {str(k): f"Only part {k}" for k in range(1, count + 1)}
    doubt = "may begin a second exercise, or an answer. All the equations were read as one system."
    return Question("part", doubt, readings, "all")
