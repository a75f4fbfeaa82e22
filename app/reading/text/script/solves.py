"""Take apart the calls that solve: solve(A, b), solve(equations, unknowns), gmres(A, b, ...), rref(M) and null(M)."""

from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.blocks import augmented, paired
from app.reading.text.evaluate import Call
from app.reading.text.script.blocks import zero_side
from app.reading.text.script.definitions import Script
from app.reading.text.script.equations import are_equations, statements_in, system_of, unknowns_in
from app.reading.text.tree import Node

STEERING = ("dict", "solution_dict", "tol", "rtol", "atol", "maxiter", "x0")
"""Keywords that do not change what is solved."""


def of_pair(script: Script, a: Node, b: Node, index: int) -> System:
    evaluator = script.evaluator(index)
    return paired(evaluator.block(a), evaluator.block(b), script.source.loc)


def of_call(script: Script, node: Node, call: Call, index: int) -> System | MatrixEquation:
    arguments, keywords = list(call.arguments), dict(call.keywords)
    arguments += [keywords.pop(name) for name in ("a", "b") if name in keywords and script.survey.matrices]
    if arguments and call.operation == "iterate" and not are_equations(script, arguments[0], index):
        arguments, keywords = arguments[:2], {}  # The others only steer the iteration.
    if not arguments or are_equations(script, arguments[0], index):
        spelled = [_as_equation(each) for each in node.parts[1:] if each.kind == "keyword" and each.text in keywords]
        return _of_equations(script, node, spelled + arguments, index)
    for keyword in keywords.keys() - STEERING:
        raise node.fault(f"has the argument {keyword[:40]}, which is not understood. Remove it.")
    first, *rest = arguments
    if first.kind == "list" and first.text == "(" and not _is_side(script, rest, index):
        first, *rest = (*first.parts, *rest)  # SymPy's linsolve((A, b), x, y).
    source, matrix = script.source, script.evaluator(index).block(first)
    if call.operation == "null_space" and not rest:
        return paired(matrix, zero_side(matrix), source.loc)
    if (
        call.operation != "null_space"
        and rest
        and _is_side(script, rest[:1], index)
        and not (len(rest) > 1 and unknowns_in(script, rest, index))
    ):
        system = paired(matrix, script.evaluator(index).block(rest.pop(0)), source.loc)
    else:
        system = augmented(matrix, source.loc, source.questions)
    if rest:
        system.unknowns = unknowns_in(script, rest, index)
        if len(system.unknowns) != system.a.shape[1]:
            raise rest[0].fault("is not understood here. Give only A and b, or one unknown for each column too.")
    return system


def _is_side(script: Script, arguments: list[Node], index: int) -> bool:
    """One bare name after a matrix is its right-hand side, even if it has no value."""
    if len(arguments) != 1:
        return False
    names = unknowns_in(script, arguments, index)
    return not names or (len(names) == 1 and arguments[0].kind == "name")


def _as_equation(keyword: Node) -> Node:
    """In solve(y = 2x, x + y = 3), the first argument has the form of a keyword."""
    name = Node("name", keyword.text, (), keyword.start, keyword.start + len(keyword.text))
    return keyword._replace(kind="relation", text="=", parts=(name, *keyword.parts))


def _of_equations(script: Script, node: Node, arguments: list[Node], index: int) -> System | MatrixEquation:
    count = len(arguments)
    while count > 1 and unknowns_in(script, arguments[count - 1 : count], index):
        count -= 1
    statements = [each for argument in arguments[:count] for each in statements_in(script, argument, index)]
    if not statements:
        raise node.fault("holds no equation. Write them in, as in 2x + y = 3.")
    return system_of(script, statements, unknowns_in(script, arguments[count:], index), index)
