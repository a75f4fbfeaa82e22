"""Ask whether the names of a system are the ones that its writer meant.

In algebra any word is an unknown, so a slip of the finger or two letters run together make a valid system that is the
wrong one. Each check takes the census, asks where a careful reader would, and returns the edits that the answer makes.
"""

import re
from difflib import get_close_matches

from app.reading.ambiguity import names as questions
from app.reading.ambiguity.units import amount
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.letters import COORDINATES, DIGITS, IMAGINARY_UNITS, LATIN, PLURALS, SUPPLY_AND_DEMAND
from app.reading.lexicon.signs import FUNCTIONS
from app.reading.lexicon.units import AMOUNT
from app.reading.lexicon.words import INSTRUCTIONS
from app.reading.text.names.census import Census, Edits, Place, is_bracketed_name, last_leaf, leaves, name_of, names_in
from app.reading.text.tree import Node

MOST_COMPARED = 100


def brackets(census: Census) -> Edits:
    """k(x + 1) is a product, and x(2) an unknown. But I1(10) is more likely a product, as is R(6) beside R."""
    places = [place for place in census.places if is_bracketed_name(place.node)]
    bases = {place.node.parts[0].text for place in places if name_of(place.node)}
    is_surplus = census.surplus > 0 and 1 < len(bases) <= len(census.equations)
    edits: Edits = {}
    for place in places:
        node, (base, inside) = place.node, place.node.parts
        name = name_of(node)
        if name and base.text in census.known:
            name = ""
        elif name and (base.text in census.uses or base.text[-1].isdigit() or is_surplus):
            name *= census.ask(questions.index(base.text, inside.text), name, place) == "index"
        edits[id(node)] = leaves(node, name) if name else [base, Node("group", node.text, (inside,), base.end, node.end)]
    return edits


def glued_imaginary(census: Census) -> Edits:
    """iy is i·y beside y, unless the equations are enough for both. Beside x alone, it may be either."""
    edits: Edits = {}
    names = census.uses.keys()
    for name, use in census.singles():
        unit, rest = name[0], name[1:]
        if unit in IMAGINARY_UNITS and rest[:1].isalpha():
            is_product = rest in names and unit in names and len(names) > len(census.equations)
            if rest not in names and census.has_usual_unknown and habit(rest) is Habit.UNKNOWN:
                is_product = census.ask(questions.imaginary_factor(unit, rest), name, use) == "product"
            if is_product:
                edits[id(use.node)] = leaves(use.node, unit, rest)
    return edits


def twins(census: Census) -> Edits:
    """Two names that differ only by script, by case or by a slip may be one. So may supply and demand."""
    edits: Edits = {}
    kept: dict[str, str] = {}
    for name in sorted(census.uses, key=lambda name: (not name.isascii(), -len(census.uses[name]), name.swapcase())):
        twin = kept.setdefault(name.translate(LATIN).casefold(), name)
        if twin == name:
            demand = _demand(name, census)
            twin, topic = (demand, "equilibrium") if demand else (_nearest(name, census), f"spelling:{name}")
        elif twin.translate(LATIN) == name.translate(LATIN):
            topic = "alphabet"
        else:
            twin, topic = twin * (census.surplus > 0 or twin not in _beside(name, census)), "case"
        if twin and census.ask(questions.twins(topic, twin), name, census.uses[name][0]) == "same":
            edits |= {id(use.node): leaves(use.node, twin) for use in census.uses[name]}
    return edits


def _beside(name: str, census: Census) -> set[str]:
    """Return the names that share an equation with one."""
    return set().union(*map(names_in, {id(use.equation): use.equation for use in census.uses[name]}.values()))


def _demand(name: str, census: Census) -> str:
    """Return the Qd for a Qs, if each has an equation of its own and none joins them."""
    for supply, demand in SUPPLY_AND_DEMAND.items() if census.surplus > 0 else ():
        twin = name.removesuffix(supply) + demand
        if name.endswith(supply) and twin in census.uses and twin not in _beside(name, census):
            return twin * all(any(use.is_side for use in census.uses[each]) for each in (name, twin))
    return ""


def _nearest(name: str, census: Census) -> str:
    """Return the plural of a word, or the commoner word that one which appears once may be a slip for."""
    if len(name) < 3 or not name.isalpha() or not 0 < census.surplus < len(census.uses) < MOST_COMPARED:
        return ""
    apart = census.uses.keys() - _beside(name, census)
    if plurals := [name + ending for ending in PLURALS if name + ending in apart]:
        return plurals[0]
    if len(census.uses[name]) > 1 or len(name) < 4:
        return ""
    others = [other for other in apart if len(other) < 40 and (len(census.uses[other]) > 1 or other > name)]
    return next(iter(get_close_matches(name[:40], others, 1, 0.8)), "")


def numbers_as_names(census: Census) -> Edits:
    """l2, with no other name like it, may be 12. RM13 or R500, as a whole right side, may be a sum of money."""
    edits: Edits = {}
    slips = [name for name in census.uses if re.fullmatch(r"[lO]\d+", name)]
    for name, use in census.singles() if census.surplus > 0 else ():
        if slips == [name] and len(census.uses[name]) == 1:
            if census.ask(questions.digits(number := name.translate(DIGITS)), name, use) == "digits":
                edits[id(use.node)] = leaves(use.node, number)
        elif (money := AMOUNT.fullmatch(name)) and use.node is use.equation.parts[-1]:
            if census.ask(amount(money[1]), name, use) == "money":
                edits[id(use.node)] = leaves(use.node, money[1])
    return edits


def words_as_names(census: Census) -> Edits:
    """A word that is in one equation only may be a remark, as in x = 7 - cost, or a legend, as in x = adults."""
    edits: Edits = {}
    for name, use in census.singles() if census.surplus >= 0 else ():
        if len(name) < 4 or not name.isalpha() or len(census.uses[name]) > 1 or len(use.equation.parts) < 2:
            continue
        other = name_of(use.equation.parts[1 - use.position]) if use.is_side and len(use.equation.parts) == 2 else ""
        if len(other) < 3 and len(census.uses.get(other, ())) > 1:
            if census.ask(questions.legend(other), name, use) == "note":
                edits |= census.drop(use.equation)
        elif census.surplus > 0 and (number := _number_before_dash(use, census.source.text)):
            if census.ask(questions.REMARK, name, use) == "note":
                census.source.ledger.pass_over(number.end, use.node.end, "asked")
                edits[id(use.node)] = []
    return edits


def _number_before_dash(use: Place, text: str) -> Node | None:
    side = use.equation.parts[-1]
    if side.kind != "sum" or len(side.parts) < 2 or side.parts[-1] is not use.node or side.text[-1] != "-":
        return None
    before = side.parts[-2].parts[-1] if side.parts[-2].kind == "product" else side.parts[-2]
    return before if last_leaf(before).kind == "number" and text[use.node.start - 1].isspace() else None


def run_together(census: Census) -> Edits:
    """Refuse xy and sinx, and ask about a ky that was kept as one name."""
    names, is_extra = census.uses.keys(), census.surplus > 0
    endings = {name[1:] for name in names if name[1:] in COORDINATES and name.islower()}
    factors = {name[0] for name in names if name[1:] in endings}
    glued = []
    for name, uses in census.uses.items():
        _refuse_compound(name, uses[0].node, census)
        factor, rest = name[0], name[1:]
        is_glued = rest in names or (rest in endings and len(factors) > 1)
        is_glued &= is_extra or (rest in endings and name.islower() and len(uses) == 1)
        is_glued |= rest in endings and (habit(factor) is Habit.PARAMETER or (census.has_usual_unknown and factor in "abcm"))
        if is_glued and is_letter(factor, "d") and rest[:1].isalpha() and len(name) <= 4:
            glued.append(name)
    if glued:
        census.doubted.update(glued)
        offer = census.source.letters.offer(name[0] for name in glued)
        census.ask(questions.glued(glued[0], offer), glued[0], census.uses[glued[0]][0])
    return {}


def _refuse_compound(name: str, node: Node, census: Census) -> None:
    if len(name) == 1:
        return
    names, letters = census.uses.keys(), set(name)
    is_product = len(name) <= 4 and name.isalpha() and (letters <= names or letters <= COORDINATES)
    not_linear = "is not linear: {}. Only linear equations can be solved."
    if is_product or (re.fullmatch(r"[^\W\d][xyz]{2,3}", name) and name.islower() and set(name[1:]) & names):
        why = f"it reads as {'·'.join(name)} (for one unknown, write {name[0]}_{name[1:]})"
        raise node.fault(not_linear.format(why), "nonlinear")
    if (function := re.fullmatch(f"(?:{FUNCTIONS})(.+)", name)) and function[1] in names:
        raise node.fault(not_linear.format("an unknown is inside a function"), "nonlinear")
    if name[:2] == "pi" and name[2:] in names:
        raise node.fault(f"can be one unknown or π·{name[2:]}. Write pi*{name[2:]}, or rename it.")
    if name.lower() in INSTRUCTIONS and len(name) > 3 and len(census.uses[name]) == 1 and census.surplus > 0:
        raise node.fault("would be an unknown here. Put a colon between a sentence and its equation.")
