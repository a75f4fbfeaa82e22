"""Tell the unit after a constant, as in 12V or 20 litres, from an unknown."""

from collections.abc import Set

from app.reading.ambiguity import units as questions
from app.reading.lexicon.letters import DIGITS, UNSPACED
from app.reading.lexicon.units import PREFIXES, SCALES, SPEED, TEMPERATURES, UNIT, UNIT_FACTOR
from app.reading.text.names.census import Census, Edits, Place, grouped, last_leaf, leaves, name_of, names_in, product
from app.reading.text.tree import Node


def degree_signs(census: Census) -> Edits:
    """In an equation with no function and no phasor, as x + y = 180°, the sign is a unit or a factor π/180."""
    signs = [place for place in census.places if (place.node.kind, place.node.text) == ("postfix", "°")]
    angular = {id(place.equation) for place in census.places if _takes_angle(place.node)} if signs else set()
    edits: Edits = {}
    for sign in (sign for sign in signs if id(sign.equation) not in angular):
        if census.ask(questions.DEGREE_SIGN, "", sign) == "unit":
            edits[id(sign.node)] = [sign.node.parts[0]]
            signed = sign.above if sign.above and sign.above.node.kind == "sum" else sign
            if (scale := signed.neighbour(1)) and scale.node.text in TEMPERATURES and scale.node.start == sign.node.end:
                edits |= census.drop(scale.node)
    return edits


def _takes_angle(node: Node) -> bool:
    if node.kind == "apply":
        return node.parts[0].text not in ("sqrt", "abs") and not name_of(node)
    return (node.kind == "product" and "∠" in node.text) or (node.kind == "power" and node.parts[0].text == "e")


def compound_units(census: Census) -> Edits:
    """A right side such as 5 kN·m or 3 cm² would not be linear if its letters were unknowns. Nor would 2 m/s."""
    counted = {id(use.node): use for _, use in census.singles() if use.number or _is_raised(use)}
    compounds = [found for use in counted.values() if (found := _compound(use))]
    inside = {id(node) for _, factors in compounds for factor in factors for node in factor.walk()}
    if not inside:
        return {}
    elsewhere = {name for name, use in census.singles() if id(use.node) not in inside and not use.number}
    edits: Edits = {}
    for first, factors in compounds:
        if first.number and elsewhere.isdisjoint(names_in(product(factors))):
            is_unit = census.source.questions.settled(f"unit:{'/'.join(each.text for each in factors)}") == "unit"
            if not is_unit:
                census.source.doubt(questions.COMPOUND, first.number.node.start, factors[-1].end)
            census.source.ledger.pass_over(factors[0].start, factors[-1].end, "asked")
            edits |= {id(factor): [] for factor in factors}
    return edits


def _is_raised(use: Place) -> bool:
    return use.above is not None and use.above.node.kind == "power" and use.position == 0


def _compound(use: Place) -> tuple[Place, list[Node]] | None:
    """Return the first factor, and all the factors, of a unit of several letters or with a power that starts here."""
    first = use.above if use.above and _is_raised(use) else use
    if not first.above or not first.operator or not first.number:
        return None
    operators, factors = (each[first.position :] for each in (first.above.node.text, first.above.node.parts))
    if operators[:2] == " /" and SPEED.fullmatch(f"{factors[0].text}/{factors[1].text}"):
        return first, list(factors[:2])
    bases = [each.parts[0] if each.kind == "power" and each.parts[1].text in ("2", "3") else each for each in factors]
    is_units = " " not in operators[1:] and all(UNIT_FACTOR.fullmatch(base.text) for base in bases)
    is_right_side = _is_whole_side(first, len(factors)) and first.side == len(first.equation.parts) - 1
    return (first, list(factors)) if is_units and is_right_side and (first is not use or len(factors) > 1) else None


def units(census: Census) -> Edits:
    """Ask about each name that only ever follows a number, and that stands where a constant would."""
    counted = {name: uses for name, uses in census.uses.items() if all(use.number for use in uses)}
    others = census.uses.keys() - counted.keys()
    suspects = {name: uses for name, uses in counted.items() if _is_suspect(name, census, others)}
    if len(suspects) == len(census.uses):
        return {}
    for name, use in census.singles():
        if _defined(use) == name and use.side == 1 and UNIT.fullmatch(name) and use.number and _is_whole_side(use):
            suspects.setdefault(name, []).append(use)
    factors = {name for name, use in census.singles() if use.multiplies} if suspects else set()
    nonlinear = {name for name, uses in suspects.items() if any(_is_factor(u) or _defined(u) in factors for u in uses)}
    endings = {name: _endings(name, uses) for name, uses in suspects.items()}
    census.doubted |= suspects.keys()
    edits: Edits = {}
    for k, (name, uses) in enumerate(suspects.items()):
        number = (uses[0].number or uses[0]).node
        span = last_leaf(number).start, _with_brackets(uses[0]).node.end
        if k == 0:
            can_scale = any("scaled" in each for each in endings.values())
            question = questions.all_units(list(suspects)[1:], can_scale, bool(nonlinear))
            is_settled = census.source.questions.settled("units") == "unit"
            common = census.source.doubt(question, *span) if len(suspects) > 1 or is_settled else "each"
        question = questions.one_unit(name, last_leaf(number).text, endings[name], name in nonlinear)
        if (reading := census.source.doubt(question, *span) if common == "each" else common) != "unknown":
            for use in uses:
                edits |= _without_unit(use, endings[name].get(reading, ""), census)
    return edits


def _with_brackets(use: Place) -> Place:
    return use.above if use.above and use.above.node.kind == "group" else use


def _is_whole_side(use: Place, length: int = 1) -> bool:
    """Tell whether a side is numbers alone, and then so many factors from this one on."""
    use = _with_brackets(use)
    if not use.above or use.position + length != len(use.above.node.parts):
        return False
    *between, _ = use.above.ancestors()
    is_alone = all(each.node.kind == "sum" and len(each.node.parts) == 1 for each in between)
    return is_alone and not any(map(names_in, use.above.node.parts[: use.position]))


def _is_suspect(name: str, census: Census, others: Set[str]) -> bool:
    """`others` are the names that are surely unknowns. A unit is likelier where it is unlike the other names."""
    uses, is_extra, is_unit = census.uses[name], census.surplus > 0, bool(UNIT.fullmatch(name))
    if _is_mistyped(name, uses) or (is_unit and any(map(_is_factor, uses))):
        return is_extra
    rest = (other for other in census.uses if other != name)
    if not all(map(_is_whole_side, uses)):
        if not (is_unit and is_extra):
            return False
        is_unlike = all((len(other), other.islower()) != (len(name), name.islower()) for other in rest)
        is_unlike |= len(name) > 1 and not any(other.isalpha() and len(other) > 1 for other in others)
        return is_unlike or all(other[-1].isdigit() for other in others or "x")
    if any(not names_in(use.equation) - {name} for use in uses):
        return False
    is_word = name.isalpha() and (len(name) > 2 or bool(UNSPACED.match(name)))
    is_unit |= is_extra and len(name) == 2 and name.isalpha() and not any(len(o) == 2 and o.isalpha() for o in others)
    is_in_all = len(uses) == len(census.equations) > 1 and len(census.uses) > 2
    is_unlike = is_word and not any(len(other) > 2 and other.isalpha() for other in rest)
    return (is_unit or is_word) and (is_extra or is_in_all or is_unlike or (is_unit and len(name) > 1))


def _is_factor(use: Place) -> bool:
    """Tell whether it is in a divisor, or multiplies, where an unknown would not be linear."""
    number, after = use.number, use.neighbour(1)
    if number and number.operator == "/" and (top := number.neighbour(-1)) and last_leaf(top.node).kind != "number":
        return True
    if after or not use.above or not (group := use.above.above) or group.node.kind != "group":
        return after is not None and after.operator != "/"
    return any(each and names_in(each.node) for each in (group.neighbour(-1), group.neighbour(1)))


def _defined(use: Place) -> str:
    """Return the name that an equation such as R = 10 Ω defines."""
    return name_of(use.equation.parts[0])


def _is_mistyped(name: str, uses: list[Place]) -> bool:
    """Tell the O of 1O."""
    if name[0] not in "Ool" or not name.translate(DIGITS).isdigit() or (name == "l" and not all(map(_is_whole_side, uses))):
        return False
    return all(
        use.number and use.number.node.end == use.node.start and last_leaf(use.number.node).text.isdigit() for use in uses
    )


def _endings(name: str, uses: list[Place]) -> dict[str, str]:
    """Return, for each reading but as an unknown, what the name adds to its number."""
    found, endings = UNIT.fullmatch(name), {"unit": ""}
    if power := PREFIXES.get(found["prefix"] or found["bare"] or "") if found else SCALES.get(name):
        endings["scaled"] = f"e{power}"
    if _is_mistyped(name, uses):
        endings["digits"] = name.translate(DIGITS)
    return endings


def _without_unit(use: Place, ending: str, census: Census) -> Edits:
    unit = _with_brackets(use).node
    if not ending or not use.number:
        return census.drop(unit)
    if ending.isdigit():
        digits = last_leaf(use.number.node)
        return {id(unit): [], id(digits): [digits._replace(text=digits.text + ending, end=unit.end)]}
    return {id(unit): [], id(use.number.node): [grouped(product([use.number.node, *leaves(unit, "1" + ending)]))]}
