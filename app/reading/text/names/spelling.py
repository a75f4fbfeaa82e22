"""Ask whether the names of a system are the ones that its writer meant.

In algebra any word is an unknown, so a unit, a slip of the finger or two letters run together make a valid system
that is the wrong one. Each check asks where a careful reader would, and returns what the answer changes.
"""

import re
from collections.abc import Callable
from difflib import get_close_matches

from app.reading.ambiguity import names as questions
from app.reading.ambiguity.asking import Question
from app.reading.letters import Habit, habit, is_letter
from app.reading.lexicon.functions import FUNCTIONS
from app.reading.lexicon.letters import DIGITS, LATIN, PLURALS
from app.reading.lexicon.units import AMOUNT
from app.reading.lexicon.words import INSTRUCTIONS
from app.reading.source import Source
from app.reading.text.evaluate.affine import nonlinear
from app.reading.text.names.census import Census, Changes, Use
from app.reading.text.names.units import compound_units, degrees, left_out, units
from app.reading.text.tree import Node, glued

Check = Callable[[Census, Source], Changes]
MOST_COMPARED = 100


def checked(census: Census, checks: tuple[Check, ...], source: Source) -> Census:
    for check in checks:
        census = census.changed(check(census, source))
    return census


def _ask(source: Source, question: Question, node: Node) -> str:
    return source.doubt(question, node.start, node.end)


def _arcs(census: Census, source: Source) -> Changes:
    """Acos(0.5) may be A times a cosine."""
    changes: Changes = {}
    for call in census.nodes("call"):
        letter, function = source.text[call.start], source.text[call.start + 1 : call.start + 4]
        is_doubted = call.text == "a" + function and (letter == "A" or "a" in census.uses)
        if is_doubted and _ask(source, questions.arc(letter, function), call) == "product":
            changes[id(call)] = glued(call, call.leaf("name", letter), call._replace(text=function))
    return changes


def _glued_imaginary(census: Census, source: Source) -> Changes:
    """iy is i·y beside y, unless the equations are enough for both. Beside x alone, it may be either."""
    changes: Changes = {}
    names = census.uses.keys()
    for name, use in (each for each in census.singles() if each[0][0] in "ij" and each[0][1:2].isalpha()):
        unit, rest = name[0], name[1:]
        is_product = rest in names and unit in names and len(names) > census.rows
        if rest not in names and habit(rest) is Habit.UNKNOWN and census.usual:
            is_product = _ask(source, questions.imaginary_factor(unit, rest[:20]), use.node) == "product"
        changes |= use.as_product(unit, rest) if is_product else {}
    return changes


def _indices(census: Census, source: Source) -> Changes:
    """x(2) is an unknown, but I1(10) is more likely a product, as is R(6) beside R."""
    indexed = [use.node for _, use in census.singles() if use.node.value and source.text[use.node.end - 1] == ")"]
    bases = {node.value.parts[0].text for node in indexed}
    are_many = census.surplus > 0 and 1 < len(bases) <= census.rows
    changes: Changes = {}
    for node in indexed:
        base, number = node.value.parts
        is_doubted = are_many or base.text in census.uses or base.text[-1].isdigit()
        if is_doubted and _ask(source, questions.index(base.text[:20], number.text[:20]), node) == "factor":
            changes[id(node)] = glued(node, base, number.over("group", "(", number))
    return changes


def _twins(census: Census, source: Source) -> Changes:
    """Two names that differ only by script, by case or by a slip may be one."""
    same: dict[str, str] = {}
    kept: dict[str, str] = {}
    for name in sorted(census.uses, key=lambda name: (not name.isascii(), -len(census.uses[name]), name.swapcase())):
        twin, topic = kept.setdefault(name.translate(LATIN).casefold(), name), "case"
        if twin == name:
            twin, topic = _nearest(name, census), f"spelling:{name}"
        elif twin.translate(LATIN) == name.translate(LATIN):
            topic = "alphabet"
        elif census.surplus <= 0 and any(twin in use.equation.names() for use in census.uses[name]):
            continue
        if twin and _ask(source, questions.twin(topic, twin[:20]), census.uses[name][0].node) == "same":
            same[name] = twin
    changes: Changes = {}
    for node in census.nodes("terms", "name") if same else ():
        if node.kind == "terms":
            changes[id(node)] = node._replace(value=[(size, same.get(name, name)) for size, name in node.value])
        elif node.text in same:
            changes[id(node)] = node._replace(text=same[node.text])
    return changes


def _nearest(name: str, census: Census) -> str:
    """Return the plural of a word, or the commoner word that one which appears once may be a slip for."""
    uses = census.uses[name]
    if len(name) < 3 or not name.isalpha() or not 0 < census.surplus < len(census.uses) < MOST_COMPARED:
        return ""
    apart = census.uses.keys() - set().union(*(use.equation.names() for use in uses))
    if plurals := [name + end for end in PLURALS if name + end in apart]:
        return plurals[0]
    others = sorted(other for other in apart if len(other) < 40 and (len(census.uses[other]) > 1 or other > name))
    return next(iter(get_close_matches(name[:40], others, 1, 0.8)), "") if len(uses) == 1 and len(name) > 3 else ""


def _strays(census: Census, source: Source) -> Changes:
    """A name that is one too many, and is used once, may be a mistyped number, money, a remark or a legend."""
    changes: Changes = {}
    alike = [name for name in census.uses if re.fullmatch(r"[lO]\d+", name)]
    for name, use in census.singles() if census.surplus >= 0 else ():
        node, sides, is_once = use.node, use.equation.parts, len(census.uses[name]) == 1
        is_word, is_alone = is_once and len(name) > 3 and name.isalpha(), use.is_side and use.term is node
        if census.surplus and alike == [name] and is_once:
            if _ask(source, questions.digits(number := name.translate(DIGITS)[:20]), node) == "digits":
                changes[id(node)] = node.leaf("number", number)
        elif census.surplus and (amount := AMOUNT.fullmatch(name)) and is_alone and use.side:
            if _ask(source, questions.amount(amount[1][:20]), node) == "money":
                changes[id(node)] = node.leaf("number", amount[1])
        elif is_word and is_alone and len(sides) == 2 and (other := sides[1 - use.side]).kind == "name":
            is_legend = len(other.text) < 3 and len(census.uses.get(other.text, ())) > 1
            if is_legend and _ask(source, questions.legend(other.text), node) == "note":
                changes |= left_out(use.equation, source)
        elif is_word and _may_be_remark(use, census, source) and _ask(source, questions.REMARK, node) == "note":
            changes |= left_out(node, source) | {id(node): node.leaf("number", "0")}
    return changes


def _may_be_remark(use: Use, census: Census, source: Source) -> bool:
    """Tell a name too many that ends its equation, after a number and a dash."""
    before = source.text[max(0, use.node.start - 20) : use.node.start]
    return census.surplus > 0 and use.node.end == use.equation.end and bool(re.search(r"\d *- $", before))


def _run_together(census: Census, source: Source) -> Changes:
    """Refuse xy and sinx, and ask about a ky that was kept as one name."""
    names = census.uses.keys()
    endings = {name[1:] for name in names if name[1:] in ("x", "y", "z") and name.islower()}
    factors = {name[0] for name in names if name[1:] in endings}
    spare, doubted = "abcm" if census.usual else "", []
    for name, uses in (each for each in census.uses.items() if each[0][1:2].isalpha()):
        _refuse_compound(name, uses[0].node, census)
        is_glued = name[1:] in names or (name[1:] in endings and len(factors) > 1)
        is_glued &= census.surplus > 0 or (name[1:] in endings and name.islower() and len(uses) == 1)
        is_glued |= name[1:] in endings and (habit(name[0]) is Habit.PARAMETER or name[0] in spare)
        if is_glued and is_letter(name[0], "d") and len(name) <= 4:
            doubted.append(name)
    if doubted:
        offer = source.letters.offer(name[0] for name in doubted)
        _ask(source, questions.glued(doubted[0], offer), census.uses[doubted[0]][0].node)
    return {}


def _refuse_compound(name: str, node: Node, census: Census) -> None:
    names = census.uses.keys()
    is_product = len(name) <= 4 and name.isalpha() and (set(name) <= names or set(name) <= set("xyz"))
    if is_product or (re.fullmatch(r"[^\W\d][xyz]{2,3}", name) and name.islower() and set(name[1:]) & names):
        raise nonlinear(node, f"it reads as {'·'.join(name)} (for one unknown, write {name[0]}_{name[1:]})")
    if (function := re.fullmatch(f"(?:{FUNCTIONS})(.*)", name)) and function[1] in (*names, ""):
        raise nonlinear(node, "an unknown is inside a function")
    if name[:2] == "pi" and name[2:] in names:
        raise node.fault(f"can be one unknown or π·{name[2:]}. Write pi*{name[2:]}, or rename it.")
    if name.lower() in INSTRUCTIONS and len(name) > 3 and len(census.uses[name]) == 1 and census.surplus > 0:
        raise node.fault("would be an unknown here. Put a colon between a sentence and its equation.")


OF_SPELLING: tuple[Check, ...] = (_arcs, _glued_imaginary, _indices, degrees, compound_units)
OF_UNKNOWNS: tuple[Check, ...] = (_twins, units, _strays, _run_together)
