"""Find the sentences that lead into and out of a statement, and the lines that are only a sentence.

Algebra never sets a word beside an operand with only a space between. Where that happens, a sentence ends or begins.
Words are the only evidence: what has none stays a statement, whether or not it can be parsed.
"""

import re

from app.reading.ambiguity.labels import COLON, TITLE
from app.reading.ambiguity.sentences import ENDING
from app.reading.lexicon import words
from app.reading.lexicon.letters import SUMS, UNSPACED
from app.reading.text.statements.labels import head_length
from app.reading.text.statements.line import INEQUALITIES, OPERATORS, RELATIONS, SIGNS, STOPS, WIDE, Line

POWER = re.compile(r"[a-z]\^[{(]?\d[})]?")
"""The label of an equation that compares the coefficients of one power."""
IN_WORDS = "says in words what may change the equation. Write it in signs and numbers, or remove it."
RECURRING = "is a recurring decimal. Write it as a fraction, such as 1/3."
INEQUALITY = "is an inequality. Only equations can be solved."
NO_EQUALS = "has no equals sign. Write it as in 2x + y = 3, or start a note with #."
MOST_BESIDE_A_CALL = 3
"""With more words than this, value(s) or f(x) is part of a sentence."""


def without_lead(line: Line) -> Line:
    line = _without_title(line)
    if not (anchors := line.anchors()):
        return line
    first = head_length(line)
    first += line.text(first) in (*STOPS, "-")
    if line.kind(first) != "word" or _lists_targets(line, first):
        return line
    stop = next((k + 1 for k in range(anchors[0] - 1, first - 1, -1) if _ends_lead(line, first, k)), 0)
    is_closed = line.text(stop - 1) in STOPS or line.is_known(stop - 1)
    if not stop or (line.has_arithmetic(first, stop) and not (_instructs(line, first) and is_closed)):
        return line
    is_name = line.text(first) in line.context.operands and (stop == first + 1 or not line.is_word(first))
    if is_name and not any(line.is_known(k) or line.text(k) in STOPS for k in range(first, stop)):
        return line
    changing = words.CHANGING & words.ARITHMETIC if line.context.is_script else words.ARITHMETIC
    for k in range(first, stop):
        if line.text(k).lower() in changing and (k == stop - 1 or line.text(k + 1).lower() == "of"):
            raise line.fault(IN_WORDS, k, stop)
    is_heading = stop == first + 1 + (line.text(first + 1) == ".") and not line.is_known(first)
    return line.without_prose(0, stop, _says_more(line, first, stop), "label" if is_heading else "sentence")


def _instructs(line: Line, k: int) -> bool:
    return line.is_known(k) or (line.is_word(k) and line.text(k).lower() in words.REQUESTS | {"work", "write"})


def _lists_targets(line: Line, first: int) -> bool:
    """Tell the names of `sol, res, rank, s = lstsq(A, b)` from words."""
    sign = line.relations[0] if line.relations and line.context.is_script else 0
    is_list = sign > first + 1 and all(line.text(k) == "," for k in range(first + 1, sign, 2))
    return is_list and not line.is_known(first) and not (line.is_word(first) and line.text(first).istitle())


def _ends_lead(line: Line, first: int, k: int) -> bool:
    text = line.text(k)
    if line.depths[k]:
        return False
    is_numbered = line.kind(k) == "number" and text.endswith(".") and line.is_word(k - 1) and not line.is_known(k - 1)
    is_remarked = line.kind(k) == "close" and line.is_word(k - 1) and _is_remark(line, line.partner(k))
    if text in (*STOPS, "→") or is_numbered or is_remarked:
        is_apart = line.gap(k + 1) > 0 and line.starts_term(k + 1)
        is_sentence = line.is_word(first) or (line.is_word(k - 1) and line.is_word(k - 2))
        return is_apart and k > first and (is_sentence or line.text(first).lower() == "eq")
    if not line.is_word(k):
        return text.lower() == "eq" and line.kind(k + 1) == "number"
    if text.lower() in words.INSTRUCTIONS and line.text(k + 1) == "-":
        return True
    if UNSPACED.match(text):
        return line.starts_term(k + 1)
    is_sure = line.is_known(k) or line.is_word(k - 1) or line.gap(k + 1) >= WIDE or (text.istitle() and len(text) > 3)
    is_sure |= text.lower() in words.ARITHMETIC or (text in words.AUXILIARIES and line.is_known(first))
    is_sure |= line.context.is_script and text[1:].islower() and text not in line.context.operands
    if line.text(k + 1) in SIGNS:
        is_phrase = len(text) > 2 and line.is_known(k) and line.is_word(k - 1)
        return is_phrase or (line.starts_term(k + 1) and (line.is_known(k) or line.is_word(k - 1)))
    return line.gap(k + 1) > 0 and line.starts_operand(k + 1) and (is_sure or line.kind(k + 1) == "number")


def _without_title(line: Line) -> Line:
    """Pass over what ends with a colon, as Loop 1: and ΣFx = 0: do; but not half of a ratio, nor the A of A: [1 2]."""
    anchors, colons = line.anchors(), line.find(":")
    if not colons or (line.context.is_code and line.relations[:1] < colons[:1] and line.relations):
        return line
    is_condition = any(token.text.startswith(SUMS) for token in line.shown[: anchors[0]]) or line.is_word(0)
    before = [k for k in colons if k < anchors[-1 if is_condition and colons[-1] < anchors[-1] else 0]]
    if not before or (colons[-1] > anchors[-1] and not line.is_word(0)):
        return line
    k = before[-1]
    has_words = any(map(line.is_word, range(k)))
    if line.has_arithmetic(0, k) and not (has_words or is_condition or POWER.fullmatch(line.spelled(0, k))):
        return line
    is_quotient = line.gap(k) and k <= 2 and line.text(k - 1).islower() and line.kind(k + 1) == "number"
    if is_quotient and not has_words and line.doubt(COLON, 0, k + 1) == "division":
        for each in colons:
            line.shown[each].text = "/"
        return line
    if not (has_words or is_quotient or k > anchors[0]) and _may_be_term(line, k):
        line.doubt(TITLE, 0, k + 1)
    stop = k + 1 + (line.text(k + 1) == "-" and not line.gap(k + 1) and line.gap(k + 2) > 0)
    is_reported = (k > anchors[0] and line.is_word(0)) or (line.context.is_script and _says_more(line, 0, k))
    is_sentence = has_words and not any(token.text.startswith(SUMS) for token in line.shown[:k])
    return line.without_prose(0, stop, is_reported, "sentence" if is_sentence else "label")


def _may_be_term(line: Line, colon: int) -> bool:
    """Tell the 2x of "2x: + y = 3" and the 2 of "2:x + y = 3" from a label, which a space and a term would follow."""
    is_set_off = line.gap(colon + 1) > 0 and line.starts_term(colon + 1)
    has_letter = any(line.text(k) in line.context.operands for k in range(colon))
    is_count = colon == 1 and line.text(0).isdigit()
    return colon > 0 and ((has_letter and (colon > 1 or not is_set_off)) or (is_count and not is_set_off))


def without_trail(line: Line) -> Line:
    if not (anchors := line.anchors()):
        return line
    end = len(line)
    first = next((k for k in range(anchors[-1] + 1, end) if not line.depths[k] and begins_trail(line, k)), end)
    said = [line.text(k) for k in range(first, end) if line.kind(k) == "word"]
    is_name = len(said) == 1 and said[0] in line.context.operands
    if is_name or (line.context.is_code and "else" in said):
        first = end
    if first < end:
        is_opened = line.text(first) in STOPS or line.is_known(first)
        opening = line.text(first + (line.kind(first) != "word")).lower()
        if opening in words.ARITHMETIC or (line.has_arithmetic(first, end) and not is_opened):
            raise line.fault(IN_WORDS, first)
    if re.fullmatch(r"\d*\.\d+\.\.\.", line.spelled(first - 4, first)):
        raise line.fault(RECURRING, first - 4, first)
    is_reported = _says_more(line, first, end)
    first = before_stops(line, first)
    if (
        line.kind(first - 1) == "number"
        and not line.gap(first)
        and line.spelled(first, first + 3).startswith(("!", "..."))
    ):
        line.doubt(ENDING, first - 1, first + 1)
    return line.without_prose(first, end, is_reported)


def before_stops(line: Line, end: int) -> int:
    while line.text(end - 1) in STOPS or (line.context.is_script and line.text(end - 1) == ":"):
        end -= 1
    return end


def begins_trail(line: Line, k: int) -> bool:
    text, before = line.text(k), line.text(k - 1)
    if not line.ends_operand(k - 1):
        return False
    if text in STOPS:
        return (line.gap(k + 1) > 0 or text == "。") and (line.is_word(k + 1) or _is_remark(line, k + 1))
    if text in ("-", "→", "←"):
        is_phrase = line.is_word(k + 2) and (line.is_known(k + 1) or not line.is_known(k + 2))
        return line.gap(k) > 0 and line.is_word(k + 1) and (text != "-" or is_phrase)
    if line.kind(k) == "open":
        return line.gap(k) > 0 and _is_remark(line, k) and not line.context.is_code
    if not line.is_word(k) or not (line.gap(k) or UNSPACED.match(text)):
        return False
    if text.lower() == "of" and line.kind(k + 1) != "" and not line.is_word(k + 1):
        return False
    if line.text(k + 1) in (*OPERATORS, *RELATIONS) and not (line.starts_term(k + 1) and line.is_known(k)):
        return False
    if line.is_known(k):
        return k + 1 < len(line) or len(text) > 2
    is_new_sentence = before.endswith(".") and text.istitle()
    is_set_off = line.gap(k) >= WIDE and line.text(k + 1) != "=" and not line.starts_term(k + 1)
    is_after_matrix = line.is_matrix(k - 1) and (line.is_word(k + 1) or line.text(k + 1) in STOPS)
    is_phrase = line.is_word(k + 1) and (line.gap(k) >= WIDE or (not line.is_known(k + 1) and line.is_word(k + 2)))
    is_adverb = len(text) > 6 and text.endswith(("ly", "ment", "mente", "isch"))
    is_verb = line.text(k + 1) == "?" or (line.text(k + 1) in ("the", "at") and k + 2 < len(line))
    is_about_matrices = line.context.is_script and text in words.ABOUT_MATRICES and k + 1 < len(line)
    return is_new_sentence or is_verb or is_adverb or is_set_off or is_phrase or is_after_matrix or is_about_matrices


def _is_remark(line: Line, k: int) -> bool:
    """Tell whether a bracket holds words and no arithmetic, and is no factor: (supply), [4 marks]."""
    if line.kind(k) != "open":
        return False
    end = line.partner(k)
    is_plain = not line.has_arithmetic(k + 1, end) and line.text(end + 1) not in (*OPERATORS, *RELATIONS)
    return is_plain and any(line.is_word(j) and line.text(j).strip("iIvV") for j in range(k + 1, end))


def _says_more(line: Line, first: int, stop: int) -> bool:
    """Tell a sentence that says more than to solve."""
    unknown = [k for k in range(first, stop) if not line.is_known(k)]
    if line.context.is_script:
        return any(line.is_word(k) and line.text(k).lower() not in words.ABOUT_MATRICES for k in unknown)
    return any(line.is_word(k) or line.kind(k) == "number" for k in unknown)


def without_note(line: Line) -> Line:
    """Pass over a line with no equation or matrix, if it is prose. Among equations, nothing else can stand there."""
    first, is_script = head_length(line), line.context.is_script
    is_note = _is_note_in_script(line, first) if is_script else _is_note(line, first) or _is_option(line, first)
    sides = [k for k in line.find(*INEQUALITIES) if line.ends_operand(k - 1) and not is_script]
    if sides and not (
        is_note and line.is_word(first) and line.context.operands.isdisjoint(map(line.text, range(len(line))))
    ):
        raise line.fault(INEQUALITY)
    if not is_note and not is_script:
        raise line.fault(NO_EQUALS)
    return line.without_prose(0, len(line), first < len(line)) if is_note else line


def _is_note(line: Line, first: int) -> bool:
    foreign = [k for k in range(len(line)) if line.is_word(k) and line.text(k) not in line.context.operands]
    if line.has_arithmetic():
        return (len(foreign) > 1 and not line.has_arithmetic(first, foreign[0])) or line.is_known(first)
    if foreign or first == len(line) or line.last == ":" or line.find("∈"):
        return True
    return all(token.kind != "number" for token in line.shown) and any(map(line.is_word, range(len(line))))


def _is_note_in_script(line: Line, first: int) -> bool:
    """A script has statements with no equals sign too, so a sentence needs more words than calls."""
    first += line.text(first) in STOPS
    said = [k for k in range(len(line)) if line.is_word(k)]
    if first >= len(line) or (_instructs(line, first) and not line.context.is_code):
        return True
    if line.has(*INEQUALITIES, "<<", ">>") and line.context.is_code:
        return False
    if line.has_arithmetic() and (len(said) < 2 or line.has_arithmetic(first, said[1])):
        return False
    calls = sum(map(line.is_called, range(len(line))))
    return len(said) > calls + MOST_BESIDE_A_CALL * (calls > 0 and line.context.is_code)


def _is_option(line: Line, first: int) -> bool:
    """Tell whether a line offers answers by letter, and names no unknown: A) (1, 2)  B) (2, 3)."""
    letters = [k for k in range(len(line)) if line.kind(k) == "word"]
    return bool(letters) and letters[0] < first and all(line.text(k + 1) in (")", ".") for k in letters)
