"""Gather the equations that a script writes, names or lists, and make a system of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import is_

from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.blocks import paired
from app.reading.source import Misread
from app.reading.text.evaluate import Affine, Evaluator, equate, has_matrix, written_system
from app.reading.text.names import named
from app.reading.text.passage import Statement
from app.reading.text.script.definitions import END, TWICE, Script, View
from app.reading.text.script.steps import Step, callee, members_of, names_in
from app.reading.text.tree import Node

DEEPEST = 20
"""Of formulas that are written in other formulas."""


@dataclass
class _Settled(View):
    """The names of a script, under the constants and the parameters of its equations."""

    values: dict[str, Affine] = field(default_factory=dict)

    def defines(self, name: str, at: Node) -> bool:
        return name in self.values or super().defines(name, at)

    def value(self, name: str, at: Node) -> Affine:
        return self.values[name] if name in self.values else super().value(name, at)


def is_relation(node: Node) -> bool:
    return node.kind == "relation" or callee(node) == "Eq"


def is_formula(script: Script, step: Step) -> bool:
    """Tell a definition that has no value, since it names equations, unknowns, or an expression in them."""
    if step.kind != "definition" or step.error:
        return False
    members = members_of(step.value)
    if any(map(is_relation, members)):
        return True
    if members == [step.value]:
        inputs = (each for each in script.inputs_of(step) if script.free_names(each.value, each.index))
        return not step.is_matrix and bool(script.free_names(step.value, step.index) or any(inputs))
    return False


def listed(script: Script, node: Node, index: int, depth: int = 0) -> Iterator[Node]:
    """Yield the members of a list, looking into inner lists and into the names of formulas."""
    for member in members_of(node):
        script.source.limits.expect_work(10 * 2**depth)
        if depth > DEEPEST:
            raise member.fault("is defined through too many lists. Write the equations out.")
        step = script.setter(member.text, index) if member.kind == "name" else None
        if step and (is_formula(script, step) or _lists_formulas(script, step)):
            script.needs.append(step)
            yield from listed(script, step.value, step.index, depth + 1)
        else:
            yield _written_out(script, member, index, depth)


def _lists_formulas(script: Script, step: Step) -> bool:
    members = members_of(step.value) if step.kind == "definition" and not step.error else []
    inputs = script.inputs_of(step) if members else []
    has_formula = any(is_formula(script, each) for each in inputs)
    return members != [step.value] and (
        has_formula or (bool(members) and all(script.free_names(each, step.index) for each in members))
    )


def _written_out(script: Script, node: Node, index: int, depth: int = 0) -> Node:
    """Return a tree with the formula in place of each name of one, and a relation in place of Eq(left, right)."""
    if callee(node) == "Eq" and len(node.parts) in (2, 3):
        zero = Node("number", "0", (), node.end, node.end)
        node = node._replace(kind="relation", text="=", parts=(*node.parts[1:], zero)[:2])
    if node.kind != "name":
        parts = tuple(_written_out(script, part, index, depth) for part in node.parts)
        return node if all(map(is_, parts, node.parts)) else node._replace(parts=parts)
    step = script.setter(node.text, index)
    if not step or not is_formula(script, step):
        if step and step is not script.setter(node.text) and depth and not step.is_matrix:
            raise node.fault(TWICE)
        return node
    script.source.limits.expect_work(10 * 2**depth)
    if depth > DEEPEST:
        raise node.fault("is defined through too many formulas. Write the equations out.")
    script.needs.append(step)
    return Node("group", "(", (_written_out(script, step.value, step.index, depth + 1),), node.start, node.end)


def are_equations(script: Script, node: Node, index: int) -> bool:
    """Tell the first argument of solve(equations, ...) from that of solve(A, b)."""
    if not names_in(node) and not any(each.kind == "terms" for each in node.walk()):
        return False
    members = list(listed(script, node, index))
    if any(map(is_relation, members)):
        return True
    is_nested = any(part.kind in ("list", "matrix") for part in node.parts) or (
        node.kind == "matrix" and len(node.parts) > 1 and len(node.parts[0].parts) > 1
    )
    return not is_nested and all(
        each.kind in ("sum", "product", "terms")
        and script.free_names(each, index)
        and not is_in_matrices(script, each, index)
        for each in members
    )


def unknowns_in(script: Script, nodes: Sequence[Node], index: int) -> list[str]:
    """Return the names that some arguments list, unless they hold anything else."""
    names = []
    for member in (member for node in nodes for member in listed(script, node, index)):
        is_indexed = member.kind == "apply" and [part.kind for part in member.parts] == ["name", "number"]
        name = "".join(part.text for part in member.parts) if is_indexed else member.text
        step = script.setter(member.parts[0].text if is_indexed else name, index)
        if not (is_indexed or member.kind == "name") or (step and step.is_matrix) or len(callee(member)) > 2:
            return []
        names.append(name)
    return names


def is_in_matrices(script: Script, node: Node, index: int = END) -> bool:
    if not script.survey.is_script:
        return False
    return has_matrix(script.survey.plain, node) or any(step.is_matrix for step in script.inputs(node, index))


def statements_in(script: Script, node: Node, index: int) -> list[Statement]:
    """Return the equations that a tree is or lists. One that stands as it was typed has its tokens."""
    return [script.statement_of(member) for member in listed(script, node, index)]


def system_of(
    script: Script, statements: list[Statement], asked: Sequence[str], index: int = END
) -> System | MatrixEquation:
    """An expression with no equals sign is equal to zero. `asked` are the unknowns that a call or a sentence names."""
    if not any(is_in_matrices(script, statement.tree, index) for statement in statements):
        return _written(script, statements, asked, index)
    trees = [statement.tree for statement in statements]
    if len(trees) == 1 and (system := _plain(script, trees[0], index)):
        return system
    return equate(script.evaluator(index), trees, asked)


def with_names(script: Script, system: System) -> System:
    """Name the unknowns after a vector such as x = [u; v]."""
    for steps in script.versions.values() if not system.unknowns else ():
        members = members_of(steps[-1].value) if steps and steps[-1].kind == "definition" else []
        are_free = all(each.kind == "name" and script.free_names(each) for each in members)
        if len(members) == system.a.shape[1] > 1 and are_free and steps[-1] not in script.needs:
            script.needs.append(steps[-1])
            system.unknowns = [each.text for each in members]
    return system


def _plain(script: Script, tree: Node, index: int) -> System | None:
    """Read A x = b, in which b may be a row; and Z I = V, in which I is the unknown."""
    left, right = tree.parts if tree.kind == "relation" and tree.text in ("=", "⩵") else (tree, tree)
    is_product = left.kind == "product" and left.text[1:] in "*@ " and all(each.kind == "name" for each in left.parts)
    names = [each.text for each in left.parts] if is_product else list(left.text) if left.kind == "name" else []
    if len(names) != 2 or right.kind != "name" or not (names[1] == "I" or (len(names[1]) == 1 and names[1].islower())):
        return None
    a, x, b = (script.setter(name, index) for name in (*names, right.text))
    if not (a and b and a.is_matrix and b.is_matrix) or script.setter(left.text, index):
        return None
    values = [script.value(step) for step in (a, b, x) if step]
    if any(value.is_number or not value.is_constant for value in values[:2]) or (x and not values[2].names):
        return None
    script.needs += [a, b]
    return with_names(script, paired(script.block(a), script.block(b), script.source.loc))


def _written(script: Script, statements: list[Statement], asked: Sequence[str], index: int) -> System:
    source = script.source
    known = {
        name
        for name in script.versions.keys() - set(asked)
        if (step := script.setter(name, index)) and not step.is_matrix and not is_formula(script, step)
    }
    known |= set(script.dialect.imaginary)
    equations = named(list(map(_equated, statements)), known, asked, source, script.dialect)
    scope = _Settled(script, index, script.needs)
    scope.values |= {name: Affine.number(source.letters.value(name)) for name in equations.parameters}
    evaluator = Evaluator(source, script.dialect, scope)
    try:
        for name, node in equations.constants.items():
            scope.values[name] = evaluator.value(node)
        return written_system(evaluator, equations.relations, equations.unknowns)
    except Misread as fault:
        fault.choices = fault.choices or (equations.offers if fault.code == "nonlinear" else ())
        raise


def _equated(statement: Statement) -> Statement:
    tree = statement.tree
    if statement.tokens or tree.kind == "fault":
        return statement
    if tree.kind == "relation":
        return Statement([], tree._replace(text=tree.text.replace("⩵", "=")))
    return Statement([], Node("relation", "=", (tree, Node("number", "0", (), tree.end, tree.end)), *tree[3:5]))
