"""The questions about the names and the notation of written equations. A quoted name is cut to 20 characters."""

from app.errors import Choice
from app.reading.ambiguity.asking import Question

BRACKETS = Question(
    "brackets",
    "can be positive, or negative as in accounts. Write it without brackets.",
    {"negative": "Negative, as in accounts", "positive": "Positive"},
)
COPIES = Question(
    "copies",
    "was read as one chain, but may be an equation that copying repeated.",
    {"chain": "One chain", "once": "One equation, repeated"},
    "chain",
)
REMARK = Question(
    "remark",
    "was read as an unknown that is subtracted, but may be a remark after a dash.",
    {"unknown": "An unknown", "note": "A remark"},
    "unknown",
)


def chain(can_part: bool, is_slashed: bool) -> Question:
    readings = {"chain": "One chain"} | ({"apart": "Separate equations"} if can_part else {})
    remedy = "It was read as a chain." if is_slashed else "Put each equation on its own line."
    doubt = f"can be one chain, or equations run together. {remedy}"
    return Question("chain", doubt, readings, "chain" if is_slashed else None)


def arc(factor: str, function: str) -> Question:
    doubt = f"was read as the inverse of {function}. For a product, write {factor}*{function}."
    return Question("arc", doubt, {"inverse": "An inverse function", "product": f"{factor} times {function}"}, "inverse")


def exponent(factor: str, letter: str, sign: str, digits: str, usual: str | None) -> Question:
    number, terms = f"{factor:.20}*10^{sign}{digits:.20}", f"{factor:.20}*{letter}{sign and f' {sign} '}{digits:.20}"
    doubt = f"can be the number {number} or {terms}. Write it in one of these ways."
    return Question("exponent", doubt, {"number": f"The number {number}", "terms": terms}, usual)


def index(name: str, number: str) -> Question:
    doubt = f"was read as one unknown with an index. For a product, write {name:.20}*({number:.20})."
    return Question("index", doubt, {"index": "Part of the name", "factor": "A factor"}, "index")


def imaginary_factor(unit: str, rest: str) -> Question:
    product = f"imaginary unit times {rest:.20}"
    doubt = f"was read as one unknown. For the {product}, write {unit}*{rest:.20}."
    return Question("imaginary_factor", doubt, {"name": "One unknown", "product": f"The {product}"}, "name")


def twins(topic: str, twin: str) -> Question:
    how = {
        "alphabet": "differs from {} only in that a letter is from another alphabet",
        "case": "differs from {} only by case",
        "spelling": "differs from {} by a letter or two",
        "equilibrium": "equals {} where supply meets demand, but no equation says so",
    }[topic.partition(":")[0]].format(twin[:20])
    readings = {"apart": "Two unknowns", "same": f"The same as {twin:.20}"}
    return Question(topic[:60], f"{how}. They were read as two unknowns.", readings, "apart")


def digits(number: str) -> Question:
    doubt = f"was read as an unknown, but may be a slip for {number:.20}."
    return Question("digits", doubt, {"unknown": "An unknown", "digits": f"The number {number:.20}"}, "unknown")


def legend(name: str) -> Question:
    doubt = f"was read as an unknown, but may only say what {name} stands for."
    return Question("legend", doubt, {"equation": "An equation", "note": "A note"}, "equation")


def glued(name: str, offer: tuple[Choice, ...]) -> Question:
    doubt = f"was read as one unknown, but may be {name[0]}·{name[1:]}, with {name[0]} as a parameter."
    return Question("glued", doubt, {"name": "One unknown"}, "name", offer)


def letters(offer: tuple[Choice, ...]) -> Question:
    doubt = "has no value, so it was read as one more unknown. It may be a parameter instead."
    return Question("letters", doubt, {"unknowns": "Solve for every letter"}, "unknowns", offer)
