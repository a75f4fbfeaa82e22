"""Tell the unit after a constant, as in 12V or 20 litres, from an unknown."""

from app.reading.ambiguity import names as questions
from app.reading.lexicon.letters import DIGITS, UNSPACED
from app.reading.lexicon.units import PREFIXES, SCALES, TEMPERATURES, UNIT, UNIT_FACTOR
from app.reading.source import Source
from app.reading.text.names.census import Census, Changes, Use
from app.reading.text.tree import Node


def left_out(node: Node, source: Source) -> Changes:
    source.ledger.pass_over(node.start, node.end, "asked")
    return {id(node): node.leaf("empty", "")}


def units(census: Census, source: Source) -> Changes:
    """Ask about each name that only ever follows a number, and that stands where a constant would."""
    suspects = {name: uses for name, uses in census.uses.items() if all(use.number for use in uses)}
    others = census.uses.keys() - suspects.keys()
    suspects = {name: uses for name, uses in suspects.items() if _is_suspect(name, uses, census, others)}
    if len(suspects) == len(census.uses):
        return {}
    for name, use in census.singles():
        if name not in suspects and use.number and use.is_side and _defined(use) == name and UNIT.fullmatch(name):
            suspects[name] = [use]
    if not suspects:
        return {}
    factors = {name for name, use in census.singles() if use.multiplies or (not use.is_last and not use.number)}
    nonlinear = {name for name, uses in suspects.items() if any(_is_factor(u) or _defined(u) in factors for u in uses)}
    nonlinear |= {name for name, uses in suspects.items() if _is_bracketed_factor(uses[0])}
    first, *rest = suspects
    has_prefixes = any("scaled" in _endings(name, uses) for name, uses in suspects.items())
    common = "unit" if source.questions.settled("units") == "unit" else "each"
    if rest:
        common = source.doubt(questions.units(rest, has_prefixes, bool(nonlinear)), *_span(suspects[first][0]))
    changes: Changes = {}
    for name, uses in suspects.items():
        endings, reading = _endings(name, uses), common
        if reading == "each":
            numbers = {key: uses[0].factors[uses[0].k - 1].unsigned.text[:20] + end for key, end in endings.items()}
            reading = source.doubt(questions.unit(name, numbers, name in nonlinear), *_span(uses[0]))
        for use in uses if reading != "unknown" else ():
            changes |= _without_unit(use, endings.get(str(reading), ""), source)
    return changes


def compound_units(census: Census, source: Source) -> Changes:
    """A right side such as 5 kN·m, 3 cm² or 10 m/s would not be linear if its letters were unknowns."""
    ends = []
    for side in (each.parts[-1] for each in census.equations if each.kind == "relation"):
        if side.kind == "product" and side.parts[0].unsigned.kind == "number" and side.text[1] == " ":
            bases = [f.parts[0] if f.kind == "power" and f.parts[1].text in "23" else f for f in side.parts[1:]]
            if all(UNIT_FACTOR.fullmatch(each.text) for each in bases) and bases != [side.parts[1]]:
                ends.append((side, {each.text for each in bases}))
    inside = {id(node) for side, _ in ends for node in side.walk()}
    elsewhere = {name for name, use in census.singles() if id(use.node) not in inside and not use.number}
    changes: Changes = {}
    for side in (side for side, names in ends if elsewhere.isdisjoint(names)):
        source.doubt(questions.COMPOUND_UNIT, side.start, side.end)
        source.ledger.pass_over(side.parts[1].start, side.end, "asked")
        changes[id(side)] = side.parts[0]
    return changes


def degrees(census: Census, source: Source) -> Changes:
    """A degree sign outside any function, as in x + y = 180°, is a unit or a factor π/180."""
    changes: Changes = {}
    for nodes in (each.walk() for each in census.equations if "°" in source.text or "\\" in source.text):
        signs = [node for node in nodes if node.text == "°"]
        if not signs or any(node.kind in ("call", "power") or node.text == "∠" for node in nodes):
            continue
        if source.doubt(questions.DEGREE_SIGN, signs[0].start, signs[0].end) == "unit":
            changes |= {id(sign): sign.parts[0] for sign in signs}
            for scale in (node for node in nodes if node.text in TEMPERATURES and node.start in {s.end for s in signs}):
                changes |= left_out(scale, source)
    return changes


def _span(use: Use) -> tuple[int, int]:
    return use.factors[use.k - 1].start, use.factors[use.k].end


def _is_whole_side(use: Use) -> bool:
    return use.is_side and use.is_last and all(each.unsigned.kind in ("number", "mixed") for each in use.factors[:-1])


def _is_suspect(name: str, uses: list[Use], census: Census, others: set[str]) -> bool:
    is_unit, is_word = bool(UNIT.fullmatch(name)), name.isalpha() and (len(name) > 2 or bool(UNSPACED.match(name)))
    rest = (other for other in census.uses if other != name)
    if _is_mistyped(name, uses) or (is_unit and (name[-1] == "Ω" or any(map(_is_factor, uses)))):
        return census.surplus > 0
    if all(map(_is_whole_side, uses)):
        if any(sum(node.kind in ("name", "terms") for node in use.equation.walk()) == 1 for use in uses):
            return False
        is_in_all = len(uses) == len(census.equations) > 1 and len(census.uses) > 2
        is_unlike = is_word and not any(len(other) > 2 and other.isalpha() for other in rest)
        is_pair = len(name) == 2 and name.isalpha() and not any(len(each) == 2 and each.isalpha() for each in others)
        is_unit |= is_pair and census.surplus > 0
        return (is_unit or is_word) and (census.surplus > 0 or is_in_all or is_unlike or (is_unit and len(name) > 1))
    is_unlike = all(len(other) != len(name) or other.islower() != name.islower() for other in rest)
    is_unlike |= len(name) > 1 and not any(other.isalpha() and len(other) > 1 for other in others)
    return is_unit and census.surplus > 0 and (is_unlike or all(other[-1].isdigit() for other in others or "x"))


def _is_factor(use: Use) -> bool:
    """Tell whether it is in a divisor or multiplies, where an unknown would not be linear."""
    divides = use.operators[use.k - 1] == "/" and use.factors[use.k - 2].unsigned.kind != "number"
    return divides or use.operators[use.k + 1 : use.k + 2] in ("*", " ")


def _is_bracketed_factor(use: Use) -> bool:
    """Tell the Ω of I1(2 Ω)."""
    products = (each for each in use.equation.walk() if each.kind == "product" and len(each.names()) > 1)
    return any(part.bare is use.term for each in products for part in each.parts)


def _defined(use: Use) -> str:
    """Return the name that an equation such as R = 10 Ω defines."""
    is_defining = use.equation.kind == "relation" and use.equation.parts[0].kind == "name"
    return use.equation.parts[0].text if is_defining else ""


def _is_mistyped(name: str, uses: list[Use]) -> bool:
    is_glued = all(use.number and use.number.end == use.node.start and use.number.text.isdigit() for use in uses)
    is_like = name.translate(DIGITS).isdigit() and name[0] in "Ool"
    return is_like and is_glued and (name != "l" or all(map(_is_whole_side, uses)))


def _endings(name: str, uses: list[Use]) -> dict[str, str]:
    """Return, for each reading but as an unknown, what the name adds to its number."""
    found, endings = UNIT.fullmatch(name), {"unit": ""}
    if power := PREFIXES.get(found["prefix"] or found["bare"] or "") if found else SCALES.get(name):
        endings["scaled"] = f"e{power}"
    if _is_mistyped(name, uses):
        endings["digits"] = name.translate(DIGITS)
    return endings


def _without_unit(use: Use, ending: str, source: Source) -> Changes:
    number = use.factors[use.k - 1].unsigned
    scaled = number.over("group", "(", number.over("product", "**", number, number.leaf("number", "1" + ending)))
    new = scaled if ending[:1] == "e" else number._replace(text=number.text + ending)
    return left_out(use.factors[use.k], source) | {id(number): new}
