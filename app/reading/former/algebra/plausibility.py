"""Ask whether the names of a system are the ones that its writer meant.

In algebra any word is an unknown, so a unit, a slip of the finger or two letters run together make a valid system
that is the wrong one. Each check takes the census of names, asks where a careful reader would, and returns the new
spelling of the tokens that the answer changes.
"""

import re
from collections.abc import Callable, Set
from dataclasses import replace
from difflib import get_close_matches

from app.reading.former.algebra.names import Census, Use, census_of, respelled
from app.reading.former.algebra.parameters import parameters_apart
from app.reading.former.algebra.units import DIGITS, Spellings, compound_units, degrees, units
from app.reading.former.around.words import CURRENCIES, INSTRUCTIONS
from app.reading.former.runs import Run
from app.reading.former.tokens import unpacked
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import LATIN
from app.reading.source import Misread, Source
from app.reading.values.grammar import FUNCTIONS, plain_name
from app.reading.values.linear import nonlinear

EXPONENT = re.compile(r"([\d.]+)([eE])([-+]?)(\d+)")
GLUED_CALL = re.compile(r"(.{1,2}?)((?:sin|cos|tan|sqrt)\d*)")
INDEX = re.compile(r"(.+)(\(\d+\))")
AMOUNT = re.compile(rf"(?:{'|'.join(sorted(CURRENCIES))}|[RNP](?=\d\d))(\d+)")
Check = Callable[[Census, Source], Spellings]
MOST_COMPARED = 100
LONGEST_TYPED = 5000
"""In a text so short that a person may have typed it, every term is looked at."""


def plausible(equations: list[Run], constants: frozenset[str], asked: Set[str], source: Source) -> Census:
    census = census_of(equations, constants)
    is_bulk = any(use.token.kind == "terms" for each in census.uses.values() for use in each)
    if is_bulk and (source.letters.declared or census.uses.keys() & set("eE") or len(source.text) < LONGEST_TYPED):
        census = census_of([Run(unpacked(run.tokens, "terms")) for run in equations], constants)
    census = parameters_apart(_checked(census, OF_SPELLING, constants, source), constants, asked, source)
    return _checked(census, OF_UNKNOWNS, constants | census.parameters, source)


def _checked(census: Census, checks: tuple[Check, ...], constants: frozenset[str], source: Source) -> Census:
    for check in checks:
        if spellings := check(census, source):
            census = replace(census_of(respelled(census.equations, spellings), constants), parameters=census.parameters)
    return census


def _ask(source: Source, topic: str, use: Use, doubt: str, readings: dict[str, str], usual: str | None) -> str:
    return source.ask(topic[:60], use.token.start, use.token.end, doubt, readings, usual)


def _glued_calls(census: Census, source: Source) -> Spellings:
    """Tcos30 is T·cos 30. So is Acos30, but Acos(0.5) may be an arc cosine."""
    spellings: Spellings = {}
    for run in census.equations:
        for k, token in enumerate(run.shown):
            found = GLUED_CALL.fullmatch(token.text) if token.kind == "word" else None
            if not found or not (token.text[-1].isdigit() or run.kind(k + 1) in ("open", "number")):
                continue
            is_arc = found[1] in "aA" and run.kind(k + 1) == "open" and "°" not in run.spelled(k, k + 5)
            if is_arc and (found[1] == "A" or "a" in census.uses):
                readings = {"inverse": "An inverse function", "product": f"{found[1]} times {found[2]}"}
                doubt = f"was read as the inverse of {found[2]}. For a product, write {found[1]}*{found[2]}."
                is_arc = _ask(source, "arc", Use(run, k), doubt, readings, "inverse") == "inverse"
            if not is_arc:
                spellings[id(token)] = f"{found[1]} {found[2]}"
    return spellings


def _glued_imaginary(census: Census, source: Source) -> Spellings:
    """iy is i·y beside y, unless the equations are enough for both. Beside x alone, it may be either."""
    spellings: Spellings = {}
    names = census.uses.keys()
    has_usual = any(habit(name) is Habit.UNKNOWN for name in names)
    for name, use in census.singles():
        unit, rest = name[0], name[1:]
        if unit not in "ij" or not rest[:1].isalpha():
            continue
        is_product = rest in names and unit in names and len(names) > len(census.equations)
        if rest not in names and has_usual and habit(rest) is Habit.UNKNOWN:
            readings = {"name": "One unknown", "product": f"The imaginary unit times {rest[:20]}"}
            doubt = f"was read as one unknown. For the imaginary unit times {rest[:20]}, write {unit}*{rest[:20]}."
            is_product = _ask(source, "imaginary_factor", use, doubt, readings, "name") == "product"
        if is_product:
            spellings[id(use.token)] = f"{unit} {rest}"
    return spellings


def _exponents(census: Census, source: Source) -> Spellings:
    """2e+3f holds the number 2000, unless e is an unknown; and so with 3e1."""
    spellings: Spellings = {}
    is_indexed = {name[0] for name in census.uses if re.fullmatch(r"[eE]\d+", name)}
    for run in census.equations:
        for k, token in enumerate(run.shown):
            if token.kind != "number" or not (found := EXPONENT.fullmatch(token.text)):
                continue
            factor, letter, sign, digits = (part[:20] for part in found.groups())
            is_missing = {chr(ord(letter) - 1), chr(ord(letter) + 1)} & census.uses.keys() and census.surplus < 0
            is_named = (letter in census.uses or is_missing) if sign else letter + digits in census.uses
            if is_named or (not sign and letter in is_indexed):
                number, terms = f"{factor}*10^{sign}{digits}", f"{factor}*{letter}{sign and f' {sign} '}{digits}"
                doubt = f"can be the number {number} or {terms}. Write it in one of these ways."
                readings = {"number": f"The number {number}", "terms": terms}
                if _ask(source, "exponent", Use(run, k), doubt, readings, None if is_named else "number") == "terms":
                    spellings[id(token)] = f"{found[1]} {letter}{sign}{found[4]}"
    return spellings


def _indices(census: Census, source: Source) -> Spellings:
    """x(2) is an unknown, but I1(10) is more likely a product, as is R(6) beside R."""
    indexed = [(found, use) for _, use in census.singles() if (found := INDEX.fullmatch(use.token.text))]
    bases = {plain_name(found[1]) for found, _ in indexed}
    is_surplus = census.surplus > 0 and len(bases) > 1 and len(bases) <= len(census.equations)
    spellings: Spellings = {}
    for found, use in indexed:
        if plain_name(found[1]) in census.uses or found[1][-1].isdigit() or is_surplus:
            readings = {"index": "Part of the name", "factor": "A factor"}
            doubt = f"was read as one unknown with an index. For a product, write {found[1][:20]}*{found[2][:20]}."
            if _ask(source, "index", use, doubt, readings, "index") == "factor":
                spellings[id(use.token)] = f"{found[1]}*{found[2]}"
    return spellings


def _twins(census: Census, source: Source) -> Spellings:
    """Two names that differ only by script, by case or by a slip may be one."""
    spellings: Spellings = {}
    kept: dict[str, str] = {}
    for name in sorted(census.uses, key=lambda name: (not name.isascii(), -len(census.uses[name]), name.swapcase())):
        twin = kept.setdefault(name.translate(LATIN).casefold(), name)
        if twin == name:
            twin, topic, how = _nearest(name, census), f"spelling:{name}", "by a letter or two"
        elif twin.translate(LATIN) == name.translate(LATIN):
            topic, how = "alphabet", "only in that a letter is from another alphabet"
        elif census.surplus > 0 or not {id(use.run) for use in census.uses[name]} & {
            id(u.run) for u in census.uses[twin]
        }:
            topic, how = "case", "only by case"
        else:
            continue
        if twin:
            readings = {"apart": "Two unknowns", "same": f"The same as {twin[:20]}"}
            doubt = f"differs from {twin[:20]} {how}. They were read as two unknowns."
            if _ask(source, topic, census.uses[name][0], doubt, readings, "apart") == "same":
                spellings |= _renamed(census, name, twin)
    return spellings


def _nearest(name: str, census: Census) -> str:
    """Return the plural of a word, or the commoner word that one which appears once may be a slip for."""
    uses = census.uses[name]
    if len(name) < 3 or not name.isalpha() or not 0 < census.surplus < len(census.uses) < MOST_COMPARED:
        return ""
    beside = {token.text for use in uses for token in use.run.shown}
    if plurals := [name + end for end in ("s", "es", "ren") if name + end in census.uses.keys() - beside]:
        return plurals[0]
    if len(uses) > 1 or len(name) < 4:
        return ""
    others = [other for other in census.uses if other not in beside and (len(census.uses[other]) > 1 or other > name)]
    return next(iter(get_close_matches(name[:40], [other for other in others if len(other) < 40], 1, 0.8)), "")


def _renamed(census: Census, name: str, other: str) -> Spellings:
    spellings = {id(use.token): other for use in census.uses[name] if use.token.kind == "word"}
    runs = census.equations if any(use.token.kind == "terms" for use in census.uses[name]) else []
    for token in (token for run in runs for token in run.shown if token.kind == "terms"):
        spellings[id(token)] = re.sub(rf"(?<![a-zA-Z]){re.escape(name)}\b", other, token.text)
    return spellings


def _mistyped_numbers(census: Census, source: Source) -> Spellings:
    """l2, with no other name like it, may be 12."""
    spellings: Spellings = {}
    alike = [name for name in census.uses if re.fullmatch(r"[lO]\d+", name)]
    if len(alike) == 1 and census.surplus > 0 and len(uses := census.uses[alike[0]]) == 1:
        number = alike[0].translate(DIGITS)
        readings = {"unknown": "An unknown", "digits": f"The number {number[:20]}"}
        doubt = f"was read as an unknown, but may be a slip for {number[:20]}."
        if uses[0].token.kind == "word" and _ask(source, "digits", uses[0], doubt, readings, "unknown") == "digits":
            spellings[id(uses[0].token)] = number
    return spellings


def _amounts(census: Census, source: Source) -> Spellings:
    """RM13 or R500, as a whole right side, may be a sum of money."""
    spellings: Spellings = {}
    for name, use in census.singles() if census.surplus > 0 else ():
        if (amount := AMOUNT.fullmatch(name)) and use.run.text(use.k - 1) == "=" and use.k == len(use.run) - 1:
            doubt = f"was read as an unknown, but may be the amount {amount[1][:20]}."
            if _ask(source, "amount", use, doubt, {"unknown": "An unknown", "money": "Money"}, "unknown") == "money":
                spellings[id(use.token)] = amount[1]
    return spellings


def _remarks(census: Census, source: Source) -> Spellings:
    """In x + y = 7 - cost, a word that is in no other equation may be a remark after a dash."""
    spellings: Spellings = {}
    for name, use in census.singles() if census.surplus > 0 else ():
        run, k = use
        is_last = k == len(run) - 1 and run.text(k - 1) == "-" and run.gap(k) > 0 and run.kind(k - 2) == "number"
        if is_last and len(name) > 3 and name.isalpha() and len(census.uses[name]) == 1:
            doubt = "was read as an unknown that is subtracted, but may be a remark after a dash."
            if _ask(source, "remark", use, doubt, {"unknown": "An unknown", "note": "A remark"}, "unknown") == "note":
                spellings |= {id(token): "" for token in run.shown[k - 1 :]}
    return spellings


def _legends(census: Census, source: Source) -> Spellings:
    """x = adults, where the word is in no other equation, only says what x stands for."""
    spellings: Spellings = {}
    for name, (use, *others) in census.uses.items():
        if not others and len(use.run) == 3 and len(name) > 3 and name.isalpha() and census.surplus >= 0:
            other = use.run.text(2 - use.k)
            if use.token.kind == "word" and len(other) < 3 and len(census.uses.get(other, ())) > 1:
                readings = {"equation": "An equation", "note": "A note"}
                doubt = f"was read as an unknown, but may only say what {other} stands for."
                if _ask(source, "legend", use, doubt, readings, "equation") == "note":
                    spellings |= {id(token): "" for token in use.run.tokens}
    return spellings


def _run_together(census: Census, source: Source) -> Spellings:
    """Refuse xy and sinx, and ask about a ky that was kept as one name."""
    names = census.uses.keys()
    endings = {name[1:] for name in names if name[1:] in ("x", "y", "z") and name.islower()}
    factors = {name[0] for name in names if name[1:] in endings}
    has_usual = any(habit(name) is Habit.UNKNOWN for name in names)
    glued = []
    for name, uses in census.uses.items():
        _refuse_compound(name, uses[0], census)
        is_glued = name[1:] in names or (name[1:] in endings and len(factors) > 1)
        is_glued &= census.surplus > 0 or (name[1:] in endings and name.islower() and len(uses) == 1)
        is_glued |= name[1:] in endings and (habit(name[0]) is Habit.PARAMETER or (has_usual and name[0] in "abcm"))
        if is_glued and is_letter(name[0], "d") and name[1:2].isalpha() and len(name) <= 4:
            glued.append(name)
    for name in glued[:1]:
        token, offer = census.uses[name][0].token, source.letters.offer(each[0] for each in glued)
        doubt = f"was read as one unknown, but may be {name[0]}·{name[1:]}, with {name[0]} as a parameter."
        source.ask("glued", token.start, token.end, doubt, {"name": "One unknown"}, "name", offer)
    return {}


def _refuse_compound(name: str, use: Use, census: Census) -> None:
    if len(name) == 1:
        return
    names, (run, k), span = census.uses.keys(), use, (use.token.start, use.token.end)
    is_product = len(name) <= 4 and name.isalpha() and (set(name) <= names or set(name) <= set("xyz"))
    if is_product or (re.fullmatch(r"[^\W\d][xyz]{2,3}", name) and name.islower() and set(name[1:]) & names):
        raise nonlinear(use.token, f"it reads as {'·'.join(name)} (for one unknown, write {name[0]}_{name[1:]})")
    if (function := re.fullmatch(f"(?:{FUNCTIONS})(.+)", name)) and function[1] in names:
        raise nonlinear(use.token, "an unknown is inside a function")
    if name[:2] == "pi" and name[2:] in names:
        raise Misread(*span, f"can be one unknown or π·{name[2:]}. Write pi*{name[2:]}, or rename it.")
    if re.match(r"[^\W\d]{3,}\(", use.token.text + run.text(k + 1) * (not run.gap(k + 1))):
        raise Misread(*span, "is not a known function. If it is an unknown, put * before the bracket.")
    if name.lower() in INSTRUCTIONS and len(name) > 3 and len(census.uses[name]) == 1 and census.surplus > 0:
        raise Misread(*span, "would be an unknown here. Put a colon between a sentence and its equation.")


OF_SPELLING: tuple[Check, ...] = (_glued_calls, _glued_imaginary, _exponents, _indices, degrees)
OF_UNKNOWNS: tuple[Check, ...] = (
    _twins,
    compound_units,
    units,
    _mistyped_numbers,
    _amounts,
    _remarks,
    _legends,
    _run_together,
)
