"""Tell the unit after a constant, as in 12V or 20 litres, from an unknown."""

import re

from app.reading.former.algebra.names import Census, Use
from app.reading.former.around.words import UNSPACED
from app.reading.former.runs import RELATIONS, SIGNS
from app.reading.source import Source
from app.reading.values.grammar import plain_name

Spellings = dict[int, str]

PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "c": -2, "k": 3, "K": 3, "M": 6, "G": 9}
UNITS = "V|A|Ω|[oO]hms?|W|N|J|F|H|S|Hz|Pa|Nm|Wh|VA|m|s|g|l|L|mol|h|K|C"
UNIT = re.compile(
    rf"(?P<bare>[kMmuµμnp])|(?P<prefix>[{''.join(PREFIXES)}])?(?:{UNITS})|lbs?|ft|in|hrs?|oz|mi|cc|c|(?:[kc]?m|ft)/[sh]"
)
_FACTOR = rf"[{''.join(PREFIXES)}]?(?:{UNITS}|lbs?|ft|in|min|hr)"
_POWER = r"(?:[²³]|\^[23])"
COMPOUND = re.compile(rf"{_FACTOR}(?:{_POWER}|{_POWER}?(?:[*/]{_FACTOR}{_POWER}?){{1,3}})")
SCALES = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9}
DIGITS = str.maketrans("OolI", "0011")
LABELS = {"unit": "A unit: read", "scaled": "A scale: read", "digits": "A slip for"}
UNKNOWN = {"unknown": "An unknown"}


def units(census: Census, source: Source) -> Spellings:
    """Ask about each name that only ever follows a number, and that stands where a constant would."""
    suspects = {name: uses for name, uses in census.uses.items() if all(map(_number_before, uses))}
    others = census.uses.keys() - suspects.keys()
    suspects = {name: uses for name, uses in suspects.items() if _is_suspect(name, uses, census, others)}
    if len(suspects) == len(census.uses):
        return {}
    for name, use in census.singles():
        if (
            len(use.run) == 4
            and use.k == 3
            and use.run.text(0) == name
            and _number_before(use)
            and UNIT.fullmatch(name)
        ):
            suspects.setdefault(name, []).append(use)
    spellings: Spellings = {}
    factors = {name for name, (run, k) in census.singles() if run.text(k + 1) == "*" or run.text(k - 1) == "/"}
    nonlinear = {name for name, uses in suspects.items() if any(_is_factor(u) or _defined(u) in factors for u in uses)}
    common = _asked_together(suspects, bool(nonlinear), source) if len(suspects) > 1 else "each"
    for name, uses in suspects.items():
        endings = _endings(name, uses)
        reading = _asked(name, uses, name in nonlinear, source) if common == "each" else common
        if reading != "unknown":
            spellings |= _without_unit(uses, endings.get(reading, ""))
    return spellings


def compound_units(census: Census, source: Source) -> Spellings:
    """A right side such as 5 kN·m or 3 cm² would not be linear if its letters were unknowns."""
    ends = {}
    for run in census.equations:
        k = max(run.find("="), default=len(run)) + 1
        k += 1 + (run.text(k) in SIGNS)
        if run.kind(k - 1) == "number" and COMPOUND.fullmatch(run.spelled(k, len(run))):
            ends[run] = k
    inside = {id(token) for run, k in ends.items() for token in run.shown[k:]}
    elsewhere = {
        use.token.text for _, use in census.singles() if id(use.token) not in inside and not _number_before(use)
    }
    ends = {run: k for run, k in ends.items() if elsewhere.isdisjoint(token.text for token in run.shown[k:])}
    for run, k in list(ends.items())[:1]:
        doubt = "seems to end with a unit, and is not linear otherwise. Leave the unit out."
        source.ask("units", *run.span(k - 1), doubt, {"unit": "Units: read the numbers alone"}, None)
    return {id(token): "" for run, k in ends.items() for token in run.shown[k:]}


def _number_before(use: Use) -> int:
    """Return how far back the number stands that a name follows, as in 12 V and 12 (V); or 0."""
    run, k = use
    if use.token.kind != "word":
        return 0
    if run.kind(k - 1) == "open" and run.kind(k + 1) == "close" and run.gap(k - 1):
        return 2 * (run.kind(k - 2) == "number")
    return int(run.kind(k - 1) == "number")


def _is_whole_side(use: Use) -> bool:
    run, k = use
    first = k - _number_before(use)
    while run.kind(first - 1) == "number" or run.text(first - 1) in (",", "/"):
        first -= 1
    first -= run.text(first - 1) in SIGNS
    return run.text(first - 1) in (*RELATIONS, "") and run.text(k + _number_before(use)) in (*RELATIONS, "")


def _is_suspect(name: str, uses: list[Use], census: Census, others: set[str]) -> bool:
    is_unit, is_word = bool(UNIT.fullmatch(name)), name.isalpha() and (len(name) > 2 or bool(UNSPACED.match(name)))
    if _is_mistyped(name, uses) or (is_unit and any(_is_factor(use) for use in uses)):
        return census.surplus > 0
    if all(map(_is_whole_side, uses)):
        if any(sum(token.kind in ("word", "terms") for token in use.run.shown) == 1 for use in uses):
            return False
        is_in_all = len(uses) == len(census.equations) > 1 and len(census.uses) > 2
        is_unlike = is_word and not any(len(other) > 2 and other.isalpha() for other in census.uses.keys() - {name})
        is_unit |= (
            len(name) == 2
            and name.isalpha()
            and census.surplus > 0
            and all(len(o) != 2 or not o.isalpha() for o in others)
        )
        return (is_unit or is_word) and (census.surplus > 0 or is_in_all or is_unlike or (is_unit and len(name) > 1))
    if not is_unit:
        return False
    is_unlike = all(
        len(other) != len(name) or other.islower() != name.islower() for other in census.uses.keys() - {name}
    )
    is_unlike |= len(name) > 1 and not any(other.isalpha() and len(other) > 1 for other in others)
    return census.surplus > 0 and (is_unlike or all(other[-1].isdigit() for other in others or "x"))


def _is_factor(use: Use) -> bool:
    """Tell whether it is in a divisor or multiplies, where an unknown would not be linear."""
    run, k = use
    return (
        (run.text(k - 2) == "/" and run.kind(k - 3) != "number") or run.text(k + 1) == "*" or run.starts_operand(k + 1)
    )


def _defined(use: Use) -> str:
    """Return the name that an equation such as R = 10 Ω defines."""
    return plain_name(use.run.text(0)) if use.run.text(1) == "=" else ""


def _is_mistyped(name: str, uses: list[Use]) -> bool:
    is_glued = all(not run.gap(k) and run.text(k - 1).isdigit() for run, k in uses)
    return (
        name.translate(DIGITS).isdigit()
        and name[0] in "Ool"
        and is_glued
        and (name != "l" or all(map(_is_whole_side, uses)))
    )


def _endings(name: str, uses: list[Use]) -> dict[str, str]:
    """Return, for each reading but as an unknown, what the name adds to its number."""
    found, endings = UNIT.fullmatch(name), {"unit": ""}
    if power := PREFIXES.get(found["prefix"] or found["bare"] or "") if found else SCALES.get(name):
        endings["scaled"] = f"e{power}"
    if _is_mistyped(name, uses):
        endings["digits"] = name.translate(DIGITS)
    return endings


def _ask(topic: str, use: Use, readings: dict[str, str], is_nonlinear: bool, source: Source, more: str = "") -> str:
    doubt = f"can end with a unit, or with an unknown{more}. "
    doubt += "Choose which." if is_nonlinear else "It was read as an unknown."
    span = use.run.span(use.k - _number_before(use), use.k + 1)
    return source.ask(topic, *span, doubt, readings, None if is_nonlinear else "unknown")


def _asked(name: str, uses: list[Use], is_nonlinear: bool, source: Source) -> str:
    number = uses[0].run.text(uses[0].k - _number_before(uses[0]))[:20]
    readings = {reading: f"{LABELS[reading]} {number}{ending}" for reading, ending in _endings(name, uses).items()}
    if source.questions.settled("units") == "unit":
        return "unit"
    return _ask(f"unit:{name[:40]}", uses[0], UNKNOWN | readings, is_nonlinear, source)


def _asked_together(suspects: dict[str, list[Use]], is_nonlinear: bool, source: Source) -> str:
    """One answer settles all the units of a system."""
    readings = {"unknown": "Unknowns", "unit": "Units: read the numbers alone"}
    if any("scaled" in _endings(name, uses) for name, uses in suspects.items()):
        readings["scaled"] = "Units, with prefixes such as k and m as scales"
    readings["each"] = "Ask about each"
    first, *others = suspects
    more = f"; so can the numbers before {', '.join(name[:20] for name in others[:4])}"
    return _ask("units", suspects[first][0], readings, is_nonlinear, source, more)


def _without_unit(uses: list[Use], ending: str) -> Spellings:
    spellings: Spellings = {}
    for use in uses:
        back = _number_before(use)
        spellings |= {id(token): "" for token in use.run.part(use.k - back, use.k + back)}
        digits = use.run.shown[use.k - back]
        has_exponents = "e" in ending and "e" in digits.text.lower()
        spellings[id(digits)] = f"({digits.text}*1{ending})" if has_exponents else digits.text + ending
    return spellings


def degrees(census: Census, source: Source) -> Spellings:
    """A degree sign outside any function, as in x + y = 180°, is a unit or a factor π/180."""
    spellings: Spellings = {}
    for run in census.equations:
        signs = [k for k, token in enumerate(run.shown) if token.text == "°"]
        if not signs or re.search("(?i)sin|cos|tan|cot|sec|csc|exp|∠|e\\^", run.spelled(0, len(run))):
            continue
        readings = {"radians": "Turn degrees into radians", "unit": "Keep degrees"}
        doubt = "was turned into radians, so the answer is in radians too. Leave out the ° to keep degrees."
        if (
            source.ask("degree_sign", *run.span(max(0, signs[0] - 1), signs[0] + 1), doubt, readings, "radians")
            == "unit"
        ):
            scales = [k + 1 for k in signs if run.text(k + 1) in ("C", "F") and not run.gap(k + 1)]
            spellings |= {id(run.shown[k]): "" for k in signs + scales}
    return spellings
