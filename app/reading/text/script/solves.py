"""The systems that calls and operators ask for: A\\b, solve(A, b), solve(equations, unknowns), rref(M), lyap(A, Q)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.blocks import augmented, paired
from app.reading.source import Source
from app.reading.text.evaluate.affine import Affine
from app.reading.text.evaluate.context import Call
from app.reading.text.names.equations import system_from
from app.reading.text.parser import parse_text
from app.reading.text.prose.passage import Passage
from app.reading.text.script.equations import problem_of
from app.reading.text.script.script import Script
from app.reading.text.script.values import Values
from app.reading.text.tree import Node, rewritten
from app.reading.values import scalars

TEMPLATES = {
    "lyapunov_to_zero": ("A X + X A^H + B = 0", "A X + X B + C = 0"),
    "lyapunov": ("A X + X A^H = B", ""),
    "discrete_lyapunov": ("A X A^H - X + B = 0", "A X B - X + C = 0"),
    "sylvester": ("", "A X + X B = C"),
}
"""The equation that a call solves, with two arguments and with three."""
SOLVERS = ("solve", "iterate", *TEMPLATES)
DEEPEST = 20


def given_equation(source: Source, matrices: Mapping[str, Entries]) -> MatrixEquation:
    """Read a source that is one equation, in matrices that come from outside it."""
    script = Script(Passage(source, has_matrices=True), tuple(matrices))
    values = Values(script, {name: Affine.matrix(entries, name) for name, entries in matrices.items()})
    with source.placing(), scalars.precisely():
        scalars.require_short(0, len(source.text.strip()), source.limits)
        if (tree := script.notation(parse_text(source))).kind != "relation":
            raise tree.fault("is not one equation. Write one equals sign between two sides, as in A X + X B = C.")
        equation = problem_of([tree], values, 0, is_whole=True)
    assert isinstance(equation, MatrixEquation)
    is_plain = source.questions.settled("prime_in_equation") != "conjugate" and not source.letters.given
    is_kept = is_plain and set(equation.matrices) <= set(matrices)
    return replace(equation, text=" ".join(source.text.replace("==", "=").split()) if is_kept else equation.text)


def members(node: Node, values: Values, at: int, depth: int = 0) -> Iterator[Node]:
    """Yield the members of a list, looking into inner lists and into the names of formulas."""
    script = values.script
    if depth > DEEPEST:
        raise node.fault("is defined by itself, or through too many lists. Write the equations out.")

    def formula(name: Node) -> Node | None:
        step, tree = script.behind(name, at)
        if step and tree.kind == "fault":
            raise tree.value
        if not (step and script.free_names(tree, True)):
            return None
        values.used.add(step)
        return tree if tree.kind == "matrix" else tree.over("group", "(", *members(tree, values, step.index, depth + 1))

    whole = formula(node) or node
    if whole.kind == "matrix" or (whole.kind == "group" and (whole is not node or whole.text != "(")):
        for each in whole.cells if whole.kind == "matrix" else whole.parts:
            yield from members(each, values, at, depth + 1)
    else:
        yield rewritten(node, formula)


def of_equations(equations: list[Node], values: Values, at: int, asked: list[str]) -> System | MatrixEquation:
    script = values.script
    if any(map(script.has_matrix, equations)):
        return problem_of(equations, values, at)
    known = {name for name in script.defined - set(asked) if script.setter(name, at)}
    givens = (step.node for step in script.steps if step.statement.is_given and step.node.kind == "relation")
    evaluator = replace(values.evaluator(at), is_code=script.dialect.is_code or script.has_solver)
    return system_from(equations, evaluator, known, asked, [node.parts[0].text for node in givens])


def of_template(text: str, arguments: Sequence[Node], values: Values, at: int) -> MatrixEquation:
    matrices = {name: values.block(each, at).entries for name, each in zip("ABC", arguments, strict=False)}
    return given_equation(values.source.trial(text), matrices)


def of_quotient(node: Node, values: Values, at: int) -> MatrixEquation:
    """MATLAB's A / B solves X B = A."""
    if len({values.block(each, at).entries.shape[1] for each in node.parts}) > 1:
        raise node.fault("divides by a matrix with another number of columns. To solve A x = b, write A\\b.")
    return of_template("X B = A", node.parts, values, at)


def of_call(node: Node, values: Values, at: int) -> System | MatrixEquation:
    script, operation = values.script, values.script.operation(node)
    call = Call.of(node, script.dialect, script.defined.__contains__)
    if operation in TEMPLATES:
        text = TEMPLATES[operation][len(call.taking(2, 3)) - 2] or call.taking(0)
        return of_template(str(text), call.arguments, values, at)
    if call.keywords.keys() == {"a", "b"} and script.has_matrix(call.keywords["a"]):
        return of_pair(call.keywords["a"], call.keywords["b"], values, at)
    arguments = [each for each in node.parts[1:] if not any(each is option for option in call.options.values())]
    first, *rest = arguments or call.taking(1)
    if _are_equations(first, values, at):
        count = len(arguments)
        while count > 1 and _unknowns(arguments[count - 1 : count], values, at):
            count -= 1
        equations = [member for each in arguments[:count] for member in members(each, values, at)]
        return of_equations(equations, values, at, _unknowns(arguments[count:], values, at))
    if operation == "iterate" and rest:
        return of_pair(first, rest[0], values, at)  # Its other arguments only steer the iteration.
    call.require_understood()
    is_pair = first.text == "(," and len(first.cells) == 2 and "_solve" not in node.parts[0].text
    if is_pair and (not rest or _unknowns(rest, values, at)):
        first, rest = first.cells[0], [first.cells[1], *rest]
    if rest and (len(names := _unknowns(rest, values, at)) < 2 and not (names and rest[0].kind != "name")):
        system, rest = of_pair(first, rest[0], values, at), rest[1:]
    else:
        system = augmented(values.block(first, at), script.source.loc, script.source.questions)
    if rest and len(names := _unknowns(rest, values, at)) != system.a.shape[1]:
        raise rest[0].fault("is not understood here. Give only A and b, or one unknown for each column too.")
    return replace(system, unknowns=names) if rest else system


def of_pair(a: Node, b: Node, values: Values, at: int) -> System:
    """A factorization stands for its matrix."""
    script, first = values.script, (a.cells or [a])[0] if a.text == "(," else a
    step, factors = script.behind(first, at)
    if script.operation(factors := factors if step else a) == "factors" or script.operation(a) == "qr":
        values.used.update([step] if step else [])
        a = factors.parts[1]
    return paired(values.block(a, at), values.block(b, at), values.source.loc, values.source.questions)


def _are_equations(argument: Node, values: Values, at: int) -> bool:
    """Tell the first argument of solve(equations, ...) from that of solve(A, b)."""
    used = set(values.used)
    listed = list(members(argument, values, at))
    values.used &= used
    if any(each.kind == "relation" for each in listed):
        return True
    if ";" in argument.text or (argument.kind == "matrix" and any(each.kind == "matrix" for each in argument.cells)):
        return False
    are_formulas = all(each.kind in ("sum", "product", "group") and values.script.free_names(each) for each in listed)
    return are_formulas and not any(map(values.script.has_matrix, listed))


def _unknowns(arguments: list[Node], values: Values, at: int) -> list[str]:
    """Return the names that the arguments list, unless they hold anything else."""
    listed = [member for each in arguments for member in members(each, values, at)]
    are_names = all(each.kind == "name" and not values.script.setter(each.text, at) for each in listed)
    return [each.text for each in listed] if are_names else []
