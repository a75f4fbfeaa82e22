"""Part a line into its statements, and find the sentences that lead into and out of each.

Algebra never sets a word beside an operand with only a space between. Where that happens, a sentence ends or begins.
"""

import re
from itertools import pairwise

from app.reading.former.around import words
from app.reading.former.around.labels import head_length, label_between, without_labels
from app.reading.former.around.words import has_arithmetic, is_known, is_word
from app.reading.former.runs import OPERATORS, RELATIONS, SIGNS, WIDE, Run
from app.reading.former.tokens import give
from app.reading.source import Misread, Source

JOINERS = ("∧", *words.ARROWS, "，", "、")
STOPS = (",", ".", "?", "!", "。")
SUMS = ("Σ", "∑")
POWER = re.compile(r"[a-z]\^\{?\d\}?")
"""The label of an equation that compares the coefficients of one power."""
IN_WORDS = "says in words what may change the equation. Write it in signs and numbers, or remove it."


def bare_statements(runs: list[Run], source: Source) -> list[Run]:
    """Return the statements without their sentences and labels."""
    names = names_in(runs)
    runs = [_without_trail(_without_lead(run, names, source), names, source) for run in runs if run.find(*RELATIONS)]
    return without_labels(runs, source)


def names_in(runs: list[Run]) -> set[str]:
    """Return the words that are surely names, since they stand beside an operator or are given a value."""
    return {
        token.text
        for run in runs
        for k, token in enumerate(run.shown)
        if token.kind == "word" and (run.text(k - 1) in OPERATORS or run.text(k + 1) in ("+", "*", "/", "="))
    }


def statements(run: Run) -> list[Run]:
    """Cut a line wherever one equation ends before the next equals sign. Where none does, the two are a chain."""
    cuts = [_cut(run, left + 1, right) for left, right in pairwise(run.find(*RELATIONS))]
    places = [run.places[cut] for cut in cuts if cut]
    if not places:
        return [run]
    starts = [place + (run.tokens[place].text in (",", *JOINERS)) for place in places]
    return [Run(run.tokens[first:stop]) for first, stop in zip([0, *starts], [*places, len(run.tokens)], strict=True)]


def _cut(run: Run, first: int, stop: int) -> int | None:
    outside = [k for k in range(first + 1, stop) if not run.depths[k]]
    commas = [k for k in outside if run.text(k) == ","]
    clear = [k for k in commas if not _is_in_number(run, k)] + [k for k in outside if run.text(k) in JOINERS]
    if sentence := next((k for k in outside if _begins_trail(run, k) and run.kind(k) != "open"), None):
        clear.append(sentence)
    wide = [k for k in outside if run.gap(k) >= WIDE and run.ends_operand(k - 1) and run.starts_term(k)]
    if not clear and (cut := label_between(run, outside) or _conjunction(run, outside) or _full_stop(run, outside)):
        return cut
    if clear or wide:
        return min(clear) if clear else wide[-1] if len(wide) == 1 or run.kind(wide[0]) == "open" else None
    if len(commas) > 1:
        complaint = "can be parted into equations in more than one way. Put each equation on its own line."
        raise Misread(*run.span(), complaint)
    return commas[0] if commas else None


def _conjunction(run: Run, places: list[int]) -> int | None:
    """Find the y of 2x = 4 y 3x = z, where no other letter stands apart from its coefficient."""
    apart = [k for k in range(len(run)) if run.gap(k) and len(run.text(k)) == 1 and run.kind(k - 1) == "number"]
    if any(run.kind(k) == "word" and not (run.gap(k + 1) and run.starts_operand(k + 1)) for k in apart):
        return None
    for k in (k for k in places if run.text(k) in words.CONJUNCTIONS and run.gap(k) and run.gap(k + 1)):
        if run.kind(k - 1) == "number" and run.kind(k + 1) in ("number", "word") and not words.is_call(run.text(k + 1)):
            run.shown[k].role = "note"
            return k
    return None


def _full_stop(run: Run, places: list[int]) -> int | None:
    """Find the end of a sentence in 2x = 4. 3y = z. No product has a number as its second factor."""
    return next((k for k in places if run.text(k - 1)[-1] == "." and run.gap(k) and run.kind(k) == "number"), None)


def _is_in_number(run: Run, k: int) -> bool:
    return run.text(k - 1)[-1].isdigit() and run.kind(k + 1) == "number" and not run.gap(k) + run.gap(k + 1)


def _without_lead(run: Run, names: set[str], source: Source) -> Run:
    run = run.without(0, _title_length(run, source), "label")
    first, anchor = head_length(run), run.find(*RELATIONS)[0]
    first += run.text(first) in (*STOPS, "-")
    if run.kind(first) != "word":
        return run
    stop = next((k + 1 for k in range(anchor - 1, first - 1, -1) if _ends_lead(run, first, k)), 0)
    is_closed = run.text(stop - 1) in STOPS or is_known(run, stop - 1)
    if not stop or (has_arithmetic(run, first, stop) and not (is_known(run, first) and is_closed)):
        return run
    is_name = run.text(first) in names and (stop == first + 1 or not is_word(run, first))
    if is_name and not any(is_known(run, k) or run.text(k) in STOPS for k in range(first, stop)):
        return run
    for k in range(first, stop):
        if run.text(k).lower() in words.ARITHMETIC and (k == stop - 1 or run.text(k + 1).lower() == "of"):
            raise Misread(*run.span(k, stop), IN_WORDS)
    is_heading = stop == first + 1 + (run.text(first + 1) == ".") and not is_known(run, first)
    _tell_of(run, first, stop, source)
    return run.without(0, stop, "label" if is_heading else "note")


def _ends_lead(run: Run, first: int, k: int) -> bool:
    text = run.text(k)
    if run.depths[k]:
        return False
    is_numbered = run.kind(k) == "number" and text.endswith(".") and is_word(run, k - 1) and not is_known(run, k - 1)
    is_remarked = run.kind(k) == "close" and is_word(run, k - 1) and _is_remark(run, _opener(run, k))
    if text in (*STOPS, "→") or is_numbered or is_remarked:
        is_apart = run.gap(k + 1) > 0 and run.starts_term(k + 1)
        is_sentence = is_word(run, first) or (is_word(run, k - 1) and is_word(run, k - 2))
        return is_apart and k > first and (is_sentence or run.text(first).lower() == "eq")
    if not is_word(run, k):
        return run.text(k).lower() == "eq" and run.kind(k + 1) == "number"
    if text.lower() in words.INSTRUCTIONS and run.text(k + 1) == "-":
        return True
    if words.UNSPACED.match(text):
        return run.starts_term(k + 1)
    is_sure = is_known(run, k) or is_word(run, k - 1) or run.gap(k + 1) >= WIDE or (text.istitle() and len(text) > 3)
    is_sure |= text.lower() in words.ARITHMETIC or (text in words.AUXILIARIES and is_known(run, first))
    if run.text(k + 1) in SIGNS:
        is_phrase = len(text) > 2 and is_known(run, k) and is_word(run, k - 1)
        return is_phrase or (run.starts_term(k + 1) and (is_known(run, k) or is_word(run, k - 1)))
    return run.gap(k + 1) > 0 and run.starts_operand(k + 1) and (is_sure or run.kind(k + 1) == "number")


def _opener(run: Run, close: int) -> int:
    return next((k for k in range(close - 1, -1, -1) if run.depths[k] == run.depths[close]), close)


def _title_length(run: Run, source: Source) -> int:
    """Return the length of what ends with a colon, as Loop 1: and ΣFx = 0: do; but not of half a ratio."""
    anchors = run.find(*RELATIONS)
    colons = [k for k in run.find(":") if run.text(k + 1) != "="]
    is_condition = any(token.text.startswith(SUMS) for token in run.shown[: anchors[0]]) or is_word(run, 0)
    before = [k for k in colons if k < anchors[-1 if is_condition and colons[-1] < anchors[-1] else 0]]
    if not before:
        return 0
    k = before[-1]
    if colons[-1] > anchors[-1] and not is_word(run, 0):
        return 0
    has_words = any(is_word(run, j) for j in range(k))
    if has_arithmetic(run, 0, k) and not (has_words or is_condition or POWER.fullmatch(run.spelled(0, k))):
        return 0
    if run.gap(k) and k <= 2 and run.text(k - 1).islower() and run.kind(k + 1) == "number" and not has_words:
        readings = {"label": "A label", "division": "A division"}
        doubt = "was read as a label. If the colon divides, write / instead."
        if source.ask("colon", *run.span(0, k + 1), doubt, readings, "label") == "division":
            for each in colons:
                run.shown[each].text = "/"
            return 0
    if k > anchors[0] and is_word(run, 0):
        source.skip(*run.span(0, k))
    return k + 1 + (run.text(k + 1) == "-" and not run.gap(k + 1) and run.gap(k + 2) > 0)


def _without_trail(run: Run, names: set[str], source: Source) -> Run:
    after = range(run.find(*RELATIONS)[-1] + 1, len(run))
    first = next((k for k in after if not run.depths[k] and _begins_trail(run, k)), len(run))
    said = [run.text(k) for k in range(first, len(run)) if run.kind(k) == "word"]
    if len(said) == 1 and said[0] in names:
        first = len(run)
    if first < len(run):
        opening = first + (run.kind(first) != "word")
        if run.text(opening).lower() in words.ARITHMETIC or (
            has_arithmetic(run, first, len(run)) and not (run.text(first) in STOPS or is_known(run, first))
        ):
            raise Misread(*run.span(first), IN_WORDS)
        _tell_of(run, first, len(run), source)
    if re.fullmatch(r"\d*\.\d+\.\.\.", run.spelled(first - 4, first)):
        raise Misread(*run.span(first - 4, first), words.RECURRING)
    while run.text(first - 1) in STOPS:
        first -= 1
    if (
        run.kind(first - 1) == "number"
        and not run.gap(first)
        and run.spelled(first, first + 3).startswith(("!", "..."))
    ):
        doubt = "was read as a number and punctuation. For a factorial or a number that goes on, write its value."
        source.ask("ending", *run.span(first - 1, first + 1), doubt, {"stop": "Only punctuation"}, "stop")
    return run.without(first, len(run), "note")


def _begins_trail(run: Run, k: int) -> bool:
    text, before = run.text(k), run.text(k - 1)
    if not run.ends_operand(k - 1):
        return False
    if text in STOPS:
        return run.gap(k + 1) > 0 and (is_word(run, k + 1) or _is_remark(run, k + 1))
    if text in ("-", "→", "←"):
        is_phrase = is_word(run, k + 2) and (is_known(run, k + 1) or not is_known(run, k + 2))
        return run.gap(k) > 0 and is_word(run, k + 1) and (text != "-" or is_phrase)
    if run.kind(k) == "open":
        return run.gap(k) > 0 and _is_remark(run, k)
    if not is_word(run, k) or not (run.gap(k) or words.UNSPACED.match(text)):
        return False
    if text.lower() == "of" and run.kind(k + 1) != "" and not is_word(run, k + 1):
        return False
    if run.text(k + 1) in (*OPERATORS, *RELATIONS) and not (run.starts_term(k + 1) and is_known(run, k)):
        return False
    if is_known(run, k):
        return k + 1 < len(run) or len(text) > 2
    is_new_sentence = before.endswith(".") and text.istitle()
    is_set_off = run.gap(k) >= WIDE and run.text(k + 1) != "=" and not run.starts_term(k + 1)
    is_phrase = is_word(run, k + 1) and (run.gap(k) >= WIDE or not is_known(run, k + 1))
    is_adverb = len(text) > 6 and text.endswith(("ly", "ment", "mente", "isch"))
    is_verb = run.text(k + 1) == "?" or (run.text(k + 1) in ("the", "at") and k + 2 < len(run))
    return (
        is_new_sentence
        or is_verb
        or is_adverb
        or is_set_off
        or (is_phrase and (is_word(run, k + 2) or run.gap(k) >= WIDE))
    )


def _is_remark(run: Run, k: int) -> bool:
    """Tell whether a bracket holds words and no arithmetic, and is no factor: (supply), [4 marks]."""
    if run.kind(k) != "open":
        return False
    end = next((j for j in range(k + 1, len(run)) if run.depths[j] == run.depths[k]), k)
    is_plain = not has_arithmetic(run, k + 1, end) and run.text(end + 1) not in (*OPERATORS, *RELATIONS)
    return is_plain and any(is_word(run, j) and run.text(j).strip("iIvV") for j in range(k + 1, end))


def _tell_of(run: Run, first: int, stop: int, source: Source) -> None:
    """Warn of a sentence that says more than to solve."""
    if any(not is_known(run, k) and (is_word(run, k) or run.kind(k) == "number") for k in range(first, stop)):
        source.skip(*run.span(first, stop))


def _is_option(run: Run, first: int) -> bool:
    """Tell whether a line offers answers by letter, and names no unknown: A) (1, 2)  B) (2, 3)."""
    letters = [k for k in range(len(run)) if run.kind(k) == "word"]
    return bool(letters) and letters[0] < first and all(run.text(k + 1) in (")", ".") for k in letters)


def mark_note(run: Run, names: set[str], source: Source) -> None:
    """Pass over a line of prose, but refuse an equation that has lost its equals sign."""
    first = head_length(run)
    foreign = [k for k in range(len(run)) if is_word(run, k) and run.text(k) not in names]
    is_sentence = (len(foreign) > 1 and not has_arithmetic(run, first, foreign[0])) or is_known(run, first)
    has_numbers = any(token.kind == "number" for token in run.shown)
    if has_arithmetic(run, 0, len(run)):
        is_note = is_sentence
    else:
        is_note = bool(foreign) or first == len(run) or run.text(len(run) - 1) == ":" or bool(run.find("∈"))
        is_note = is_note or (not has_numbers and any(is_word(run, k) for k in range(len(run))))
    if not (is_note or _is_option(run, first)):
        raise Misread(*run.span(), "has no equals sign. Write it as in 2x + y = 3, or start a note with #.")
    if first < len(run):
        source.skip(*run.span())
    give("note", run.tokens)
