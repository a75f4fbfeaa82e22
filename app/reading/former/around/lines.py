"""Find the equations of a text among its comments, brackets and lines of prose."""

import re
from collections import Counter
from itertools import islice, pairwise, takewhile

from app.reading.former.around import words
from app.reading.former.around.parts import one_system
from app.reading.former.around.prose import bare_statements, mark_note, names_in, statements
from app.reading.former.around.settings import without_settings
from app.reading.former.runs import INEQUALITIES, OPERATORS, RELATIONS, Run
from app.reading.former.tokens import Spelling, Token, fault, give, parted, partners, unpacked, visible
from app.reading.source import Misread, Source

DEFINES = "≔"
COMPOUNDS = {"==": "=", ":=": DEFINES, "=>": "⇒", "&&": "∧", "<=": "≤", ">=": "≥", "!=": "≠"}
BLANKS = ("?", "_", ".", "…")
EQUATION_NAME = re.compile(r"eqn?\d+", re.IGNORECASE)
MOST_SAMPLED = 200
PICTURES = "■"
"""From here on, Unicode has the shapes and emoji that puzzles use as unknowns."""


def has_equations(tokens: list[Token]) -> bool:
    """Tell whether, among the first lines, more relate names than are rows of numbers."""
    votes = 0
    ends = list(islice((k for k, token in enumerate(tokens) if token.kind == "newline"), MOST_SAMPLED))
    for line in parted(tokens[: ends[-1]] if len(ends) == MOST_SAMPLED else tokens, "\n"):
        shown = list(takewhile(lambda token: token.text != "#", visible(line)))
        kinds = Counter(token.kind for token in shown)
        if not shown or shown[0].text in "%/":
            continue
        if any(token.text in (*RELATIONS, *INEQUALITIES, "≈") for token in shown[1:]) or kinds["terms"]:
            votes += bool(kinds["terms"] or kinds["word"] or any(token.text >= PICTURES for token in shown))
        elif kinds["numbers"] or (kinds["number"] > 1 + kinds["word"] and shown[0].kind != "open"):
            votes -= 1 + kinds["numbers"]
    return votes > 0


def equations_in(tokens: list[Token], source: Source) -> list[Run]:
    tokens = unpacked(tokens, "numbers")
    _join_signs(tokens)
    for line in parted(tokens, "\n"):
        _mark_comment(Run(line), source)
        _mark_bars(Run(line), source)
    _mark_wrapping(tokens)
    runs = [Run(part) for line in _continued(parted(tokens, "\n")) for part in parted(line, ";")]
    runs = [
        _without_name(run)
        for run in runs
        if any(token.kind != "sign" or token.text in RELATIONS for token in run.shown)
    ]
    runs = without_settings(runs, source)
    names = names_in([run for run in runs if _is_equation(run)])
    found, notes = [], []
    for run in runs:
        _refuse_congruence(run)
        _doubt_field(run, source)
        if not _is_equation(run):
            _refuse_inequality(run)
            mark_note(run, names, source)
            notes.append(run)
        else:
            found += [
                each for each in statements(_without_consequence(run, source)) if not _mark_legend(each, names, source)
            ]
    equations = one_system(bare_statements(found, source), source)
    _doubt_notes(notes, equations, source)
    return equations


def _without_consequence(run: Run, source: Source) -> Run:
    """What follows an arrow after an equation says it again."""
    signs = run.find(*RELATIONS)
    for k in [k for k in run.find(*words.ARROWS) if signs and signs[0] < k < signs[-1]][:1]:
        readings = {"note": "It follows from the rest", "equations": "More equations"}
        doubt = "was passed over, since it should follow from what is before it."
        if source.ask("arrow", *run.span(k), doubt, readings, "note") == "note":
            return run.without(k, len(run), "note")
    return run


def _doubt_notes(notes: list[Run], equations: list[Run], source: Source) -> None:
    """Where equations are too few, a sentence such as "x is twice y" may be the missing one."""
    names = {token.text for run in equations if notes for token in run.shown if token.kind == "word"}
    for run in notes if len(names) > len(equations) else ():
        said = {token.text for token in run.shown}
        if said & names and said & (words.ARITHMETIC - {"or", "not"} | {"equals", "equal"}):
            doubt = "was passed over, but may be an equation in words. If so, write it in signs and numbers."
            source.ask("words", *run.span(), doubt, {"note": "Only a note"}, "note")


def _doubt_field(run: Run, source: Source) -> None:
    if words.FINITE_FIELD.search(Spelling(run.tokens).text):
        doubt = "may name a modulus. The equations were read as ordinary ones, since only those can be solved."
        source.ask("field", *run.span(), doubt, {"ordinary": "Ordinary numbers"}, "ordinary")


def _mark_bars(run: Run, source: Source) -> None:
    """Bars may frame an equation, as in German schools, or make it a cell in a row of a Markdown table."""
    bars = run.find("|")
    if not bars or (bars[0], bars[-1]) != (0, len(run) - 1):
        return
    cells = [(left + 1, right) for left, right in pairwise(bars)]
    whole = [(first, stop) for first, stop in cells if "=" in run.spelled(first + 1, stop - 1)]
    if len(whole) != 1 or not run.ends_operand(whole[0][1] - 1):
        return
    first, stop = whole[0]
    if len(bars) == 2 or (run.starts_term(first) and all(run.gap(k) for k in bars[1:])):
        if stop < len(run) - 1:
            source.skip(*run.span(stop + 1, len(run) - 1))
        give("label", [*run.part(0, first), *run.part(stop, len(run))])


def _is_equation(run: Run) -> bool:
    return any(token.text in RELATIONS for token in run.shown)


def _without_name(run: Run) -> Run:
    """eq1 := x + y = 3 and e = x + y == 3 name an equation, and k := 2 is one."""
    signs, widths = run.find(DEFINES), [run.shown[k].end - run.shown[k].start for k in run.find("=")]
    if run.text(1) == "=" and (widths == [1, 2] or (len(widths) == 2 and EQUATION_NAME.fullmatch(run.text(0)))):
        signs = [1]
    if signs and _is_equation(run):
        return run.without(0, signs[0] + 1, "label")
    for k in signs:
        run.shown[k].text = "="
    return run


def _join_signs(tokens: list[Token]) -> None:
    for token, after in pairwise([*tokens, Token("space", "", 0, 0)]):
        if token.kind == "sign" and token.role == after.role == "math" and token.text + after.text in COMPOUNDS:
            token.text, token.end, after.role = COMPOUNDS[token.text + after.text], after.end, "markup"
        if token.text == "&":
            token.become("space", " ")
        elif token.text == '"' and after.text != '"':
            token.role = "markup"


def _mark_comment(run: Run, source: Source) -> None:
    """A comment starts with #, % or //. After a number, % may also be a percentage."""
    if set(run.spelled(0, len(run))) <= set("-=_*~+─━") and len(run) > 2:
        give("markup", run.tokens)
    for k in range(len(run)):
        sign = "//" if run.spelled(k, k + 2) == "//" else run.text(k)
        if sign not in ("#", "%", "//") or (k and not run.gap(k) and run.text(k - 1) != ";"):
            continue
        after = k + len(sign)
        if sign == "#" and not k and run.kind(after) == "number" and not run.gap(after):
            continue
        if not k or sign != "%" or (run.text(after)[:2].isalpha() and run.text(after)[1:] not in ("", "f")):
            if not k and _is_equation(run):
                source.skip(*run.span())
            _refuse_congruence(run)
            give("note", run.part(k, len(run)))
            return


def _mark_wrapping(tokens: list[Token]) -> None:
    """A bracket around an equals sign gathers equations. So does a brace that nothing closes."""
    shown = [token for token in tokens if token.role == "math" and token.kind != "space"]
    partner, relations = partners(shown), [0]
    for token in shown:
        relations.append(relations[-1] + (token.text in RELATIONS))
    for k, token in enumerate(shown):
        if token.kind == "open" and k in partner and relations[partner[k]] > relations[k]:
            before, after = (shown[j] if 0 <= j < len(shown) else None for j in (k - 1, partner[k] + 1))
            is_factor = before and (before.text in OPERATORS or (before.kind == "number" and before.end == token.start))
            if is_factor or (after and after.text in (*OPERATORS, *RELATIONS)):
                raise fault(shown[k : partner[k] + 1], "has an equals sign in brackets. Close them before it.")
            give("markup", (token, shown[partner[k]]))
            if _is_named(shown, k):
                give("label", shown[k - 2 : k])
        elif token.text in ("{", "}") and k not in partner:
            edge = k - 1 if token.text == "{" else k + 1
            if not 0 <= edge < len(shown) or shown[edge].text in ("\n", ":", ".", ",") or shown[edge].kind == "word":
                token.role = "markup"


def _is_named(shown: list[Token], k: int) -> bool:
    """Tell whether a line begins with a name for the bracket at k, as in eqs = [x + y = 3, x - y = 1]."""
    is_first = k == 2 or (k > 2 and shown[k - 3].kind == "newline")
    return is_first and shown[k - 2].kind == "word" and shown[k - 1].text == "="


def _continued(lines: list[list[Token]]) -> list[list[Token]]:
    """Join a line to the one before if an operator or an equals sign is left hanging between them."""
    joined: list[list[Token]] = []
    last = ""
    for line in lines:
        run = Run(line)
        is_open = last in OPERATORS or (last == "=" and not _is_equation(run))
        if joined and (is_open or run.text(0) == "="):
            joined[-1] += [Token("space", " ", line[0].start, line[0].start), *line] if line else []
        else:
            joined.append(line)
        last = "" if run.text(len(run) - 2) == ":" else run.text(len(run) - 1)
    return joined


def _refuse_congruence(run: Run) -> None:
    for k, token in enumerate(run.shown):
        if token.text == "≡" or (
            token.kind == "word"
            and words.MODULUS.fullmatch(token.text)
            and (token.text[-1].isdigit() or run.starts_operand(k + 1))
            and not words.is_word(run, k + 1)
        ):
            raise Misread(*run.span(k, min(len(run), k + 2)), words.CONGRUENCE)


def _refuse_inequality(run: Run) -> None:
    if any(run.text(k) in INEQUALITIES and run.ends_operand(k - 1) for k in range(len(run))):
        raise Misread(*run.span(), words.INEQUALITY)


def _mark_legend(run: Run, names: set[str], source: Source) -> bool:
    """Pass over what only names an unknown or asks for it: x = number of adults, x = ?."""
    signs = run.find("=")
    if not signs or run.kind(signs[0] - 1) not in ("word", "close"):
        return False
    right = range(signs[0] + 1, len(run))
    is_blank = run.text(right.start) in BLANKS and all(
        run.text(k) in BLANKS for k in right if k + 1 not in signs and k not in signs
    )
    is_phrase = len(signs) == 1 and words.is_word(run, right.start) and run.text(right.start) not in names
    is_phrase &= not words.has_arithmetic(run, 0, len(run))
    is_phrase &= run.kind(right.start + 1) == "word" and not any(run.kind(k) == "number" for k in right)
    if is_phrase and run.text(right.start).lower() not in words.ARITHMETIC:
        source.skip(*run.span())
    elif not is_blank:
        return False
    give("note", run.tokens)
    return True
