"""Find what a script asks for, in calls, in formulas and in words. Nothing is worked out until a goal is posed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

from app.options import OFFERED_TASKS, Task
from app.problem import Problem
from app.problem.task import MatrixProblem
from app.reading.ambiguity import scripts as questions
from app.reading.ambiguity.values import STAR_AFTER_INVERSE
from app.reading.blocks import augmented, paired
from app.reading.tasks import posed
from app.reading.text.dialects import LATEX
from app.reading.text.evaluate.brackets import is_literal
from app.reading.text.evaluate.evaluator import is_starred
from app.reading.text.prose.asks import Ask
from app.reading.text.script import solves
from app.reading.text.script.roles import ROLES, by_roles, is_nameless, zero_side
from app.reading.text.script.shown import origin_of
from app.reading.text.script.steps import Step
from app.reading.text.script.values import Values
from app.reading.text.tree import Node, joined

ARITHMETIC = ("sum", "product", "power", "postfix", "bars", "group")
WRAPPERS = ("show", "array", "copy", "flatten", "reshape_by_rows")
ANSWERING = {"solve", "rref", "qr", "eigenvalues", "null_space"}
"""A formula in the result of one of these only checks it."""


@dataclass(eq=False)
class Goal:
    what: str
    """A task, `solve`, `equations`, or `other`, which cannot be posed."""
    start: int
    end: int
    pose: Callable[[], Problem] | None = None
    steps: tuple[Step, ...] = ()
    """Those that state it."""


class Goals:
    def __init__(self, values: Values) -> None:
        self.values, self.script, self.source = values, values.script, values.source
        self.found: list[Goal] = []
        self.tasks: dict[Task, Ask] = {}
        """Those that words ask, of no matrix in particular."""
        self._subjects: set[Step] = set()
        steps = self.script.of_kind("definition", "bare")
        firsts = {id(step.statement): step for step in reversed(steps)}
        for ask in self.script.passage.asked(*OFFERED_TASKS, "request"):
            if not ask.is_means:
                self._of_ask(ask, firsts.get(id(ask.leads_into)))
        formulas = self._of_steps([step for step in steps if step not in self._subjects])
        if not (self.found or self.tasks or self.script.of_kind("equation")):
            self.found += formulas
        self.found.sort(key=lambda goal: goal.start)

    def _of_steps(self, steps: list[Step]) -> list[Goal]:
        """Find the goals of calls and bare formulas, and return that of a last definition which nothing uses."""
        script, formulas, answers = self.script, [], {"ans"}
        users = (step for step in script.steps if step.kind != "bare" or self._solved(step.node, step.index))
        read = {script.setter(name, step.index) for step in users for name in step.reads}
        last = next((step for step in reversed(script.steps) if step.sets), None)
        solved: dict[str, list[Goal]] = {}
        replaced: set[Goal] = set()
        for step in steps:
            name, is_definition = step.sets[0] if len(step.sets) == 1 else "", step.kind == "definition"
            goals = [replace(goal, steps=(step,)) for goal in self._of_formula(step.node, step.index, name)]
            is_check = any(each in script.defined or each == "ans" for each in step.reads & answers - {*step.sets})
            if is_check or any(goal.what in ANSWERING for goal in goals):
                answers.update(step.sets)
            if is_check:
                is_solve = is_definition and any(goal.what == "solve" for goal in goals)
                if not (is_solve and (earlier := self._feeding(step, solved) - replaced)):
                    continue
                replaced |= earlier
            for goal in goals:
                if goal.what == "value" and is_definition:
                    if step is last and step not in read and step.sets[0] not in ROLES and not self.source.options.task:
                        formulas = [self._computed(step, goal)]
                elif not (is_definition and step in read and self._is_inside_goal(step, goal)):
                    self.found.append(goal)
                    for each in step.sets if goal.what == "solve" else ():
                        solved.setdefault(each, []).append(goal)
        self.found = [goal for goal in self.found if goal not in replaced]
        return formulas

    def _feeding(self, step: Step, solved: dict[str, list[Goal]]) -> set[Goal]:
        """In y = L\\b; x = U\\y, the first solve is only a step to the second. Return such first solves."""
        names = (self._solved(step.node, step.index) or (step.node, step.node))[1].names()
        is_known = all(self.script.setter(name, step.index) for name in names)
        return {goal for name in names if is_known for goal in solved.pop(name, ())}

    def _is_inside_goal(self, step: Step, goal: Goal) -> bool:
        """Tell an inverse or a determinant that is only a step to a solve."""
        later = (each for each in self.script.readers[step.sets[0]] if each.index > step.index)
        return goal.what in ("inverse", "determinant") and any(
            each.kind == "equation" or self._solved(each.node, each.index) or "/" in each.node.text for each in later
        )

    def _computed(self, step: Step, goal: Goal) -> Goal:
        """X = A B is an equation. x = A*b leaves nothing to solve, so ask whether A x = b was meant."""
        if step.sets[0] not in ("x", "X") or len(step.reads & self.script.matrices) < 2:
            return goal

        def pose() -> Problem:
            self.script.defined.discard(name := step.sets[0])
            del self.script.setters[name]
            is_slip = step.node.kind == "product" and len(step.node.parts) == 2
            if is_slip and self.source.doubt(questions.PRODUCT, *step.span) == "solve":
                return by_roles(self.values, (), True)
            equation = joined("relation", "=", [step.target or step.node, step.node])
            return solves.of_equations([equation], self.values, step.index, [])

        return replace(goal, what="solve", pose=pose)

    def _mentioned(self, ask: Ask) -> list[Node]:
        """Return the first group of formulas in known matrices that an ask mentions."""
        script = self.script
        for group in ask.mentions[: 1 if ask.what == "request" else None]:
            trees = (script.notation(script.passage.tree(line)) for line in group)
            if known := [tree for tree in trees if tree.names() & script.matrices and not script.free_names(tree)]:
                return known
        return []

    def _of_ask(self, ask: Ask, led: Step | None) -> None:
        """`led` is the step that its words lead into."""
        script, end, subjects = self.script, self.script.end, self._mentioned(ask)

        def own(tree: Node) -> list[Goal]:
            return [goal for goal in self._of_formula(tree, end) if goal.what == ask.what]

        if ask.what == "request":
            for tree in subjects:
                step, node = script.behind(tree, end)
                if step and node.kind in ARITHMETIC and not is_literal(node):
                    self.found += self._of_formula(node, step.index, "".join(step.sets))
                else:
                    self.found += self._of_formula(tree, end)
            return
        if led and not (subjects or (len(script.matrices) == 1 and is_literal(led.node)) or own(led.node)):
            if led.kind == "bare" and (script.matrices or not is_nameless(led, script)):
                self._subjects.add(led)
                pose = partial(self._task, ask.what, led.node, end)
                self.found.append(Goal(ask.what, ask.start, ask.end, pose, (led,)))
                return
            subjects = [led.node.leaf("name", name) for name in led.sets[:1] if name in script.matrices]
        for tree in subjects:
            self.found += own(tree) or [Goal(ask.what, tree.start, tree.end, partial(self._task, ask.what, tree, end))]
        if not subjects:
            self.tasks.setdefault(cast(Task, ask.what), ask)

    def _of_formula(self, node: Node, at: int, name: str = "") -> Iterator[Goal]:
        """`name` is what the formula defines."""
        script, operation, span = self.script, self.script.operation(node), (node.start, node.end)
        inner = node.parts[0] if node.kind in ("apply", "member", "group") else node
        is_chained = inner is not node and inner.kind == "apply"
        if pair := self._solved(node, at):
            yield Goal("solve", *span, partial(self._solve, node, *pair, at))
        elif self._is_quotient(node):
            yield Goal("solve", *span, partial(solves.of_quotient, node, self.values, at))
        elif operation in solves.SOLVERS:
            yield Goal("solve", *span, partial(solves.of_call, node, self.values, at))
        elif operation in OFFERED_TASKS and node.parts[1:]:
            yield Goal(operation, *span, partial(self._called, operation, node, at))
        elif matrix := self._inverted(node):
            yield Goal("inverse", *span, partial(self._task, "inverse", matrix, at))
        elif node.kind == "bars" and script.has_matrix(node):
            if not (name and script.passage.asked(*OFFERED_TASKS.keys() - {"determinant"})):
                yield Goal("determinant", *span, partial(self._task, "determinant", node.parts[0], at))
        elif operation in WRAPPERS or is_chained or (node.kind == "group" and node.text == "("):
            shows_value = node.kind == "group" or (operation == "show" and not name)
            for part in node.parts[1:] if operation else [inner]:
                yield from (each for each in self._of_formula(part, at, name) if shows_value or each.what != "value")
        elif not script.has_matrix(node) or is_literal(node):
            return
        elif operation == "other" or (not operation and name not in ("", *ROLES) and self._is_own_call(node)):
            yield Goal("other", *span)
        elif node.kind in ARITHMETIC or operation in ("trace", "kronecker"):
            yield Goal("value", *span, partial(self.value, node, at, name))

    def _is_own_call(self, node: Node) -> bool:
        """Tell an unknown function of several matrices, where nothing else solves."""
        is_unknown = node.kind == "apply" and node.parts[0].text not in self.script.defined
        return is_unknown and not self.script.has_solver and len(node.names() & self.script.matrices) > 1

    def _is_quotient(self, node: Node) -> bool:
        """Tell MATLAB's A / B."""
        if node.text != "*/" or self.script.dialect.star != "matrix" or self.script.dialect is LATEX:
            return False
        return all(map(self.script.has_matrix, node.parts)) and node.parts[1].kind in ("name", "matrix")

    def _inverted(self, node: Node) -> Node | None:
        """Return the A of A^-1."""
        dialect = self.script.dialect
        if node.kind != "power" or node.text == ".^" or (dialect.star == "entries" and is_starred(node, dialect)):
            return None
        base, exponent = node.parts[0], node.parts[1].bare
        is_minus_one = exponent.kind == "sum" and exponent.text == "-" and exponent.parts[0].text == "1"
        return base if is_minus_one and self.script.has_matrix(base) else None

    def _solved(self, node: Node, at: int) -> tuple[Node, Node] | None:
        """Return A and b of A\\b, or of an inverse times a known matrix."""
        if node.kind != "product":
            return None
        script, (first, *rest) = self.script, node.parts
        if node.text[-1] == "\\" and node.text.count("\\") == 1:
            return first if len(rest) == 1 else joined("product", node.text[:-1], node.parts[:-1]), rest[-1]
        step, inverse = script.behind(first, at)
        if not (matrix := self._inverted(inverse.bare)) or set(node.text) - set("*@ "):
            return None
        is_stale = step and any(script.setter(name, at) is not script.setter(name, step.index) for name in step.reads)
        if is_stale or not script.has_matrix(rest[-1]):
            return None
        if len(rest) > 1:
            return (matrix, joined("product", "*" + node.text[2:], rest)) if rest[-1].text.islower() else None
        is_check = matrix.kind == "name" and rest[0].text == matrix.text
        return None if is_check else (matrix, rest[0])

    def _solve(self, node: Node, a: Node, b: Node, at: int) -> Problem:
        if "\\" not in node.text:
            if node.text[:2] == "**" and self.script.dialect.star == "entries":
                self.source.doubt(STAR_AFTER_INVERSE, node.start, node.end)
            if step := self.script.setter(node.parts[0].text, at):
                self.values.used.add(step)
        return solves.of_pair(a, b, self.values, at)

    def _called(self, task: str, node: Node, at: int) -> Problem:
        """By themselves, rref(M) and null(A) are systems too."""
        matrix, *rest = node.parts[1:]
        block, loc = self.values.block(matrix, at), self.source.loc
        is_pair = rest and self.script.has_matrix(rest[0])
        if is_pair and task == "rref":
            return replace(paired(block, self.values.block(rest[0], at), loc), tasks=("rref",))
        if is_pair and task == "eigenvalues":
            raise node.fault("asks for the eigenvalues of a pair of matrices. Only those of one matrix can be found.")
        is_alone = len({goal.what for goal in self.found} - {"solve", "other"}) == 1 and not self.tasks
        is_alone &= not self.source.options.task and any(goal.steps and goal.start == node.start for goal in self.found)
        if is_alone and task == "null_space":
            return replace(paired(block, zero_side(block), loc), tasks=("null_space",))
        if is_alone and task == "rref" and block.entries.shape[1] > 1:
            return replace(augmented(block, loc, self.source.questions), tasks=("rref",))
        return self._task(task, matrix, at)

    def _task(self, task: str, node: Node, at: int) -> Problem:
        problem = posed([self.values.block(node := node.bare, at)], self.source, (cast(Task, task),))
        is_formula = node.kind in ARITHMETIC and node.kind != "bars" and not is_literal(node)
        if is_formula and isinstance(problem, MatrixProblem):
            problem.name, problem.origin = "", origin_of(node, self.values.evaluator(at), self.script)
        return problem

    def value(self, node: Node, at: int, name: str) -> Problem:
        value, evaluator = self.values.value(node, at), self.values.evaluator(at)
        origin = origin_of(node, evaluator, self.script, not value.shape)
        task = self.source.options.task if value.shape else None
        return MatrixProblem(evaluator.entries(value, node), (task or "value",), name, origin=origin)
