"""Choose the one problem that a passage poses, and say what it leaves unanswered."""

from functools import partial

import numpy as np

from app.errors import BadInput, GivensError
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import scripts as questions
from app.reading.ambiguity.asking import MOST_QUESTIONS
from app.reading.blocks import Block, suited_tasks, task_choices
from app.reading.lexicon import signs, words
from app.reading.lexicon.letters import plain_name
from app.reading.source import Misread
from app.reading.text.evaluate.brackets import is_wide_and_tall
from app.reading.text.prose.asks import Ask
from app.reading.text.prose.passage import Passage
from app.reading.text.script import checks, solves
from app.reading.text.script.goals import Goal, Goals
from app.reading.text.script.roles import blocks_in, by_roles, is_nameless, with_listed_names
from app.reading.text.script.script import Script
from app.reading.text.script.steps import NO_EQUALS_SIGN, Step
from app.reading.text.script.values import Values
from app.reading.values import scalars

MOST_GOALS = 40


def answered(passage: Passage) -> Problem:
    with scalars.precisely():
        values = Values(Script(passage))
        checks.require_harmless(values, is_early=True)
        problem = _Answer(values).problem()
        checks.require_harmless(values)
        checks.check_conditions(problem, values)
        checks.check_sentences(problem, values.script)
    checks.account(values)
    return problem


def answered_of_blocks(blocks: list[Block], notes: Passage) -> Problem:
    """Answer what the notes around a table ask of it."""
    values = Values(Script(notes))
    values.tables, notes.has_matrices = blocks, True
    problem = _Answer(values).problem()
    checks.check_conditions(problem, values)
    return problem


def blocks_of(passage: Passage) -> list[Block]:
    """Read a text that holds A alone, or b alone."""
    values = Values(Script(passage))
    if not passage.has_matrices or values.script.of_kind("equation"):
        raise BadInput("This file holds whole equations. Upload it alone, with no file for b.", passage.source.loc)
    with scalars.precisely():
        blocks = blocks_in(values)
    checks.require_harmless(values)
    checks.account(values)
    return blocks


class _Answer:
    def __init__(self, values: Values) -> None:
        self.values, self.script, self.source = values, values.script, values.source
        self.passage, self.goals = self.script.passage, Goals(values)
        self.says_solve = bool(self.passage.asked("solve"))
        says_system = any(not ask.is_means for ask in self.passage.asked("system"))
        is_about_matrix = self.goals.tasks.keys() & {"rref", "rank", "eigenvalues", "null_space"}
        self.wants_system = self.says_solve or (says_system and not is_about_matrix)

    def problem(self) -> Problem:
        goals, chosen = self._in_order(), self.source.questions.settled("question")
        posable = {str(k): goal for k, goal in enumerate([each for each in goals if each.pose][:MOST_GOALS], 1)}
        key = str(chosen) if chosen in posable else "1"
        words = {k: self.source.text[goal.start : min(goal.end, goal.start + 60)] for k, goal in posable.items()}
        try:
            problem = self._posed(posable[key])
        except Misread as fault:
            others = {k: words[k] for k in list(posable)[:MOST_QUESTIONS] if k != key}
            fault.choices += self.source.questions.choices(questions.second(others, None))
            raise
        self._add_asked_tasks(problem)
        left = [k for k, goal in posable.items() if k != key and not self._merges(goal, problem)]
        if left and chosen not in posable:
            asked = {k: words[k] for k in [key, *left][:MOST_QUESTIONS]}
            self.source.doubt(questions.second(asked, key), posable[left[0]].start, posable[left[0]].end)
        self._doubt_others(problem, [goal for goal in goals if not goal.pose], posable[key])
        return with_listed_names(problem, self.values) if isinstance(problem, System) else problem

    def _in_order(self) -> list[Goal]:
        """A solve comes first. Beside another question, a text holds one only if it says so or names a vector b."""
        script, found, tasks = self.script, self.goals.found, tuple(self.goals.tasks)
        steps = tuple(filter(self._is_equation, script.of_kind("equation", "bare")))
        own = []
        if steps:
            own.append(Goal("equations", steps[0].span[0], steps[-1].span[1], partial(self._equations, steps), steps))
        if solving := [goal for goal in found if goal.what == "solve"]:
            return [*solving, *(goal for goal in found if goal.what != "solve"), *own]
        is_asked, names_b = any(goal.pose for goal in found), self._names_side()
        is_first = self.wants_system or names_b or not (is_asked or tasks) or not self.passage.has_matrices
        has_block = any(script.setters.values()) or any(is_nameless(step, script) for step in script.steps)
        is_meant = names_b or (self.says_solve and all(goal.what != "value" for goal in found))
        if (not steps and has_block and is_meant) if is_asked else not (steps and is_first):
            span = next(((ask.start, ask.end) for ask in self.goals.tasks.values()), (0, len(self.source.text)))
            own.insert(0, Goal("roles", *span, partial(by_roles, self.values, tasks, self.says_solve)))
        return [*own, *found] if is_first or not is_asked else [*found, *own]

    def _names_side(self) -> bool:
        """Tell whether a vector b is defined that no question uses."""
        lines = (line for ask in self.passage.asked("request") for group in ask.mentions for line in group)
        read = self.script.needed([step for goal in self.goals.found for step in goal.steps])
        read |= {plain_name(token.text) for line in lines for token in line.tokens}
        sides = (self.script.setters.get(name) for name in self.script.matrices & words.SIDES - read)
        return any(steps and not is_wide_and_tall(steps[0].node) for steps in sides)

    def _is_equation(self, step: Step) -> bool:
        """Among equations in numbers, a formula with no equals sign has lost it."""
        script, node = self.script, step.node
        if step.kind == "equation" or any(each.kind == "relation" for each in node.cells):
            return True
        is_call = script.operation(node) or (script.dialect.is_code and node.kind in ("name", "member", "apply"))
        is_idle = step.is_option or is_call or node.kind == "empty" or step.statement.clause.is_printed
        return not (is_idle or self.passage.has_matrices or script.has_solver)

    def _equations(self, steps: tuple[Step, ...]) -> Problem:
        script, end = self.script, self.script.end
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
            sides = [side for side in equations[0].parts if side.kind in ("sum", "product")]
            if fault.code != "unknowns" or not (known := [side for side in sides if not script.free_names(side)]):
                raise
        self.source.doubt(questions.WORKED_OUT_SIDE, equations[0].start, equations[0].end)
        return self.goals.value(known[0], end, "")

    def _posed(self, goal: Goal) -> Problem:
        assert goal.pose
        for step in goal.steps:
            if step.control and step.control.text(0) in words.LOOPS:
                raise step.control.fault("starts a loop, and those are not run. Ask for one solve, outside it.")
        problem = goal.pose()
        self.values.used.update(goal.steps)
        return problem

    def _add_asked_tasks(self, problem: Problem) -> None:
        """Put the tasks that words ask of no matrix in particular to the one at hand, if they suit it."""
        for task, ask in self.goals.tasks.items():
            if not isinstance(problem, MatrixEquation) and (task in problem.tasks or task in suited_tasks(problem.a)):
                problem.tasks = tuple(dict.fromkeys((*(each for each in problem.tasks if each != "value"), task)))
            elif not self.says_solve:
                self.source.doubt(questions.not_offered((), True), ask.start, ask.end)

    def _tried(self, goal: Goal) -> Problem | None:
        """Pose a goal, if that can be done, and leave no warning."""
        source = self.source
        notices, letters, passed = len(source.notices), set(source.letters.used), len(source.ledger.passed)
        try:
            return self._posed(goal)
        except (Misread, GivensError):
            return None
        finally:
            del source.notices[notices:], source.ledger.passed[passed:]
            source.letters.used &= letters

    def _merges(self, goal: Goal, problem: Problem) -> bool:
        """Tell whether a goal is the same problem, or a task on its matrix; and if so, add it."""
        used, other = set(self.values.used), self._tried(goal)
        if isinstance(problem, MatrixEquation) or isinstance(other, MatrixEquation) or not _is_about(other, problem):
            self.values.used &= used
            for step in goal.steps:
                self.source.ledger.pass_over(*step.span, "asked")
            is_in_prose = goal.what == "equations" and other is None and all(step.statement.lead for step in goal.steps)
            return is_in_prose or (isinstance(problem, MatrixProblem) and self._is_check(goal, problem))
        assert other
        tasks = (task for task in other.tasks if isinstance(problem, MatrixProblem) or task in suited_tasks(problem.a))
        problem.tasks = tuple(dict.fromkeys((*problem.tasks, *tasks)))
        if isinstance(problem, System) and isinstance(other, System):
            problem.unknowns = problem.unknowns or other.unknowns
        return set(other.tasks) <= set(problem.tasks)

    def _is_check(self, goal: Goal, problem: MatrixProblem) -> bool:
        """Tell a formula in a program that uses the result of a task, as A*Ainv does."""
        if goal.what != "value" or "value" in problem.tasks or not self.script.dialect.is_code:
            return False
        results = (step for each in self.goals.found if each.what != "value" for step in each.steps)
        reads = {name for step in goal.steps for name in step.reads}
        return bool(reads - {problem.name}) and any(reads.intersection(step.sets) for step in results)

    def _doubt_others(self, problem: Problem, goals: list[Goal], answered: Goal) -> None:
        """Say that what no task answers was not answered. With nothing else to go on, refuse."""
        passage, source, matrices = self.passage, self.source, self.script.matrices
        is_assumed = isinstance(problem, System) and not (self.wants_system or problem.tasks)
        is_one_matrix = len(matrices) < 2 and len(self.values.tables) < 2 and not matrices & words.SIDES
        is_guessed = is_assumed and answered.what == "roles" and not source.options.task
        is_lone = is_guessed and is_one_matrix
        lacks_side = is_lone or (is_guessed and matrices == {"A", "B"})
        tasks = task_choices(Entries(np.eye(1))) if is_lone else ()
        methods = {ask.start for ask in passage.asked("check")}  # "Find the LU factors and solve" asks for the solve.
        asks = [ask for ask in passage.asked("other") if not ask.is_means and ask.start not in methods]
        if others := goals or asks:
            is_answered = not is_lone or "|" in source.text
            source.doubt(questions.not_offered(tasks, is_answered), others[0].start, others[0].end)
            return
        is_open = is_assumed and checks.is_short(problem) and not passage.has_matrices
        unknowns = set(problem.unknowns or ())
        for ask in passage.asked("request"):
            lines = ask.mentions[0]
            names_unknowns = any(len(each) == 1 and each.kind(0) == "word" and each.text(0).islower() for each in lines)
            is_vague = (lacks_side and not names_unknowns) or (is_open and not (lines or ask.leads_into))
            if is_vague or self._wants_other_formula(ask, unknowns):
                source.doubt(questions.not_offered(tasks, True), ask.start, ask.end)
        for sentence in passage.sentences if is_lone and not self.values.tables else ():
            if sum(map(str.isalpha, sentence.words() - words.PLAIN)) > 3:
                source.doubt(questions.not_offered(tasks, True), *sentence.line.span())

    def _wants_other_formula(self, ask: Ask, unknowns: set[str]) -> bool:
        """Tell a request for something such as x + y or 2xy, which is no goal."""

        def is_product(text: str) -> bool:
            return len(text) > 1 and text not in unknowns and set(text.lstrip("0123456789") or " ") <= unknowns

        spans = [line.span() for line in ask.mentions[0] if line.has_arithmetic() or is_product(line.spelled())]
        is_met = any(start < goal.end and goal.start < end for start, end in spans for goal in self.goals.found)
        return bool(spans) and not is_met


def _is_about(other: System | MatrixProblem | None, problem: System | MatrixProblem) -> bool:
    if isinstance(other, System) and isinstance(problem, System):
        return _are_equal(other.a, problem.a) and (_are_equal(other.b, problem.b) or "null_space" in other.tasks)
    if isinstance(problem, System) and other and other.tasks == ("rref",):
        return _are_equal(other.a, Entries.arranged([problem.a, problem.b], lambda *both: np.column_stack(both)))
    return isinstance(other, MatrixProblem) and _are_equal(other.a, problem.a)


def _are_equal(one: Entries, other: Entries) -> bool:
    if one is other or one.shape != other.shape:
        return one is other
    if one.has_parameters and one.formulas is not None and other.formulas is not None:
        return np.array_equal(one.formulas, other.formulas)
    if one.is_dense and other.is_dense:
        return np.array_equal(one.dense, other.dense)
    return not (one.doubles != other.doubles).sum()
