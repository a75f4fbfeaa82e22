"""Choose the one problem that a passage poses, and say what it leaves unanswered."""

from functools import partial

import numpy as np

from app.errors import BadInput, GivensError
from app.options import OFFERED_TASKS
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import names, prose
from app.reading.ambiguity import scripts as questions
from app.reading.ambiguity.asking import MOST_QUESTIONS
from app.reading.blocks import Block, suited_tasks, task_choices
from app.reading.lexicon import signs, words
from app.reading.lexicon.letters import plain_name
from app.reading.source import Misread
from app.reading.text.prose.passage import Passage
from app.reading.text.script import solves
from app.reading.text.script.goals import Goal, Goals
from app.reading.text.script.roles import blocks_in, by_roles, is_nameless, with_listed_names
from app.reading.text.script.steps import NO_EQUALS_SIGN, Script, Step
from app.reading.text.script.values import Values
from app.reading.values import scalars

MOST_GOALS = 40
ASKING = ("solve", "iterate", "inverse", *solves.TEMPLATES, *OFFERED_TASKS)


def answered(passage: Passage) -> Problem:
    with scalars.precisely():
        values = Values(Script(passage))
        _require_harmless(values, is_early=True)
        problem = _Answer(values).problem()
        _require_harmless(values)
        _check_conditions(problem, values)
        _check_sentences(problem, values)
    _account(values)
    return problem


def answered_of_blocks(blocks: list[Block], notes: Passage) -> Problem:
    """Answer what the notes around a table ask of it."""
    values = Values(Script(notes))
    values.tables, notes.has_matrices = blocks, True
    problem = _Answer(values).problem()
    _check_conditions(problem, values)
    return problem


def blocks_of(passage: Passage) -> list[Block]:
    """Read a text that holds A alone, or b alone."""
    values = Values(Script(passage))
    if not passage.has_matrices or any(step.kind == "equation" for step in values.script.steps):
        raise BadInput("This file holds whole equations. Upload it alone, with no file for b.", passage.source.loc)
    with scalars.precisely():
        blocks = blocks_in(values)
    _require_harmless(values)
    _account(values)
    return blocks


class _Answer:
    def __init__(self, values: Values) -> None:
        self.values, self.script, self.source, self.passage = (
            values,
            values.script,
            values.source,
            values.script.passage,
        )
        self.goals = Goals(values)
        self.wants_system = bool(self.passage.asked("solve")) or (
            any(not ask.is_means for ask in self.passage.asked("system"))
            and not self.goals.tasks.keys() & {"rref", "rank", "eigenvalues", "null_space"}
        )

    def problem(self) -> Problem:
        goals = self._in_order()
        posable = {str(k): goal for k, goal in enumerate((each for each in goals if each.pose), 1) if k <= MOST_GOALS}
        is_chosen = self.source.questions.settled("question") in posable
        key = str(self.source.questions.settled("question")) if is_chosen else "1"
        words = {k: self.source.text[goal.start : min(goal.end, goal.start + 60)] for k, goal in posable.items()}
        try:
            problem = self._posed(posable[key])
        except Misread as fault:
            others = {k: words[k] for k in list(posable)[:MOST_QUESTIONS] if k != key}
            fault.choices += self.source.questions.choices(questions.second(others, None))
            raise
        problem = self._with_asked_tasks(problem)
        left = {k: goal for k, goal in posable.items() if k != key and not self._merges(goal, problem)}
        if left and not is_chosen:
            asked = {k: words[k] for k in [key, *left][:MOST_QUESTIONS]}
            self.source.doubt(questions.second(asked, key), *next((goal.start, goal.end) for goal in left.values()))
        self._doubt_others(problem, [goal for goal in goals if not goal.pose], posable[key])
        return with_listed_names(problem, self.values) if isinstance(problem, System) else problem

    def _in_order(self) -> list[Goal]:
        """A solve comes first. Beside another question, a text holds one only if it says so or names a vector b."""
        script, found, tasks = self.script, self.goals.found, tuple(self.goals.tasks)
        steps = tuple(
            step
            for step in script.steps
            if step.kind == "equation" or (step.kind == "bare" and self._is_equation(step))
        )
        has_solve, is_asked = any(goal.what == "solve" for goal in found), any(goal.pose for goal in found)
        read = script.needed([step for goal in found for step in goal.steps]) | {
            plain_name(token.text)
            for ask in self.passage.asks
            for group in ask.mentions
            for line in group
            for token in line.tokens
            if ask.what == "request"
        }
        names_b = any(name in words.SIDES and name not in read and self._is_vector(name) for name in script.matrices)
        is_first = not has_solve and (
            self.wants_system or names_b or not (is_asked or tasks) or not self.passage.has_matrices
        )
        own = []
        if steps:
            own.append(Goal("equations", steps[0].span[0], steps[-1].span[1], partial(self._equations, steps), steps))
        has_block = any(script.setters.values()) or any(is_nameless(step, self.values) for step in script.steps)
        if not has_solve and (
            (tasks and not is_asked and not (steps and is_first))
            or (
                not steps
                and is_first
                and (has_block or not is_asked)
                and (
                    names_b
                    or not is_asked
                    or (self.passage.asked("solve") and not any(goal.what == "value" for goal in found))
                )
            )
        ):
            span = next(((ask.start, ask.end) for ask in self.goals.tasks.values()), (0, len(self.source.text)))
            own.insert(
                0,
                Goal(
                    "roles",
                    *span,
                    partial(by_roles, self.values, tasks, self.wants_system and bool(self.passage.asked("solve"))),
                ),
            )
        solving = [goal for goal in found if goal.what == "solve"]
        rest = [goal for goal in found if goal.what != "solve"]
        return [*own, *solving, *rest] if is_first or not (solving or is_asked) else [*solving, *rest, *own]

    def _is_vector(self, name: str) -> bool:
        node = self.script.setters[name][0].node if self.script.setters.get(name) else None
        return bool(node) and not (node and node.kind == "matrix" and 1 < len(node.parts) < len(node.cells))

    def _is_equation(self, step: Step) -> bool:
        """Among equations in numbers, a formula with no equals sign has lost it."""
        if step.node.kind == "relation" or any(each.kind == "relation" for each in step.node.cells):
            return True
        is_title = step.node.kind == "name" and len(step.node.text) > 2 and step.node.text.isupper()
        is_idle = (
            is_title
            or step.node.kind == "empty"
            or self.script.operation(step.node)
            or step.statement.clause.is_printed
        )
        return not (
            self.passage.has_matrices
            or self.script.has_solver
            or is_idle
            or (self.script.dialect.is_code and step.node.kind in ("name", "member", "apply"))
        )

    def _equations(self, steps: tuple[Step, ...]) -> Problem:
        end = len(self.script.steps)
        equations = [each for step in steps for each in solves.members(step.node, self.values, end)]
        for node in equations:
            if node.kind == "fault":
                raise node.value
            if node.kind != "relation":
                is_inside = any(each.kind == "relation" for each in node.walk())
                raise node.fault(signs.EQUALS_IN_BRACKETS if is_inside else NO_EQUALS_SIGN)
        try:
            return solves.of_equations(equations, self.values, end, self.passage.unknowns)
        except Misread as fault:
            sides = [
                side
                for side in equations[0].parts
                if not self.script.free_names(side) and side.kind in ("sum", "product")
            ]
            if fault.code != "unknowns" or not sides:
                raise
        self.source.doubt(questions.WORKED_OUT_SIDE, equations[0].start, equations[0].end)
        return self.goals.value(sides[0], end, "")

    def _posed(self, goal: Goal) -> Problem:
        assert goal.pose
        for step in goal.steps:
            if (control := step.statement.clause.control) and control.text(0) in words.LOOPS:
                raise control.fault("starts a loop, and those are not run. Ask for one solve, outside it.")
        problem = goal.pose()
        self.values.used.update(goal.steps)
        return problem

    def _with_asked_tasks(self, problem: Problem) -> Problem:
        """Put the tasks that words ask of no matrix in particular to the one at hand, if they suit it."""
        for task, ask in self.goals.tasks.items():
            if not isinstance(problem, MatrixEquation) and (task in problem.tasks or task in suited_tasks(problem.a)):
                problem.tasks = tuple(dict.fromkeys((*(each for each in problem.tasks if each != "value"), task)))
            elif not self.passage.asked("solve"):
                self.source.doubt(questions.not_offered((), True), ask.start, ask.end)
        return problem

    def _merges(self, goal: Goal, problem: Problem) -> bool:
        """Tell whether a goal is the same problem, or a task on its matrix; and if so, add it. It leaves no warning."""
        source, used = self.source, set(self.values.used)
        notices, letters, passed = len(source.notices), set(source.letters.used), len(source.ledger.passed)
        try:
            other = self._posed(goal)
        except (Misread, GivensError):
            other = None
        del source.notices[notices:], source.ledger.passed[passed:]
        source.letters.used &= letters
        if (
            other is None
            or isinstance(problem, MatrixEquation)
            or isinstance(other, MatrixEquation)
            or not _is_about(other, problem)
        ):
            self.values.used &= used
            is_in_prose = goal.what == "equations" and other is None and all(step.statement.lead for step in goal.steps)
            is_check = (
                goal.what == "value"
                and isinstance(problem, MatrixProblem)
                and "value" not in problem.tasks
                and self.script.dialect.is_code
                and any(step.reads - {problem.name} for step in goal.steps)
                and self._follows(goal)
            )
            for step in goal.steps:
                source.ledger.pass_over(*step.span, "asked")
            return is_in_prose or is_check
        problem.tasks = tuple(
            dict.fromkeys(
                (
                    *problem.tasks,
                    *(
                        task
                        for task in other.tasks
                        if task in suited_tasks(problem.a)
                        or (task == "value" and isinstance(problem, MatrixProblem))
                        or isinstance(problem, MatrixProblem)
                    ),
                )
            )
        )
        if isinstance(problem, System) and isinstance(other, System):
            problem.unknowns = problem.unknowns or other.unknowns
        return set(other.tasks) <= set(problem.tasks)

    def _follows(self, goal: Goal) -> bool:
        """Tell a formula that uses the result of a task, as A*Ainv does."""
        results = {
            name for each in self.goals.found if each.what != "value" for step in each.steps for name in step.sets
        }
        return any(step.reads & results for step in goal.steps)

    def _doubt_others(self, problem: Problem, goals: list[Goal], answered: Goal) -> None:
        """Say that what no task answers was not answered. With nothing else to go on, refuse."""
        asks = [ask for ask in self.passage.asked("other") if not ask.is_means and not self._is_method(ask.start)]
        is_assumed = (
            answered.what == "roles"
            and isinstance(problem, System)
            and not (self.wants_system or problem.tasks or self.source.options.task)
        )
        is_lone = (
            is_assumed
            and not self.script.matrices & words.SIDES
            and len(self.script.matrices) < 2
            and len(self.values.tables) < 2
        )
        tasks = task_choices(Entries(np.eye(1))) if is_lone else ()
        for span in ([(goal.start, goal.end) for goal in goals] + [(ask.start, ask.end) for ask in asks])[:1]:
            self.source.doubt(questions.not_offered(tasks, not is_lone or "|" in self.source.text), *span)
            return
        is_open = (
            isinstance(problem, System)
            and problem.a.shape[0] < problem.a.shape[1]
            and not (self.wants_system or problem.tasks or self.passage.has_matrices)
        )
        unknowns = set(problem.unknowns or ())
        for ask in self.passage.asked("request"):
            formulas = [
                line
                for line in ask.mentions[0]
                if line.has_arithmetic()
                or (
                    len(text := line.spelled()) > 1
                    and text not in unknowns
                    and set(text.lstrip("0123456789") or " ") <= unknowns
                )
            ]
            is_met = any(
                goal.start <= line.span()[0] < goal.end or line.span()[0] <= goal.start < line.span()[1]
                for goal in self.goals.found
                for line in formulas
            )
            names_unknowns = any(
                len(line) == 1 and line.kind(0) == "word" and line.text(0).islower() for line in ask.mentions[0]
            )
            if (
                (formulas and not is_met)
                or (is_lone and not names_unknowns)
                or (is_open and not (ask.mentions[0] or ask.leads_into))
            ):
                self.source.doubt(questions.not_offered(tasks, True), ask.start, ask.end)
        for sentence in self.passage.sentences if is_lone and not self.values.tables else ():
            if len(sentence.words() - words.PLAIN) > 3:
                self.source.doubt(questions.not_offered(tasks, True), *sentence.line.span())

    def _is_method(self, start: int) -> bool:
        """In "Find the LU factors and solve", the answer is the solve's."""
        return any(ask.start == start and ask.what == "check" for ask in self.passage.asks)


def _is_about(other: System | MatrixProblem, problem: System | MatrixProblem) -> bool:
    if isinstance(other, System) and isinstance(problem, System):
        return _are_equal(other.a, problem.a) and (_are_equal(other.b, problem.b) or "null_space" in other.tasks)
    if isinstance(problem, System) and other.tasks == ("rref",):
        whole = Entries.arranged([problem.a, problem.b], lambda *both: np.column_stack(both))
        return _are_equal(other.a, whole)
    return isinstance(other, MatrixProblem) and _are_equal(other.a, problem.a)


def _are_equal(one: Entries, other: Entries) -> bool:
    if one is other or one.shape != other.shape:
        return one is other
    if one.has_parameters and one.formulas is not None and other.formulas is not None:
        return np.array_equal(one.formulas, other.formulas)
    return (
        np.array_equal(one.dense, other.dense)
        if one.is_dense and other.is_dense
        else not (one.doubles != other.doubles).sum()
    )


def _require_harmless(values: Values, is_early: bool = False) -> None:
    """A statement that could not be parsed is passed over only if its form shows that it cannot change the answer."""
    script = values.script
    for step in (each for each in script.steps if each not in values.used and not (is_early and each.sets)):
        line, clause = step.statement.line, step.statement.clause
        if step.node.kind == "fault" and not clause.control:
            is_call = line.kind(0) == "word" and line.text(1) in ("(", ".") and len(line.text(0)) > 2
            is_idle = (script.dialect.is_code and (step.sets or is_call)) or (step.sets and values.found)
            asks = "\\" in line.spelled() or any(script.dialect.operation(each.text) in ASKING for each in line.tokens)
            if asks or not (is_idle or clause.is_printed):
                raise step.node.value
        elif step.kind == "condition" and not any(each.kind != "condition" for each in script.steps):
            raise Misread(*step.span, signs.INEQUALITY)
        elif (
            step.kind == "bare"
            and not is_early
            and not (script.dialect.is_code or clause.is_printed or clause.control)
            and (
                is_nameless(step, values)
                or (step.node.kind in ("sum", "product", "number") and not solves.has_matrix(step.node, script))
            )
        ):
            raise Misread(*step.span, "has no name and is not used. Name it, write it as an equation, or remove it.")


def _check_conditions(problem: Problem, values: Values) -> None:
    """An inequality in the unknowns cannot be solved. One in other names only says which cases matter."""
    source, passage = values.source, values.script.passage
    unknowns = set(problem.unknowns or ()) | ({problem.unknown} if isinstance(problem, MatrixEquation) else set())
    for step in (
        each for each in values.script.steps if each.kind == "condition" and not each.statement.clause.control
    ):
        if step.reads & unknowns or (
            not step.statement.lead and not passage.dialect.is_code and not step.reads <= source.letters.used
        ):
            raise Misread(*step.span, signs.INEQUALITY)
        source.skip(*step.span)
    for ask in passage.asked("condition") if not isinstance(problem, MatrixProblem) or "F" in source.text else ():
        source.doubt(questions.UNMET, ask.start, ask.end)
    is_complex = isinstance(problem, System) and any(np.iscomplexobj(each.doubles) for each in (problem.a, problem.b))
    for ask in passage.asked("real")[:1] if is_complex and not source.letters.used else ():
        source.doubt(names.REAL, ask.start, ask.end)


def _check_sentences(problem: Problem, values: Values) -> None:
    """Ask about a sentence that speaks of changing a matrix, or that may be an equation which the system lacks."""
    source, passage = values.source, values.script.passage
    unknowns = set(problem.unknowns or ()) if isinstance(problem, System) else set()
    requested = {line.span() for ask in passage.asked("request", "check") for group in ask.mentions for line in group}
    for sentence in passage.sentences:
        line, said = sentence.line, sentence.words()
        mentions = [line.part(places.start, places.stop) for places in sentence.mentions]
        named = {token.text for each in mentions for token in each.tokens}
        if said & words.CHANGING and named & values.script.matrices - {"a"}:
            source.doubt(prose.CHANGE, *line.span())
        elif named & unknowns and isinstance(problem, System) and sentence.said:
            is_short = problem.a.shape[0] < problem.a.shape[1] and said & (
                words.ARITHMETIC - {"or", "not"} | {"equals", "equal"}
            )
            formulas = [
                each
                for each in mentions
                if each.has_arithmetic()
                and each.span() not in requested
                and unknowns & {token.text for token in each.tokens}
            ]
            if is_short or formulas:
                source.doubt(prose.IN_WORDS, *line.span())


def _account(values: Values) -> None:
    """Tell the ledger which statements the answer depends on, and the leaves that were read in them."""
    ledger, script = values.source.ledger, values.script
    used = {step.statement for step in script.steps if (step.continues or step) in values.used}
    for step in script.steps:
        if step.statement not in used:
            ledger.pass_over(*step.span, "idle")
            continue
        ledger.work_out(*step.span)
        for node in script.trees[step.statement].walk():
            edges = [node.start, *(edge for part in node.parts for edge in (part.start, part.end)), node.end]
            for start, end in (
                zip(edges[::2], edges[1::2], strict=True)
                if node.kind not in ("sum", "product", "group", "matrix", "row")
                else ()
            ):
                ledger.count(start, end)
