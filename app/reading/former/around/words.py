"""The few words that the reader knows. Any other is told from a name by where it stands."""

import re

from app.reading.former.runs import WIDE, Run
from app.reading.values.grammar import FUNCTIONS


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


DEFINING = _words("where with wobei mit où avec donde con onde com dove waarbij где при")
"""What follows these is a constant, not one more equation."""
INSTRUCTIONS = _words(
    "solve find determine calculate compute evaluate consider suppose assume given let simplify show use please",
    "löse lösen bestimme berechne résoudre résolvez trouver soit resuelve resolver resuelva halla sea resolva",
    "risolvi risolvere los решите решить найдите",
)
JOINING = DEFINING | _words(
    "and if when then also that so such for by using via from to in of is are the what how hence thus but while",
    "at on please pls thanks get gives have has satisfy",
    "und nach für wenn et pour par si para por per se en och og ve dan và и для если",
)
KNOWN = INSTRUCTIONS | JOINING
AUXILIARIES = _words("does will would should must can")
"""Some of these also name things, so they count as words only inside a question."""
ARITHMETIC = _words(
    "plus minus times over half twice double triple thrice sum difference product ratio quotient third quarter",
    "negative squared cubed percent dozen hundred thousand million billion lakh crore divided multiplied less more",
    "two three four five six seven eight nine ten not or oder ou mal fois moins menos más",
)
"""These would change an equation, so none is passed over beside one."""
ANSWERS = _words("answer answers ans solution lösung réponse respuesta solución resposta ответ")
ARROWS = ("⇒", "⟹", "⇔")
CONJUNCTIONS = _words("y e i a ו و")
"""These mean "and" only where algebra cannot read them."""
CURRENCIES = _words("Rs Rp RM Ksh KSh Tk Php PHP kr USD EUR GBP INR CHF AUD CAD NGN ZAR AED")
ALIASES = {"sen": "sin", "tg": "tan"}
FINITE_FIELD = re.compile(r"\b(?:in|over) ?[ZF][_/{ ]*\d|GF\(\d")
CONGRUENCE = "belongs to a congruence. Only ordinary equations can be solved, not those with a modulus."
INEQUALITY = "is an inequality. Only equations can be solved."
RECURRING = "is a recurring decimal. Write it as a fraction, such as 1/3."
MODULUS = re.compile(r"mod(ulo|ulus)?\d*", re.IGNORECASE)
CALL = re.compile(rf"(?:{FUNCTIONS}|sen|tg|cot|sec|csc|radians|deg2rad)\d*|pi|π", re.IGNORECASE)
UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\ud7a3]")
"""Scripts in which a word may be one character."""


def is_known(run: Run, k: int) -> bool:
    text = run.text(k)
    if text.lower() not in KNOWN or not _stands_alone(run, k):
        return False
    return len(text) > 2 or not text[0].isupper() or (text.istitle() and len(text) == 2 and _opens_sentence(run, k))


def _opens_sentence(run: Run, k: int) -> bool:
    """Tell the word By from the force By."""
    is_in_term = run.kind(k - 1) == "number" and not run.text(k - 1).endswith(".") and run.gap(k) < WIDE
    return not is_in_term and run.starts_term(k + 1)


def is_word(run: Run, k: int) -> bool:
    """Tell whether a token might be a word of a sentence. A name such as `apples` might too."""
    text = run.text(k)
    if run.kind(k) != "word" or not _stands_alone(run, k):
        return False
    if len(text) == 2 and text.istitle() and text.isalpha() and run.gap(k + 1) and _is_long(run.text(k + 1)):
        return True
    return is_known(run, k) or bool(UNSPACED.match(text)) or _is_long(text)


def _is_long(text: str) -> bool:
    return len(text) > 2 and text.isalpha() and text != "III" and not is_call(text)


def is_call(text: str) -> bool:
    return bool(CALL.fullmatch(text) or (CALL.fullmatch(text[1:]) and text[0].isupper() and len(text) > 3))


def _stands_alone(run: Run, k: int) -> bool:
    return "_" not in (run.text(k - 1), run.text(k + 1))


def has_arithmetic(run: Run, first: int, stop: int) -> bool:
    """Tell whether an operator joins operands. The hyphen of Gauss-Jordan does not."""
    return any(
        run.kind(k) == "terms"
        or (run.text(k) in ("+", "*", "^") and k > first)
        or (run.text(k) == "-" and k > first and run.starts_operand(k + 1) and not _is_hyphen(run, k))
        for k in range(first, stop)
    )


def _is_hyphen(run: Run, k: int) -> bool:
    return is_word(run, k + 1) or (is_word(run, k - 1) and not run.gap(k))
