"""Give a name its value, unless the statement only echoes it or would silently replace it."""

from app.errors import BadInput
from app.problem.system import System
from app.reading.blocks import Block
from app.reading.former.matrices.arrays import on_top
from app.reading.former.matrices.matrix_equation import Names
from app.reading.former.scripts.assignments import is_echo
from app.reading.former.scripts.evaluating.integers import is_integer_array
from app.reading.former.scripts.evaluating.namespace import Formula, Inverse, Value
from app.reading.former.scripts.parsing.literals import NAME
from app.reading.former.scripts.parsing.pieces import Group, Held, Item, fault, flattened, split, text_of, trimmed
from app.reading.former.scripts.parsing.printouts import Printout
from app.reading.former.scripts.script import Script
from app.reading.source import Misread
from app.reading.values.grammar import plain_name


def define(script: Script, name: str, items: list[Item], statement: list[Item]) -> None:
    evaluation, old = script.evaluation, script.evaluation.names.get(name)
    script.subject = None if script.subject is None else name
    if isinstance(items[0], Held) and isinstance(items[0].value, Printout) and name in evaluation.constants:
        return None
    try:
        value: Value | Formula = evaluation.value(items)
    except Misread as error:
        if error.kind is not BadInput or (isinstance(old, Block) and error.code != "undefined"):
            raise
        if isinstance(old, Block):
            return script.equations.append(statement)
        value = Formula(items, error)
        script.unworked.append((statement, value))
        script.awaited.update(each.text for each in flattened(items))
    is_known = name in ("A", "b") or (script.source.options.task and name.isupper() and name != "X")
    if isinstance(value, Names) and is_known and value.are_letters():
        value = evaluation.block(items)
    is_number = not isinstance(value, Block | Names | Formula | System | Inverse)
    if is_number and name in script.source.letters.used:
        raise fault(statement, "comes after its letter was used. Define it first, or leave it out to keep a parameter.")
    if old is not None and name != "ans":
        if (
            isinstance(old, Block)
            and isinstance(value, Block)
            and is_echo(old, value, script.source.text[items[0].start : items[-1].end])
        ):
            return None
        _require_update(script, name, old, items, statement)
    if isinstance(value, System):
        script.result = value
    is_integer = isinstance(value, Block) and is_integer_array(evaluation, value.entries, statement)
    evaluation.define(name, value)
    evaluation.lists.discard(name)
    evaluation.integers.discard(name)
    if len(items) == 1 and items[0].text == "[":
        evaluation.lists.add(name)
    if is_integer:
        evaluation.integers.add(name)
    script.definitions.pop(name, None)
    script.definitions[name] = statement
    if (
        name in ("x", "X")
        and isinstance(value, Block)
        and len(evaluation.blocks) > 2
        and text_of(items[:200]).count("[") == 0
    ):
        script.computed_unknown = statement if any(each.text in evaluation.blocks for each in items) else None
    return None


def _require_update(script: Script, name: str, old: Value | Formula, items: list[Item], statement: list[Item]) -> None:
    """Allow b = 2*b, and a new value for a number that no equation has used."""
    if isinstance(old, Block):
        is_clear = any(plain_name(each.text) == name for each in flattened(items)) or not old.entries.dense.any()
    else:
        is_clear = not (name in script.evaluation.constants and name in script.awaited)
    if not is_clear:
        raise fault(statement[:3], "is defined twice. Keep one definition.")


def several_names(target: list[Item], value: list[Item]) -> list[str]:
    """Return the names of A, b = ... and of [L, U] = ..."""
    is_bracketed = len(target) == 1 and isinstance(target[0], Group)
    parts = [text_of(part).strip() for part in split(getattr(target[0], "items", target), ",")]
    is_call = len(value) == 2 and value[0].kind == "word" and len(value[0].text) > 1 and value[1].text == "("
    is_code = is_call if is_bracketed else target[0].kind == "word"
    return parts if is_code and len(parts) > 1 and all(map(NAME.fullmatch, parts)) else []


def define_several(script: Script, names: list[str], items: list[Item], statement: list[Item]) -> None:
    parts = [trimmed(part) for part in split(items, ",")]
    if len(parts) == len(names) and all(parts):
        values = [script.evaluation.value(part) for part in parts]
        for name, part, value in zip(names, parts, values, strict=True):
            define(script, name, [Held(value, part[0].start, part[-1].end)], statement)
        return
    formula = Formula(items, fault(items, "has several results, which are not worked out. Write x = A\\b instead."))
    script.unworked.append((statement, formula))
    for name in names:
        script.evaluation.define(name, formula)


def goes_on(script: Script, row: Block, items: list[Item]) -> bool:
    """Add a row in brackets to the rows above it, as where "A = [1 2]" has "[3 4]" below it."""
    if not script.definitions or script.subject is not None or items[0].text != "[" or row.entries.shape[0] > 1:
        return False
    name, statement = next(reversed(script.definitions.items()))
    start, end = statement[0].start, statement[-1].end
    above, text = script.evaluation.blocks.get(name), script.source.text
    if not above or (above.entries.shape[1], above.split) != (row.entries.shape[1], row.split):
        return False
    if text[end : items[0].start].strip() or text.count("[", start, end) != above.entries.shape[0]:
        return False
    script.evaluation.define(name, Block(on_top([above.entries, row.entries], script.source.limits), row.split))
    statement.append(items[-1])
    return True
