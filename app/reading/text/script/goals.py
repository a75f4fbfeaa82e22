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
from app.reading.lexicon.words import SIDES
from app.reading.tasks import posed
from app.reading.text.dialects import LATEX
from app.reading.text.evaluate.brackets import is_literal
from app.reading.text.prose.asks import Ask
from app.reading.text.script import solves
from app.reading.text.script.roles import by_roles, is_nameless, zero_side
from app.reading.text.script.shown import origin_of
from app.reading.text.script.steps import Step
from app.reading.text.script.values import Values
from app.reading.text.tree import Node, joined

ARITHMETIC = ("sum", "product", "power", "postfix", "bars", "group")
WRAPPERS = ("show", "array", "copy", "flatten", "reshape_by_rows")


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
        self.subjects: set[Step] = set()
        self.answers: set[str] = {"ans"}
        """The names whose values follow from a solve."""
        for ask in self.script.passage.asked(*OFFERED_TASKS, "request"):
            self._of_ask(ask)
        formulas = self._of_steps()
        if not self.found and not self.tasks and not any(step.kind == "equation" for step in self.script.steps):
            self.found += formulas[-1:]
        self.found.sort(key=lambda goal: goal.start)

    def _of_steps(self) -> list[Goal]:
        """Find the goals of calls and bare formulas, and return those of definitions that nothing uses."""
        script, formulas = self.script, []
        read = {
            setter
            for step in script.steps
            if step.kind != "bare" or self._solved(step.node, step.index)
            for name in step.reads
            if (setter := script.setter(name, step.index))
        }
        for step in (
            each for each in script.steps if each.kind in ("definition", "bare") and each not in self.subjects
        ):
            is_check = any(
                name in self.answers and name not in step.sets and (name in script.defined or name == "ans")
                for name in step.reads
            )
            goals = [
                replace(goal, steps=(step,))
                for goal in self._of_formula(step.node, step.index, step.sets[:1] if len(step.sets) == 1 else [])
            ]
            is_solve = any(goal.what == "solve" for goal in goals)
            if is_solve or is_check or any(goal.what in ("rref", "qr", "eigenvalues", "null_space") for goal in goals):
                self.answers.update(step.sets)
            if is_check and is_solve and step.kind == "definition" and self._feeds(step):
                continue
            if is_check or (step.statement.clause.control and step.node.kind == "fault"):
                continue
            for goal in goals:
                if goal.what == "value" and step.kind == "definition":
                    is_asked = step not in read and step.sets[0] not in ("A", *SIDES) and not self.source.options.task
                    formulas += [self._computed(step, goal)] * (
                        is_asked and step is [each for each in script.steps if each.sets][-1]
                    )
                elif not (
                    goal.what in ("inverse", "determinant")
                    and step in read
                    and step.kind == "definition"
                    and self._is_inside_goal(step)
                ):
                    self.found.append(goal)
        return formulas

    def _feeds(self, step: Step) -> bool:
        """In y = L\\b; x = U\\y, the first solve is only a step to the second."""
        names = (self._solved(step.node, step.index) or (step.node, step.node))[1].names()
        earlier = [
            goal for goal in self.found if goal.what == "solve" and goal.steps and names & set(goal.steps[0].sets)
        ]
        if earlier and all(self.script.setter(name, step.index) for name in names):
            self.found = [goal for goal in self.found if goal not in earlier]
            self.found += (replace(goal, steps=(step,)) for goal in self._of_formula(step.node, step.index, []))
        return bool(earlier)

    def _is_inside_goal(self, step: Step) -> bool:
        later = (each for each in self.script.steps[step.index + 1 :] if step.sets[0] in each.reads)
        return any(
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
            return solves.of_equations(
                [joined("relation", "=", [step.target or step.node, step.node])], self.values, step.index, []
            )

        return replace(goal, what="solve", pose=pose)

    def _of_ask(self, ask: Ask) -> None:
        script, end = self.script, len(self.script.steps)
        if ask.is_means:
            return
        trees = (
            [script.notation(script.passage.tree(line)) for line in group]
            for group in ask.mentions[: 1 if ask.what == "request" else None]
        )
        groups = (
            [tree for tree in group if tree.names() & script.matrices and not script.free_names(tree)]
            for group in trees
        )
        subjects = next(filter(None, groups), [])
        led = next(
            (step for step in script.steps if step.statement is ask.leads_into and step.kind in ("definition", "bare")),
            None,
        )
        if ask.what == "request":
            for tree in subjects:
                step = script.setter(tree.text, end) if tree.kind == "name" else None
                self.found += (
                    self._of_formula(step.node, step.index, step.sets)
                    if step and step.node.kind in ARITHMETIC and not is_literal(step.node)
                    else self._of_formula(tree, end, [])
                )
            return
        if (
            not subjects
            and led
            and not (len(script.matrices) == 1 and is_literal(led.node))
            and not any(goal.what == ask.what for goal in self._of_formula(led.node, end, []))
        ):
            if led.kind == "bare" and (not is_nameless(led, self.values) or script.matrices):
                self.subjects.add(led)
                self.found.append(
                    Goal(ask.what, ask.start, ask.end, partial(self._task, ask.what, led.node, end), (led,))
                )
                return
            subjects = [led.node.leaf("name", led.sets[0])] if led.sets and led.sets[0] in script.matrices else []
        for tree in subjects:
            own = [goal for goal in self._of_formula(tree, end, []) if goal.what == ask.what]
            self.found += own or [Goal(ask.what, tree.start, tree.end, partial(self._task, ask.what, tree, end))]
        if not subjects:
            self.tasks.setdefault(cast(Task, ask.what), ask)

    def _of_formula(self, node: Node, at: int, name: list[str]) -> Iterator[Goal]:
        script, values, operation = self.script, self.values, self.script.operation(node)
        span, arguments = (node.start, node.end), node.parts[1:]
        inner = node.parts[0] if node.kind in ("apply", "member", "group") else node
        if pair := self._solved(node, at):
            yield Goal("solve", *span, partial(self._solve, node, *pair, at))
        elif (
            node.text == "*/"
            and all(solves.has_matrix(each, script) for each in node.parts)
            and script.dialect.star == "matrix"
            and node.parts[1].kind in ("name", "matrix")
            and script.dialect is not LATEX
        ):
            yield Goal("solve", *span, partial(solves.of_quotient, node, values, at))
        elif operation in ("solve", "iterate", *solves.TEMPLATES):
            yield Goal("solve", *span, partial(solves.of_call, node, values, at))
        elif operation in OFFERED_TASKS and arguments:
            yield Goal(operation, *span, partial(self._called, operation, node, at))
        elif matrix := self._inverted(node) or (
            node.kind == "bars" and solves.has_matrix(node, script) and node.parts[0]
        ):
            if node.kind == "power" or not (name and (script.passage.asked(*OFFERED_TASKS.keys() - {"determinant"}))):
                task = "determinant" if node.kind == "bars" else "inverse"
                yield Goal(task, *span, partial(self._task, task, matrix, at))
        elif (
            operation in WRAPPERS
            or (node.kind == "group" and node.text == "(")
            or (inner is not node and inner.kind == "apply")
        ):
            for each in arguments if operation else [inner]:
                yield from (
                    goal
                    for goal in self._of_formula(each, at, name)
                    if (operation == "show" and not name) or goal.what != "value" or node.kind == "group"
                )
        elif not solves.has_matrix(node, script) or is_literal(node):
            return
        elif operation == "other" or (
            node.kind == "apply"
            and not operation
            and inner.text not in script.defined
            and not self.script.has_solver
            and bool(name)
            and name[0] not in ("A", *SIDES)
            and len(node.names() & script.matrices) > 1
        ):
            yield Goal("other", *span)
        elif node.kind in ARITHMETIC or operation in ("trace", "kronecker"):
            yield Goal("value", *span, partial(self.value, node, at, "".join(name)))

    def _inverted(self, node: Node) -> Node | None:
        exponent = node.parts[1].bare if node.kind == "power" and node.text != ".^" else node
        is_minus_one = exponent.kind == "sum" and exponent.text == "-" and exponent.parts[0].text == "1"
        is_by_entries = (node.text == "**" and self.script.dialect.star == "entries") or (
            node.text == "^" and self.script.dialect.star == "entries" and self.script.dialect.first_index != 0
        )
        return (
            node.parts[0]
            if node.kind == "power"
            and is_minus_one
            and not is_by_entries
            and solves.has_matrix(node.parts[0], self.script)
            else None
        )

    def _solved(self, node: Node, at: int) -> tuple[Node, Node] | None:
        """Return A and b of A\\b, or of an inverse times a known matrix."""
        if node.kind != "product":
            return None
        first, *rest = node.parts
        if node.text[-1] == "\\" and node.text.count("\\") == 1:
            return first if len(rest) == 1 else joined("product", node.text[:-1], node.parts[:-1]), rest[-1]
        step = self.script.setter(first.text, at) if first.kind == "name" else None
        matrix = self._inverted((step.node if step else first).bare)
        if (
            not matrix
            or set(node.text) - set("*@ ")
            or (
                step
                and step.reads
                and any(self.script.setter(name, at) is not self.script.setter(name, step.index) for name in step.reads)
            )
        ):
            return None
        is_check = rest[0].text == matrix.text and matrix.kind == "name" and len(rest) == 1
        if is_check or not solves.has_matrix(rest[-1], self.script) or (len(rest) > 1 and not rest[-1].text.islower()):
            return None
        return matrix, rest[0] if len(rest) == 1 else joined("product", "*" + node.text[2:], rest)

    def _solve(self, node: Node, a: Node, b: Node, at: int) -> Problem:
        if node.text[:2] == "**" and "\\" not in node.text and self.script.dialect.star == "entries":
            self.source.doubt(STAR_AFTER_INVERSE, node.start, node.end)
        if (step := self.script.setter(node.parts[0].text, at)) and "\\" not in node.text:
            self.values.used.add(step)
        return solves.of_pair(a, b, self.values, at)

    def _called(self, task: str, node: Node, at: int) -> Problem:
        """By themselves, rref(M) and null(A) are systems too."""
        matrix, *rest = node.parts[1:]
        block, loc = self.values.block(matrix, at), self.source.loc
        is_alone = len({goal.what for goal in self.found} - {"solve", "other"}) == 1 and not (
            self.tasks or self.source.options.task
        )
        is_alone &= any(goal.steps and goal.start == node.start for goal in self.found)
        if rest and task == "rref" and solves.has_matrix(rest[0], self.script):
            return replace(paired(block, self.values.block(rest[0], at), loc), tasks=("rref",))
        if rest and task == "eigenvalues" and solves.has_matrix(rest[0], self.script):
            raise node.fault("asks for the eigenvalues of a pair of matrices. Only those of one matrix can be found.")
        if task == "null_space" and is_alone:
            return replace(paired(block, zero_side(block), loc), tasks=("null_space",))
        if task == "rref" and is_alone and block.entries.shape[1] > 1:
            return replace(augmented(block, loc, self.source.questions), tasks=("rref",))
        return self._task(task, matrix, at)

    def _task(self, task: str, node: Node, at: int) -> Problem:
        problem = posed([self.values.block(node := node.bare, at)], self.source, (cast(Task, task),))
        if (
            isinstance(problem, MatrixProblem)
            and node.kind in ARITHMETIC
            and node.kind != "bars"
            and not is_literal(node)
        ):
            problem.name, problem.origin = "", origin_of(node, self.values.evaluator(at), self.script)
        return problem

    def value(self, node: Node, at: int, name: str) -> Problem:
        value, evaluator = self.values.value(node, at), self.values.evaluator(at)
        origin = origin_of(node, evaluator, self.script, not value.shape)
        task = self.source.options.task if value.shape else None
        return MatrixProblem(evaluator.entries(value, node), (task or "value",), name, origin=origin)
