"""Choose the problem that a passage comes to, and say what else it asked that the reply does not answer."""

from functools import partial
from typing import cast

import numpy as np

from app.errors import BadInput, quote
from app.options import OFFERED_TASKS, TASK_NAMES, Task
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import scripts as questions
from app.reading.blocks import Block, suited_tasks, task_choices
from app.reading.lexicon.calls import MEASURING
from app.reading.source import Misread, Source
from app.reading.tasks import posed
from app.reading.text.passage import Passage
from app.reading.text.script.blocks import are_equal, is_augmented, is_same, is_system, leave, of_blocks, tasks_in
from app.reading.text.script.definitions import END, Script, reached
from app.reading.text.script.equations import with_names
from app.reading.text.script.goals import Goal, called_goals, worded_goals
from app.reading.text.script.origin import origin_of
from app.reading.text.script.roles import SIDES, Matrices
from app.reading.text.script.stated import stated_equations, stated_problem
from app.reading.text.script.steps import NOT_UNDERSTOOD, Step, callee, is_literal

MOST_OFFERED = 8


def answered(passage: Passage, source: Source) -> Problem:
    script = Script(passage, source)
    problem = _Answer(script).problem()
    if isinstance(problem, System) and not source.letters.used:
        is_complex = np.iscomplexobj(problem.a.doubles) or np.iscomplexobj(problem.b.doubles)
        for ask in (ask for ask in passage.asks if ask.what == "real" and is_complex):
            source.doubt(questions.REAL_UNKNOWNS, ask.start, ask.end)
    script.account()
    return problem


def blocks_of(passage: Passage, source: Source) -> list[Block]:
    """Return the matrices of a text that should hold nothing else."""
    script = Script(passage, source)
    if any(step.kind == "equation" for step in script.steps):
        raise BadInput("This file holds whole equations. Upload it alone, with no file for b.", source.loc)
    blocks = Matrices(script, {goal.step for goal in called_goals(script) if goal.step}, False).blocks()
    script.account()
    return blocks


class _Answer:
    def __init__(self, script: Script) -> None:
        self.script, self.source, self.asks = script, script.source, script.passage.asks
        called = called_goals(script)
        self.results = {goal.step for goal in called if goal.step}
        """The steps that ask, and those that go on from their answers."""
        for step in script.steps if called else ():
            is_role = any(name.lower() in ("a", *SIDES) for name in step.names)
            if not is_role and not self.results.isdisjoint(script.inputs_of(step)):
                self.results.add(step)
        self.equations = stated_equations(script, called, self.results)
        self.is_solve_asked = any(ask.what == "solve" for ask in self.asks)
        worded = list(worded_goals(script, called))
        subjects = {goal.step for goal in called if self._is_subject(goal, worded)}
        self.results -= subjects
        kept = [goal for goal in called if goal.step not in subjects and goal.step not in self.equations]
        self.goals = sorted(kept + worded, key=lambda goal: goal.start)

    def problem(self) -> Problem:
        leaders = self._leaders()
        others = [goal for goal in self.goals if goal.what in ("other", "condition")]
        if leaders:
            reading = self.source.questions.settled("second")
            chosen = next((goal for k, goal in enumerate(leaders, 1) if str(k) == reading), leaders[0])
            problem = self._posed(chosen, leaders)
            self._use(chosen)
            left = [goal for goal in leaders if goal is not chosen and not self._joins(goal, chosen, problem)]
            self._offer(left, leaders, chosen)
            self._require_nothing_stray(chosen)
        else:
            others = self._require_a_system(others)
            problem = self._of_matrices()
        present = {*(problem.unknowns or ()), getattr(problem, "unknown", "x"), *self.source.letters.used}
        for goal in others:
            if not goal.names or present.intersection(goal.names):
                leave(goal.start, goal.end, goal.what == "condition", self.source)
        return problem

    def _is_subject(self, goal: Goal, worded: list[Goal]) -> bool:
        """Tell a bare expression that a sentence or the option asks about, which is no question of its own."""
        if goal.what != "value" or not goal.step:
            return False
        is_asked = self.source.options.task in OFFERED_TASKS or self.is_solve_asked
        is_asked |= any(each.what in OFFERED_TASKS and not each.subject for each in worded)
        return any(each.step is goal.step for each in worded) or (is_asked and not self.script.inputs_of(goal.step))

    def _leaders(self) -> list[Goal]:
        """Return what a reply could be about, with the systems first."""
        script = self.script
        solves = [goal for goal in self.goals if goal.what == "solve"]
        tasks = sorted((goal for goal in self.goals if goal.what in TASK_NAMES), key=lambda goal: not goal.pose)
        if self.equations:
            asked = [name for ask in self.asks if ask.what == "solve" for name in ask.unknowns]
            pose = partial(stated_problem, script, self.equations, asked)
            solves.append(Goal("solve", *self.equations[0].span, pose=pose))
        if self.source.options.task == "value" and all(goal.what != "value" for goal in tasks):
            last = [step for step in script.steps if step.is_matrix and step.kind in ("definition", "expression")]
            return [Goal("value", *step.span, step.value, step.index, step) for step in last[-1:]] or solves
        if tasks and not solves and not tasks[0].pose and (not tasks[0].subject or self._holds_system(tasks)):
            solves.append(Goal("solve", *script.steps[0].span))
        return solves + tasks

    def _holds_system(self, tasks: list[Goal]) -> bool:
        """Beside a task, a text holds a system only if it asks for a solve or names a vector b that the task leaves."""
        script = self.script
        if self.is_solve_asked and all(goal.what != "value" for goal in tasks):
            return True
        inputs = (each for goal in tasks if goal.subject for each in script.inputs(goal.subject, goal.index))
        taken = reached(inputs, script.inputs_of)
        sides = [step for name in SIDES if (step := script.setter(name)) and step.is_matrix and step not in taken]
        return any((side := script.attempt(partial(script.value, step))) and 1 in side.shape for step in sides)

    def _require_a_system(self, others: list[Goal]) -> list[Goal]:
        """Refuse where all that is asked is not ours, unless the matrices are plainly a system. Return what is left."""
        goal = next((goal for goal in others if goal.what == "other"), None)
        if not goal:
            return others
        if goal.step and goal.step.error and goal.step.tree.kind == "fault":
            raise goal.step.error
        is_unknown = goal.subject is not None and callee(goal.subject) not in MEASURING
        blocks = self.script.attempt(lambda: Matrices(self.script, self.results, False).blocks())
        if blocks and is_system(blocks, self.asks) and not is_unknown:
            return others
        choices = task_choices(blocks[0].entries) if blocks and len(blocks) == 1 else ()
        if self.source.options.task and not is_unknown:
            return others
        self.source.doubt(questions.nothing_answered(is_unknown, choices, bool(blocks)), goal.start, goal.end)
        self.source.ledger.pass_over(goal.start, goal.end, "asked")
        return [each for each in others if each is not goal]

    def _of_matrices(self) -> Problem:
        """Read the matrices as a system, or as the subject of the tasks that name none."""
        starts = {goal.start for goal in self.goals if not goal.subject or (goal.what == "rref" and not goal.pose)}
        tasks = tasks_in([ask for ask in self.asks if ask.start in starts], self.source)
        blocks = Matrices(self.script, self.results, bool(tasks)).blocks()
        if len(blocks) == 1 and not tasks:  # "Solve" beside a task on a lone matrix is no more than "work out".
            tasks = tuple(dict.fromkeys(cast(Task, goal.what) for goal in self.goals if goal.what in OFFERED_TASKS))
        problem = of_blocks(blocks, tasks, self.asks, self.source)
        return with_names(self.script, problem) if isinstance(problem, System) else problem

    def _posed(self, goal: Goal, leaders: list[Goal]) -> Problem:
        if not goal.step or goal.index == END:
            self.script.require_one_definition()
        if goal.what == "solve" or not goal.subject:
            return _with_task(goal.pose() if goal.pose else self._of_matrices(), goal.what)
        script, subject, option = self.script, goal.subject, self.source.options.task
        evaluator = script.evaluator(goal.index)
        value = script.printed(subject) or evaluator.value(subject)
        block = Block(evaluator.entries(subject, value)) if goal.what == "value" else evaluator.block(subject, value)
        rivals = [
            each for each in leaders if each.what not in ("solve", goal.what) and self._is_about(each, block.entries)
        ]
        if goal.pose and not option and (not rivals or block.split):
            return _with_task(goal.pose(), goal.what)
        tasks = (option if goal.pose and option else cast(Task, goal.what),)
        if block.split:
            return posed([block], self.source, tasks)
        step = script.setter(subject.text, goal.index) if subject.kind == "name" else None
        origin = None
        if goal.what == "value":
            origin = origin_of(script, step.value if step else subject, step.index if step else goal.index, value)
        elif not step and script.inputs(subject, goal.index):
            origin = origin_of(script, subject, goal.index, value)
        name = subject.text if step else "" if origin else "A"
        return MatrixProblem(block.entries, tasks, name, block.names, origin=origin)

    def _entries_of(self, goal: Goal) -> Entries | None:
        script, subject = self.script, goal.subject
        evaluator = script.evaluator(goal.index, [])
        return subject and script.attempt(lambda: evaluator.entries(subject, script.printed(subject)))

    def _is_about(self, goal: Goal, matrix: Entries) -> bool:
        return not goal.subject or ((found := self._entries_of(goal)) is not None and are_equal(found, matrix))

    def _joins(self, goal: Goal, chosen: Goal, problem: Problem) -> bool:
        """Tell whether the reply answers another goal too, and add its task if it is one."""
        if goal.what == "solve":
            is_met = self._solves_again(goal, chosen, problem)
        elif not isinstance(problem, System | MatrixProblem):
            is_met = False
        elif isinstance(problem, System) and goal.subject and goal.what in ("rref", "value"):
            whole = self._entries_of(goal)
            is_met = goal.what == "rref" and whole is not None and is_augmented(whole, problem.a, problem.b)
            is_met |= goal.what == "rref" and not goal.pose and self._is_about(goal, problem.a)
        else:
            is_met = goal.what in (*suited_tasks(problem.a), "value", *problem.tasks) and self._is_about(
                goal, problem.a
            )
        if is_met:
            _with_task(problem, goal.what)
            self._use(goal)
        return is_met

    def _solves_again(self, goal: Goal, chosen: Goal, problem: Problem) -> bool:
        """Allow the same solve by another call or in equations, and a call that only goes on from the first."""
        script = self.script
        if not goal.pose:
            return False
        if goal.step or not chosen.step:
            other = script.attempt(goal.pose)
            if other is None and goal.step:
                return chosen.step in reached(script.inputs_of(goal.step), script.inputs_of)
        else:
            script.forget(chosen.step)
            other = goal.pose()
            is_scalar = not any(step.is_matrix for step in self.equations)
            if is_scalar and chosen.step.is_matrix and not is_same(other, problem):
                complaint = "begins equations that differ from the matrices. Keep one or the other."
                raise Misread(goal.start, goal.end, complaint)
        if other and (is_met := is_same(other, problem)):
            problem.unknowns = problem.unknowns or other.unknowns
            return is_met
        return False

    def _use(self, goal: Goal) -> None:
        self.script.needs += [goal.step] if goal.step else []
        if goal.step and goal.step.statement.control:
            self.source.doubt(questions.IN_A_BRANCH, goal.start, goal.end)
        if goal.subject:
            self.source.ledger.use(goal.subject.start, goal.subject.end)

    def _offer(self, left: list[Goal], leaders: list[Goal], chosen: Goal) -> None:
        labels: dict[str, str] = {}
        for k, goal in enumerate(leaders, 1):
            if (goal is chosen or goal in left) and len(labels) < MOST_OFFERED:
                shown = quote(" ".join(self.source.text[goal.start : goal.end].split()))
                is_implied = goal.what == "solve" and not goal.pose
                labels[str(k) if k > 1 else questions.FIRST] = "Solve the system" if is_implied else f"Answer {shown}"
        for goal in left:
            self.source.doubt(questions.second_question(labels, len(left)), goal.start, goal.end)
            self.source.ledger.pass_over(goal.start, goal.end, "asked")

    def _require_nothing_stray(self, chosen: Goal) -> None:
        """What stands bare before the question is no output, and may be a piece of what was meant."""
        script = self.script
        placed = reached(script.needs, lambda step: step.needs) | self.results | {goal.step for goal in self.goals}
        is_scalar = bool(self.equations) and not chosen.step and not any(each.is_matrix for each in self.equations)
        for step in script.steps:
            if step in placed or step.statement.is_printed or step.statement.control or step.kind == "command":
                continue
            if step.error and step.tree.kind == "fault" and not chosen.step:
                raise step.error
            if step.kind == "definition" and step.is_matrix and is_scalar:
                self.source.doubt(questions.unused(step.tree.start), *step.span)
            elif step.kind == "expression" and step.value.kind != "name" and len(callee(step.value)) < 3:
                self._refuse_bare(step, is_output=bool(chosen.step) and step.tree.start > chosen.end)

    def _refuse_bare(self, step: Step, is_output: bool) -> None:
        if is_output or (self.script.dialect.is_code and not is_literal(step.value)):
            self.source.skip(*step.span)
        elif step.is_matrix:
            raise step.tree.fault("has no name and is not used. Name it or remove it.")
        else:
            raise step.tree.fault(NOT_UNDERSTOOD)


def _with_task(problem: Problem, what: str) -> Problem:
    if isinstance(problem, System | MatrixProblem) and what in TASK_NAMES and what not in problem.tasks:
        problem.tasks += (cast(Task, what),)
    return problem
