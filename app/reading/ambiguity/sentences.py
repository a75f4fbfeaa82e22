"""Questions about sentences, remarks, and where one statement ends."""

from app.reading.ambiguity.asking import Question

ARROW = Question(
    "arrow",
    "was passed over, since it should follow from what is before it.",
    {"note": "It follows from the rest", "equations": "More equations"},
    "note",
)
IN_WORDS = Question(
    "words",
    "was passed over, but may be an equation in words. If so, write it in signs and numbers.",
    {"note": "Only a note"},
    "note",
)
FIELD = Question(
    "field",
    "may name a modulus. The equations were read as ordinary ones, since only those can be solved.",
    {"ordinary": "Ordinary numbers"},
    "ordinary",
)
ENDING = Question(
    "ending",
    "was read as a number and punctuation. For a factorial or a number that goes on, write its value.",
    {"stop": "Only punctuation"},
    "stop",
)
VALUES = Question(
    "values",
    "was passed over as a remark, since the equations are enough without its values.",
    {"note": "Only a remark", "equations": "More equations"},
    "note",
)
CHANGE = Question(
    "sentence",
    "was not carried out: the matrices were solved as they stand. Write any change as a formula.",
    {"note": "Solve them as they stand"},
    "note",
)
CONTINUED = Question(
    "continued",
    "ends with a sign, so it was read as one chain with the equation below. If a term is missing, add it.",
    {"chain": "One chain", "apart": "Separate equations, without that sign"},
    "chain",
)


def which_part(count: int) -> Question:
    readings = {"all": "All one system"} | {str(k): f"Only part {k}" for k in range(1, count + 1)}
    doubt = "may begin a second exercise, or an answer. All the equations were read as one system."
    return Question("part", doubt, readings, "all")
