"""Find what a passage asks, in its calls, its bare expressions and its words. Nothing large is worked out here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, cast

from app.options import OFFERED_TASKS, Task
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.lexicon.calls import MEASURING, SHOWING
from app.reading.source import Misread
from app.reading.text.evaluate import as_equation, as_solve, as_task, equate
from app.reading.text.passage import Ask, Statement
from app.reading.text.script.blocks import is_about_b
from app.reading.text.script.definitions import END, Script, reached
from app.reading.text.script.equations import are_equations, is_in_matrices
from app.reading.text.script.solves import of_call, of_pair
from app.reading.text.script.steps import Step, callee, is_literal, names_in
from app.reading.text.tree import Node

AS_SYSTEMS: dict[str, Task] = {"reduce": "rref", "null_space": "null_space"}
"""The calls that are answered as a system too."""


@dataclass(eq=False)
class Goal:
    """One thing that is asked. With `pose` it is a system. A task with no `subject` is about the text's one matrix."""

    what: Task | Literal["solve", "other", "condition"]
    start: int
    end: int
    subject: Node | None = None
    index: int = END
    """The line from which it sees the names."""
    step: Step | None = None
    pose: Callable[[], System | MatrixEquation] | None = None
    names: Sequence[str] = ()
    """Those that a condition is on."""


def called_goals(script: Script) -> list[Goal]:
    """Return what the statements ask. A check of an answer asks nothing, nor does an inverse that a solve takes."""
    goals: list[Goal] = []
    results: set[Step] = set()
    checked: set[Step] = set()
    for step in script.steps if script.survey.is_script else ():
        inputs = script.inputs_of(step)
        is_check = any(each in results for each in inputs) or "ans" in names_in(step.value)
        is_check &= all(each in results or each in checked or not each.is_matrix for each in inputs)
        found = list(_asked_by(script, step, is_check))
        if any(goal.what not in ("other", "value") for goal in found):
            reached(inputs, script.inputs_of, checked)
            results.add(step)
        elif is_check or any(each in results for each in inputs):
            results.add(step)
        goals += found
    if any(not goal.step or not goal.step.statement.control for goal in goals if goal.what != "other"):
        goals = [goal for goal in goals if goal.what == "solve" or not (goal.step and goal.step.statement.control)]
    takers = [goal.step for goal in goals if goal.step and goal.what == "solve"]
    takers += [step for step in script.steps if step.kind == "equation" and step.is_matrix]
    taken = reached((each for step in takers for each in script.inputs_of(step)), script.inputs_of)
    return [goal for goal in goals if goal.pose or goal.step not in taken]


def worded_goals(script: Script, called: list[Goal]) -> Iterator[Goal]:
    """Yield what the sentences ask, but for a task that only announces a call."""
    steps = {id(step.statement): step for step in script.steps}
    for ask in script.passage.asks:
        step = steps.get(id(ask.subject)) if isinstance(ask.subject, Statement) else None
        subject = _subject_of(step) if step else ask.subject if isinstance(ask.subject, Node) else None
        if ask.what == "value" and subject:
            yield from _asked_value(script, ask, subject, step)
        elif is_about_b(ask, script.source) or (
            not subject and any(ask.what == goal.what != "other" for goal in called)
        ):
            continue
        elif ask.what in OFFERED_TASKS:
            is_barred = subject and step and step.value.kind == "bars"
            subject = step.value.parts[0] if step and is_barred else subject
            yield Goal(cast(Task, ask.what), ask.start, ask.end, subject, step=step)
        elif ask.what in ("other", "condition"):
            yield Goal(cast(Literal["other", "condition"], ask.what), ask.start, ask.end, names=ask.unknowns)


def _subject_of(step: Step) -> Node | None:
    if step.kind == "definition" and step.target and step.is_matrix:
        return Node("name", step.names[0], (), step.target.start, step.target.end)
    return step.value if step.kind == "expression" else None


def _asked_value(script: Script, ask: Ask, subject: Node, step: Step | None) -> Iterator[Goal]:
    """Find x is a solve, and Find x + y is something more."""
    inputs = script.inputs(subject, END)
    if found := script.attempt(partial(_goal, script, subject, END)):
        found.step = step
        yield found
    elif subject.kind == "name" and not any(each.is_matrix and script.inputs_of(each) for each in inputs):
        if subject.text not in script.versions and len(inputs) > 1:
            yield Goal("value", ask.start, ask.end, subject)
    elif (step and step.is_matrix) or any(each.is_matrix for each in inputs) or any(map(is_literal, subject.walk())):
        yield Goal("value", ask.start, ask.end, subject, step=step)
    else:
        yield Goal("other", ask.start, ask.end)


def _asked_by(script: Script, step: Step, is_check: bool) -> Iterator[Goal]:
    if step.kind in ("equation", "entry", "change") or step.statement.is_printed:
        return
    is_bare = step.kind == "expression"
    index = (
        END
        if step.statement.control or (is_bare and not script.dialect.is_code and _looks_ahead(script, step))
        else step.index
    )
    found = list(_goals_in(script, step.value, index, step.kind == "command"))
    if not found and not is_check and step.kind != "command" and (what := _other_question(script, step)):
        found = [Goal(what, step.tree.start, step.tree.end, step.value, index)]
    for goal in found:
        goal.step = step
        yield goal


def _looks_ahead(script: Script, step: Step) -> bool:
    return len(script.inputs(step.value, step.index)) < len(script.inputs(step.value, END))


def _other_question(script: Script, step: Step) -> Literal["value", "other"] | None:
    """Tell what is asked by a statement that neither solves nor names a task."""
    value, name = step.value, callee(step.value)
    if step.kind == "expression" and value.kind == "name":
        shown = script.setter(value.text, step.index)
        is_last = all(
            each.kind == "command" or each.statement.is_printed for each in script.steps[step.index + 1 :][:20]
        )
        is_result = (
            shown
            and is_last
            and not is_literal(shown.value)
            and sum(each.is_matrix for each in script.inputs_of(shown)) > 1
        )
        if is_result or (not shown and len(script.inputs(value, END)) > 1 and step.is_matrix):
            return "value"
        return None
    if not step.is_matrix or (name in (*script.dialect.no_effect, *SHOWING) and name not in MEASURING):
        return None
    has_input = any(each.is_matrix for each in script.inputs(value, END))
    if (len(name) > 2 or step.error) and (has_input or name in MEASURING) and not script.dialect.operation(name):
        if step.error or script.attempt(lambda: script.evaluator(step.index, []).value(value)) is None:
            return "other"
    is_calculation = has_input or (value.kind in ("sum", "product", "power") and not are_side_by_side(value))
    return (
        "value"
        if step.kind == "expression" and is_calculation and not (value.kind == "matrix" or value.kind == "list")
        else None
    )


def are_side_by_side(node: Node) -> bool:
    """Tell matrices that only follow one another, where the last may be b."""
    if node.kind != "product" or node.text[1:].strip() or not all(map(is_literal, node.parts)):
        return False
    rows = node.parts[-1].parts
    is_flat = node.parts[-1].kind == "list" and not any(map(is_literal, rows))
    return is_flat or len(rows) == 1 or all(len(row.parts) == 1 for row in rows) or len(node.parts[0].parts) == 1


def _goals_in(script: Script, node: Node, index: int, is_shown: bool = False) -> Iterator[Goal]:
    """Look through what only shows a result, or takes it out of a tuple: print(...), double(...), lstsq(...)[0]."""
    name = callee(node)
    try:
        goal = _goal(script, node, index)
    except Misread:
        goal = None
    if goal:
        yield goal
    elif is_shown or (
        (name in (*script.dialect.no_effect, *SHOWING) or script.dialect.operation(name) == "array") and name
    ):
        for part in node.parts:
            if not is_literal(part) or (is_shown and node.kind != "apply"):
                yield from _goals_in(script, part, index, is_shown and part.kind in ("group", "list", "keyword"))
    elif node.kind in ("group", "member") or (node.kind == "apply" and node.parts[0].kind == "apply"):
        yield from _goals_in(script, node.parts[0], index)


def _goal(script: Script, node: Node, index: int) -> Goal | None:
    if node.kind not in ("apply", "product", "power", "bars", "member", "postfix"):
        return None
    evaluator, goal = script.evaluator(index, []), Goal("solve", node.start, node.end, index=index)
    call = evaluator.call(node) if node.kind == "apply" else None
    operation = str(call.operation) if call else ""
    if (
        call
        and call.name == "solve"
        and len(call.arguments) == 1
        and not call.keywords
        and _is_known_matrix(script, call.arguments[0], index)
    ):
        goal.what, goal.subject = "inverse", call.arguments[0]
    elif call and operation in ("solve", "iterate", *AS_SYSTEMS):
        goal.pose = partial(of_call, script, node, call, index)
        if operation in AS_SYSTEMS:
            goal.what, goal.subject = AS_SYSTEMS[operation], call.arguments[0] if len(call.arguments) == 1 else None
    elif call and operation in OFFERED_TASKS and len(call.arguments) == 1:
        goal.what, goal.subject = cast(Task, operation), call.arguments[0]
    elif as_solve(evaluator, node):
        goal.pose = partial(_of_operators, script, node, index)
    elif equation := as_equation(evaluator, node):
        goal.pose = lambda: equate(script.evaluator(index), [equation])
    elif (task := as_task(evaluator, node)) and _is_known_matrix(script, task[1], index):
        goal.what, goal.subject = task
    else:
        return None
    return goal


def _of_operators(script: Script, node: Node, index: int) -> System:
    pair = as_solve(script.evaluator(index), node)
    assert pair is not None
    return of_pair(script, *pair, index)


def _is_known_matrix(script: Script, node: Node, index: int) -> bool:
    return is_in_matrices(script, node, index) and not are_equations(script, node, index)
