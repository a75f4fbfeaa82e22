"""Questions about what may be a label, a bullet, or a note beside an equation."""

from app.reading.ambiguity.asking import Question

DASH = Question(
    "dash",
    "was read with a minus sign, but the dash before each equation may be the bullet of a list.",
    {"minus": "Minus signs", "bullets": "Bullets of a list"},
    "minus",
)
OPERATION = Question(
    "operation",
    "was read as a factor of the last term, but may note what to multiply both sides by.",
    {"factor": "A factor of the last term", "note": "A note for both sides"},
    "factor",
)
COLON = Question(
    "colon",
    "was read as a label. If the colon divides, write / instead.",
    {"label": "A label", "division": "A division"},
    "label",
)
TITLE = Question(
    "title",
    "was read as a label, but may be a term with a stray colon. If it is a term, remove the colon.",
    {"label": "A label"},
    "label",
)
AS_READ = {
    "arithmetic": "It was read as arithmetic.",
    "label": "It was read as a number.",
    None: "Remove a number, or put * before a factor.",
}


def number_or_arithmetic(topic: str, usual: str | None) -> Question:
    """The topic is `label_before` or `label_after`."""
    doubt = f"can be the equation's number, or part of its arithmetic. {AS_READ[usual]}"
    return Question(topic, doubt, {"arithmetic": "Part of the equation", "label": "The equation's number"}, usual)
