"""Pieces that were passed over, though they may be part of the problem."""

from app.reading.ambiguity.asking import Question

SLIP = Question(
    "slip",
    "was left out as a comment, but its mark may be a slip for a sign. If it is, put the sign there.",
    {"comment": "It is a comment"},
    "comment",
)
LONG_LABEL = Question(
    "long-label",
    "was left out as a label, but it is long for one, and has numbers in it. Check that none of them is needed.",
    {"label": "It is a label"},
    "label",
)
EQUATION_LEFT_OUT = Question(
    "left-out",
    "was left out, but it has an equation in it. If that belongs to the problem, put it alone on a line.",
    {"note": "Leave it out"},
    "note",
)
