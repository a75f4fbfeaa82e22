"""The equations that a passage states outside any call, and the problem that they make."""

from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.ambiguity import scripts as questions
from app.reading.source import Misread
from app.reading.text.script.blocks import is_same
from app.reading.text.script.definitions import END, Script
from app.reading.text.script.equations import is_formula, is_in_matrices, is_relation, statements_in, system_of
from app.reading.text.script.goals import Goal
from app.reading.text.script.steps import Step, callee, is_literal, members_of


def stated_equations(script: Script, goals: list[Goal], results: set[Step]) -> list[Step]:
    """Return those written as equations, and, if no call solves, the definitions that can only be equations."""
    if not script.survey.is_script:
        return [step for step in script.steps if step.kind == "equation"]
    is_solved = any(goal.pose for goal in goals)
    readers = (step for step in script.steps if step.kind != "command" and step.value.kind != "name")
    read = {each for step in readers for each in script.inputs_of(step)}
    found = []
    for step in script.steps:
        has_relation = any(map(is_relation, members_of(step.value)))
        if step.kind == "equation" or (step.kind == "expression" and has_relation):
            found += [] if _is_test(script, step, results) else [step]
        elif is_solved or step.kind != "definition" or step.error or step.statement.is_printed:
            continue
        elif has_relation and is_formula(script, step):
            found += [] if step in read else [step]
        elif _defines_nothing(script, step, read):
            script.forget(step)
            found.append(step)
    return found or ([] if goals else _computed_unknown(script))


def stated_problem(script: Script, steps: list[Step], asked: list[str]) -> System | MatrixEquation:
    """Equations that say the matrices again are one system with them, and name its unknowns."""
    script.needs += steps
    statements = [step.statement for step in steps]
    if not script.survey.is_script:
        return system_of(script, statements, asked)
    statements = [
        each for step in steps for each in statements_in(script, step.value if step.names else step.tree, END)
    ]
    groups = [[each] for each in statements if is_in_matrices(script, each.tree)]
    scalar = [each for each in statements if not is_in_matrices(script, each.tree)]

    def restated() -> System | MatrixEquation:
        first, *others = (system_of(script, group, asked) for group in groups + [scalar] * bool(scalar))
        if not all(is_same(first, other) for other in others):
            raise steps[0].tree.fault("differs from the other equations.")
        first.unknowns = others[-1].unknowns or first.unknowns
        return first

    may_restate = len(groups) + bool(scalar) > 1 and len(scalar) != 1
    return (may_restate and script.attempt(restated)) or system_of(script, statements, asked)


def _is_test(script: Script, step: Step, results: set[Step]) -> bool:
    """Tell A*x == b after the solve, and det(A) > 0."""
    is_compared = step.tree.kind == "relation" and bool(set(step.tree.text) - set("=⩵≔"))
    return (step in results or is_compared) and not script.free_names(step.tree, step.index)


def _defines_nothing(script: Script, step: Step, read: set[Step]) -> bool:
    """Tell X = A X + B and y = 2x."""
    if is_literal(step.value) or len(callee(step.value)) > 2 or not script.free_names(step.value, step.index):
        return False
    is_new_number = not step.is_matrix and not script.setter(step.names[0], step.index)
    if is_new_number and step in read and (script.survey.matrices or script.survey.symbols):
        return False
    try:
        script.value(step)
    except Misread as fault:
        return fault.code == "undefined"
    return False


def _computed_unknown(script: Script) -> list[Step]:
    """X = A B is the equation if there is no other. x = A*b leaves nothing to solve, so ask if A x = b was meant."""
    source, count, step = script.source, len(script.survey.matrices), script.setter("X") or script.setter("x")
    if not step or step.kind != "definition" or step.error or count < 3 or source.options.task == "value":
        return []
    nodes = list(step.value.walk())
    if not any(each.is_matrix for each in script.inputs_of(step)) or any(map(is_literal, nodes)):
        return []
    script.forget(step)
    may_be_slip = count == 3 and not any(node.kind == "sum" for node in nodes)
    if may_be_slip and source.doubt(questions.PRODUCT_FOR_SOLVE, *step.span) == "solve":
        return []
    return [step]
