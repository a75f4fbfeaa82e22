"""Find which matrices are A and b in a text that does not say what to solve."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from app.errors import BadInput
from app.options import Task
from app.problem.entries import Entries
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import scripts as questions
from app.reading.blocks import Block, stacked
from app.reading.lexicon.words import GUESS, SIDES
from app.reading.source import Misread, Source
from app.reading.tasks import is_side, posed
from app.reading.text.evaluate.brackets import is_literal, is_vector
from app.reading.text.evaluate.builders import BUILDERS
from app.reading.text.script.script import Script
from app.reading.text.script.steps import Step
from app.reading.text.script.values import Values
from app.reading.text.tree import Node

ROLES = {"A", *SIDES}
MOST_NAMED = 4
LOOSE_FACTOR = "is a number, and a matrix has no name. If it is a factor of that matrix, put both on one line."


def zero_side(matrix: Block) -> Block:
    return Block(Entries(np.zeros((matrix.entries.shape[0], 1))))


def is_nameless(step: Step, script: Script) -> bool:
    is_built = script.operation(step.node) in ("array", "fill_by_rows", "fill_by_columns", "rows", "columns")
    return step.kind == "bare" and (is_literal(step.node) or is_built)


def by_roles(values: Values, tasks: tuple[Task, ...], is_system: bool) -> System | MatrixProblem:
    source, has_task = values.source, bool(tasks or values.source.options.task)
    blocks = values.tables or blocks_in(values, has_task)
    if len(blocks) == 1 and not blocks[0].split:
        blocks += _numbers_as_sides(blocks[0], values)
        said = values.script.passage.asked("homogeneous")
        is_doubted = said and len(blocks) == 1 and not has_task and blocks[0].entries.dense[:, -1].any()
        if is_doubted and source.doubt(questions.ZERO_SIDE, said[0].start, said[0].end) == "zero":
            blocks.append(zero_side(blocks[0]))
    problem = posed(blocks, source, tasks, is_system)
    return with_listed_names(problem, values) if isinstance(problem, System) else problem


def _numbers_as_sides(matrix: Block, values: Values) -> Iterator[Block]:
    """Read the b = 0 or b = 5 beside a lone matrix."""
    script = values.script
    for name, steps in script.setters.items():
        if name in ROLES and name not in script.matrices and not script.readers[name]:
            step = steps[-1]
            if not matrix.name and (name == "A" or step.node.text != "0"):
                raise Misread(*step.span, LOOSE_FACTOR)
            number = values.value(step.node.leaf("name", name), script.end)
            side = values.evaluator(step.index).entries(number, step.node)
            yield Block(side) if side.dense.any() else zero_side(matrix)


def with_listed_names(system: System, values: Values) -> System:
    """Name the unknowns after a vector such as x = [u; v]."""
    for step in (each for each in values.script.steps if _is_list_of_names(each, values.script)):
        if len(step.node.cells) == system.a.shape[1] and not system.unknowns and step not in values.used:
            system.unknowns = [cell.text for cell in step.node.cells]
    return system


def _is_list_of_names(step: Step, script: Script) -> bool:
    is_list = step.kind == "definition" and is_vector(step.node) and step.sets not in (["A"], ["b"])
    return is_list and all(each.kind == "name" and script.free_names(each) for each in step.node.cells)


def blocks_in(values: Values, has_task: bool = False) -> list[Block]:
    """Return [A | b], or A and b; or for a task, all the matrices that it may be about."""
    script = values.script
    lasts = {name: steps[-1] for name, steps in script.setters.items() if name in script.matrices and steps}
    parts = {name for step in script.of_kind("definition", "change") for name in step.reads.difference(step.sets)}
    kept = {name: step for name, step in lasts.items() if name in ROLES or not (name in parts or GUESS.fullmatch(name))}
    lasts = kept if len(lasts) > 2 and len(kept) > 1 and not has_task else lasts
    named = {
        name: values.block(step.node.leaf("name", name), script.end)
        for name, step in lasts.items()
        if not _is_list_of_names(step, script) and (name in ROLES or not _is_call(step.node, script))
    }
    steps = [step for step in script.steps if is_nameless(step, script)]
    values.used.update(steps)
    nameless = stacked([values.block(step.node, step.index) for step in steps])
    if has_task and not any(map(is_side, [*named.values(), *nameless])) and (named or nameless):
        return [block for _, block in sorted(named.items())] + nameless
    if not (named or nameless) or (nameless and len(named) + len(nameless) > 2):
        raise _too_many(len(named) + len(nameless), values.source)
    blocks = _cast(named, lasts, values.source)
    values.used -= {lasts[name] for name in named.keys() - parts if all(named[name] is not each for each in blocks)}
    has_side = any(name.lower() in SIDES or (name != "A" and 1 in block.entries.shape) for name, block in named.items())
    return nameless + blocks if has_side else blocks + nameless


def _is_call(node: Node, script: Script) -> bool:
    """Tell a definition by a call that builds no matrix, such as the results of size(A)."""
    if node.kind not in ("apply", "member") or not (head := node.parts[0].text) or not node.names() & script.matrices:
        return False
    is_built = script.operation(node) in BUILDERS.keys() - {"size"}
    return node.kind == "member" or not (head in script.defined or is_built)


def _cast(named: dict[str, Block], steps: dict[str, Step], source: Source) -> list[Block]:
    for a, b, whole in permutations(named.values()) if len(named) == 3 else ():
        if _is_augmented(whole, a, b):
            return [a, b]

    def rank(name: str) -> tuple[bool, bool, bool]:
        return name not in ("A", "a"), name.lower() in SIDES, 1 in named[name].entries.shape

    if len(names := sorted(named, key=rank)) < 2:
        return list(named.values())
    pairs = [(a, b) for a, b in permutations(names[: MOST_NAMED + 1], 2) if _fit(named[a], named[b])]
    if len(names) == 2 and names[1] == "x" and pairs:
        source.doubt(questions.X_AS_SIDE, *steps["x"].span)
    if len(names) == 2 and (len(pairs) < 2 or (names[0] in ("A", "a") and names[1].lower() in SIDES)):
        return [named[name] for name in (pairs[0] if len(pairs) == 1 and not rank(names[1])[1] else names)]
    if not pairs or len(names) > MOST_NAMED:
        raise _too_many(len(names), source)
    usual = ",".join(names) if len(names) == 2 else "A,b" if ("A", "b") in pairs else None
    chosen = source.doubt(questions.roles(pairs, len(names), usual), *steps[names[-1]].span)
    return [named[name] for name in chosen.split(",")]


def _is_augmented(whole: Block, a: Block, b: Block) -> bool:
    rows, columns = a.entries.shape
    if columns == 1 or whole.entries.shape != (rows, columns + 1) or whole.entries.has_parameters:
        return False
    left, right = np.hsplit(whole.entries.dense, [columns])
    return np.array_equal(left, a.entries.dense) and np.array_equal(right.ravel(), b.entries.dense.ravel())


def _fit(a: Block, b: Block) -> bool:
    """Tell whether b could be the right-hand side of A, where a vector is not taken for A beside a matrix."""
    rows, shape = a.entries.shape[0], b.entries.shape
    return (shape[0] == rows or shape == (1, rows)) and (1 in shape or 1 not in a.entries.shape)


def _too_many(count: int, source: Source) -> BadInput:
    remedy = "Give A and b, or add an equation such as A X + X B = C."
    return BadInput(f"There are {count} matrices and no equation. {remedy}", source.loc)
