"""Choose the problem that a passage comes to, and say what else it asked that the reply does not answer."""

from collections.abc import Sequence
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
from app.reading.text.passage import Ask, Passage
from app.reading.text.script.definitions import END, Script, reached
from app.reading.text.script.equations import is_in_matrices, statements_of, system_of, with_names
from app.reading.text.script.goals import Goal, called_goals, worded_goals
from app.reading.text.script.origin import origin_of
from app.reading.text.script.roles import SIDES, Matrices, is_augmented
from app.reading.text.script.solves import zero_side
from app.reading.text.script.steps import NOT_UNDERSTOOD, Step, callee, is_literal, members_of

MOST_OFFERED = 8
NOT_OURS = "is not a solve, or one of the tasks on a matrix. Choose one of those."
UNKNOWN_CALL = "is not a function that is known here. Write out its result."


def answered(passage: Passage, source: Source) -> Problem:
    script = Script(passage, source)
    problem = _Answer(script).problem()
    _doubt_real_unknowns(problem, passage.asks, source)
    _account(script)
    return problem


def blocks_of(passage: Passage, source: Source) -> list[Block]:
    """Return the matrices of a text that should hold nothing else."""
    script = Script(passage, source)
    if any(step.kind == "equation" for step in script.steps):
        raise BadInput("This file holds whole equations. Upload it alone, with no file for b.", source.loc)
    blocks = Matrices(script, {goal.step for goal in called_goals(script) if goal.step}, False).blocks()
    _account(script)
    return blocks


def tasks_in(asks: Sequence[Ask], source: Source) -> tuple[Task, ...]:
    """Return the tasks of the option and of some sentences. An answer about b turns a null space into a system."""
    asked = [source.options.task, *(ask.what for ask in asks if not _is_about_b(ask, asks, source))]
    return tuple(dict.fromkeys(cast(Task, task) for task in asked if task in OFFERED_TASKS))


def answered_of_blocks(blocks: list[Block], asks: Sequence[Ask], source: Source) -> System | MatrixProblem:
    """Return what some words ask of the blocks of a table."""
    problem = _of_blocks(blocks, tasks_in(asks, source), asks, source)
    others = [ask for ask in asks if ask.what in ("other", "condition", "value")]
    if others and _is_lone(problem, blocks, asks) and others[0].what == "other":
        source.doubt(
            questions.nothing_answered(NOT_OURS, task_choices(blocks[0].entries)), others[0].start, others[0].end
        )
        others = []
    for ask in others:
        _leave(Goal("condition" if ask.what == "condition" else "other", ask.start, ask.end), source)
    return problem


def _of_blocks(
    blocks: list[Block], tasks: tuple[Task, ...], asks: Sequence[Ask], source: Source
) -> System | MatrixProblem:
    """Beside a lone matrix, a word such as "homogeneous" may stand for b."""
    is_lone = len(blocks) == 1 and not blocks[0].split and not source.options.task
    for ask in [ask for ask in asks if is_lone and _is_about_b(ask, asks, source)][:1]:
        is_written = ask.what == "homogeneous" and not blocks[0].entries.dense[:, -1].any()
        if not is_written and source.doubt(questions.ZERO_SIDE, ask.start, ask.end) == "zero":
            blocks = [*blocks, zero_side(blocks[0])]
    is_solved = is_lone and set(tasks) <= {"rref"} and any(ask.what == "solve" for ask in asks)
    return posed(blocks, source, tasks, is_solved)


def _is_about_b(ask: Ask, asks: Sequence[Ask], source: Source) -> bool:
    return ask.what == "homogeneous" or (ask.what == "null_space" and bool(source.questions.settled("b")))


def _is_lone(problem: Problem, blocks: list[Block], asks: Sequence[Ask]) -> bool:
    """Tell whether nothing but the lack of a question made a system of some blocks."""
    is_solved = (
        any(ask.what == "solve" for ask in asks)
        or blocks[0].split
        or (len(blocks) > 1 and 1 in blocks[1].entries.shape and 1 not in blocks[0].entries.shape)
    )
    return isinstance(problem, System) and not problem.tasks and not is_solved


def _leave(goal: Goal, source: Source) -> None:
    source.doubt(questions.unanswered(goal.start, goal.what == "condition"), goal.start, goal.end)
    source.ledger.pass_over(goal.start, goal.end, "asked")


class _Answer:
    def __init__(self, script: Script) -> None:
        self.script, self.source, self.asks = script, script.source, script.passage.asks
        self.called = called_goals(script)
        self.asked = [name for ask in self.asks if ask.what == "solve" for name in ask.unknowns]
        self.results = self._results()
        self.equations = equations_of(script, self.called, self.results)
        goals = [goal for goal in self.called if not (goal.step and goal.step in self.equations)]
        worded = [goal for goal in worded_goals(script) if not self._is_said_again(goal)]
        self.goals = sorted(self._without_calculations(goals, worded) + worded, key=lambda goal: goal.start)
        self.blocks: list[Block] = []

    def problem(self) -> Problem:
        leaders = self._leaders()
        others = [goal for goal in self.goals if goal.what in ("other", "condition")]
        if not leaders:
            return self._unasked(others)
        reading = self.source.questions.settled("second") or ""
        chosen = leaders[int(reading) - 1] if reading.isdecimal() and 0 < int(reading) <= len(leaders) else leaders[0]
        problem = self._posed(chosen, leaders)
        self._use(chosen)
        left = [goal for goal in leaders if goal is not chosen and not self._joins(goal, chosen, problem)]
        self._offer(left, leaders, chosen)
        for goal in others:
            self._leave(goal, problem)
        self._require_nothing_stray(chosen)
        return problem

    def _results(self) -> set[Step]:
        """Return the steps that ask, and those that go on from their answers."""
        results = {goal.step for goal in self.called if goal.step}
        for step in self.script.steps if results else ():
            is_role = any(name.lower() in ("a", *SIDES) for name in step.names)
            if not is_role and any(each in results for each in self.script.inputs_of(step)):
                results.add(step)
        return results

    def _is_said_again(self, goal: Goal) -> bool:
        """Tell a sentence that only announces a call."""
        if goal.what == "null_space" and self.source.questions.settled("b"):
            return True
        return goal.subject is None and any(each.what == goal.what != "other" for each in self.called)

    def _without_calculations(self, goals: list[Goal], worded: list[Goal]) -> list[Goal]:
        """A bare expression that a sentence asks about is its subject, and no question of its own."""
        subjects = {goal.step for goal in worded if goal.what != "other"}
        is_named = any(goal.what in OFFERED_TASKS and not goal.subject for goal in worded)
        is_named |= self.source.options.task not in (None, "value") or any(ask.what == "solve" for ask in self.asks)
        kept = []
        for goal in goals:
            if (
                goal.what == "value"
                and goal.step
                and (goal.step in subjects or (is_named and not self.script.inputs_of(goal.step)))
            ):
                self.results.discard(goal.step)
            else:
                kept.append(goal)
        return kept

    def _leaders(self) -> list[Goal]:
        """Return what a reply could be about, with the systems first."""
        script = self.script
        solves = [goal for goal in self.goals if goal.what == "solve"]
        tasks = [goal for goal in self.goals if goal.what in TASK_NAMES]
        if self.equations:
            first = self.equations[0].tree
            solves.append(Goal("solve", first.start, first.end, pose=self._of_equations))
        if self.source.options.task == "value" and not any(goal.what == "value" for goal in tasks):
            last = [step for step in script.steps if step.is_matrix and step.kind in ("definition", "expression")][-1:]
            return [Goal("value", *step.tree[3:5], step.value, step.index, step) for step in last] or solves
        tasks.sort(key=lambda goal: goal.pose is None)
        if tasks and not solves and not tasks[0].pose and (self._holds_system(tasks) or not tasks[0].subject):
            solves.append(Goal("solve", *script.steps[0].tree[3:5]))
        return solves + tasks

    def _holds_system(self, tasks: list[Goal]) -> bool:
        """Beside a task, a text holds a system only if it asks for a solve or names a vector b that the task leaves."""
        script = self.script
        if any(ask.what == "solve" for ask in self.asks) and all(goal.what != "value" for goal in tasks):
            return True
        taken = reached(
            (each for goal in tasks if goal.subject for each in script.inputs(goal.subject, goal.index)),
            script.inputs_of,
        )
        sides = [step for name in SIDES if (step := script.setter(name)) and step.is_matrix and step not in taken]
        return any((block := script.attempt(lambda: script.block(step))) and 1 in block.entries.shape for step in sides)  # noqa: B023

    def _unasked(self, others: list[Goal]) -> Problem:
        """With nothing to answer, the matrices are a system, unless something else was asked of them."""
        script, source = self.script, self.source
        for goal in [
            goal for goal in others if goal.what == "other" and source.questions.settled("unanswered") is None
        ][:1]:
            is_unknown = goal.subject is not None and callee(goal.subject) not in MEASURING
            problem = script.attempt(self._of_matrices)
            if is_unknown or not problem or _is_lone(problem, self.blocks, self.asks):
                choices = task_choices(self.blocks[0].entries) if len(self.blocks) == 1 else ()
                if is_unknown and goal.step and goal.step.error:
                    raise goal.step.error
                complaint = UNKNOWN_CALL if is_unknown else NOT_OURS
                source.doubt(questions.nothing_answered(complaint, choices, bool(problem)), goal.start, goal.end)
        problem = self._of_matrices()
        for goal in others:
            if goal.what == "condition" or source.questions.settled("unanswered") is None:
                self._leave(goal, problem)
            else:
                source.ledger.pass_over(goal.start, goal.end, "asked")
        return problem

    def _of_matrices(self) -> Problem:
        script, source = self.script, self.source
        tasks = tasks_in(
            [ask for ask in self.asks if any(goal.start == ask.start and not goal.subject for goal in self.goals)],
            source,
        )
        self.blocks = Matrices(script, self.results, bool(tasks)).blocks()
        is_solved = any(ask.what == "solve" for ask in self.asks) and len(self.blocks) == 1
        tasks += ("rref",) * (is_solved and not tasks and any(goal.what == "rref" for goal in self.goals))
        problem = _of_blocks(self.blocks, tasks, self.asks, source)
        return with_names(script, problem) if isinstance(problem, System) else problem

    def _of_equations(self) -> Problem:
        """Equations that say the matrices again are one system with them, and name its unknowns."""
        script = self.script
        script.needs += self.equations
        if not any(goal.pose for goal in self.called):
            script.require_one_definition()
        statements = [statement for step in self.equations for statement in statements_of(script, step)]
        in_matrices = [each for each in statements if is_in_matrices(script, each.tree)]
        scalar = [each for each in statements if not any(each is other for other in in_matrices)]
        groups = [[each] for each in in_matrices] + [scalar] * (len(scalar) > 1)

        def agreed() -> Problem:
            first, *rest = (system_of(script, group, self.asked) for group in groups)
            if not all(_is_same(first, each) for each in rest):
                raise statements[0].tree.fault("differs.")
            return first

        is_restated = len(groups) > 1 and len(scalar) != 1
        return (is_restated and script.attempt(agreed)) or system_of(script, statements, self.asked)

    def _posed(self, goal: Goal, leaders: list[Goal]) -> Problem:
        script, option = self.script, self.source.options.task
        if goal.what == "solve":
            return goal.pose() if goal.pose else self._of_matrices()
        if not goal.subject:
            return _with_task(goal.pose() if goal.pose else self._of_matrices(), goal.what)
        if not goal.step or goal.index == END:
            script.require_one_definition()
        subject, evaluator = goal.subject, script.evaluator(goal.index)
        step = script.setter(subject.text, goal.index) if subject.kind == "name" else None
        value = evaluator.value(subject)
        block = Block(evaluator.entries(subject, value)) if goal.what == "value" else evaluator.block(subject, value)
        rivals = [
            each for each in leaders if each.what not in ("solve", goal.what) and self._is_about(each, block.entries)
        ]
        if goal.pose and not option and (not rivals or block.split):
            return _with_task(goal.pose(), goal.what)
        tasks = (option,) if goal.pose and option else (goal.what,)
        if block.split:
            return posed([block], self.source, cast(tuple[Task, ...], tasks))
        if goal.what == "value" and step and step.kind == "definition" and not step.error:
            origin = origin_of(script, step.value, step.index, value.is_number)
        elif step or (goal.what != "value" and (is_literal(subject) or not script.inputs(subject, goal.index))):
            origin = None
        else:
            origin = origin_of(script, subject, goal.index, value.is_number)
        name = subject.text if step else "" if origin else "A"
        return MatrixProblem(block.entries, cast(tuple[Task, ...], tasks), name, block.names, origin=origin)

    def _is_about(self, goal: Goal, matrix: Entries) -> bool:
        subject, evaluator = goal.subject, self.script.evaluator(goal.index, [])
        found = subject and self.script.attempt(lambda: evaluator.entries(subject))
        return subject is None or (found is not None and _are_equal(found, matrix))

    def _joins(self, goal: Goal, chosen: Goal, problem: Problem) -> bool:
        """Tell whether the reply answers another goal too, and add its task if it is one."""
        script = self.script
        if goal.pose and (goal.what == "solve" or isinstance(problem, System)):
            is_written = goal.what == "solve" and not goal.step and goal.index == END and bool(self.equations)
            for name in chosen.step.names if chosen.step and is_written else ():
                script.versions[name].clear()
            other = goal.pose() if is_written and chosen is not goal else script.attempt(goal.pose)
            if other is None and goal.step and chosen.step in reached(script.inputs_of(goal.step), script.inputs_of):
                return True
            if not (other and _is_same(other, problem)):
                if (
                    is_written
                    and not any(step.is_matrix for step in self.equations)
                    and chosen.step
                    and chosen.step.is_matrix
                ):
                    raise Misread(
                        goal.start, goal.end, "begins equations that differ from the matrices. Keep one or the other."
                    )
                return goal.what != "solve" and goal.what != "rref" and self._adds(goal, problem)
            assert isinstance(problem, System) and isinstance(other, System)
            problem.unknowns = problem.unknowns or other.unknowns
            _with_task(problem, goal.what)
            self._use(goal)
            return True
        return goal.what != "solve" and self._adds(goal, problem)

    def _adds(self, goal: Goal, problem: Problem) -> bool:
        if not isinstance(problem, System | MatrixProblem):
            return False
        is_about = self._is_about(goal, problem.a)
        if isinstance(problem, System) and goal.subject and goal.what in ("rref", "value"):
            whole = self.script.attempt(lambda: self.script.evaluator(goal.index, []).block(goal.subject))
            is_about = goal.what == "rref" and bool(whole) and _is_whole(whole, problem)
        if is_about and goal.what in (*suited_tasks(problem.a), "value", *problem.tasks):
            _with_task(problem, goal.what)
            self._use(goal)
            return True
        return False

    def _use(self, goal: Goal) -> None:
        self.script.needs += [goal.step] if goal.step else []
        if goal.step and goal.step.statement.control:
            self.source.doubt(questions.IN_A_BRANCH, goal.start, goal.end)
        if goal.subject:
            self.source.ledger.use(goal.subject.start, goal.subject.end)

    def _offer(self, left: list[Goal], leaders: list[Goal], chosen: Goal) -> None:
        text, labels = self.source.text, {}
        for k, goal in enumerate(leaders, 1):
            if (goal is chosen or goal in left) and len(labels) < MOST_OFFERED:
                shown = (
                    quote(" ".join(text[goal.start : goal.end].split()))
                    if goal.pose or goal.what != "solve"
                    else "the system"
                )
                labels[str(k) if k > 1 else questions.FIRST] = f"Answer {shown}"
        for goal in left[:1]:
            self.source.doubt(questions.second_question(labels, len(left)), goal.start, goal.end)
        for goal in left:
            self.source.ledger.pass_over(goal.start, goal.end, "asked")

    def _leave(self, goal: Goal, problem: Problem) -> None:
        """A condition on names that the problem lacks needs no warning."""
        names = next((ask.unknowns for ask in self.asks if ask.start == goal.start and ask.what == "condition"), [])
        present = {
            *(getattr(problem, "unknowns", None) or ()),
            getattr(problem, "unknown", "x"),
            *self.source.letters.used,
        }
        if not names or present.intersection(names):
            _leave(goal, self.source)

    def _require_nothing_stray(self, chosen: Goal) -> None:
        """Before the question, a bare matrix or a piece of an equation is no output, and may have been meant."""
        script, goals = self.script, {goal.step for goal in self.goals}
        used = reached(script.needs, lambda step: step.needs)
        is_called = chosen.step is not None
        for step in script.steps:
            if step in used or step in goals or step in self.results or step.statement.is_printed:
                continue
            is_after = is_called and step.tree.start > chosen.end
            if (
                step.kind == "expression"
                and step.value.kind != "name"
                and not len(callee(step.value)) > 2
                and not step.statement.control
            ):
                if is_after or (script.dialect.is_code and not is_literal(step.value)):
                    self.source.skip(step.tree.start, step.tree.end)
                elif step.is_matrix:
                    raise step.tree.fault("has no name and is not used. Name it or remove it.")
                else:
                    raise step.tree.fault(NOT_UNDERSTOOD)
            elif step.error and step.tree.kind == "fault" and not is_called:
                raise step.error
            elif (
                step.is_matrix
                and step.kind == "definition"
                and not is_called
                and self.equations
                and not any(each.is_matrix for each in self.equations)
            ):
                self._compare_matrices(step)

    def _compare_matrices(self, step: Step) -> None:
        self.source.doubt(questions.unused(step.tree.start), step.tree.start, step.tree.end)


def equations_of(script: Script, goals: list[Goal], results: set[Step]) -> list[Step]:
    """Return the equations to solve: those written as such, and the definitions that can only be equations."""
    from app.reading.text.script.equations import is_formula, is_relation

    steps = script.steps
    if not script.survey.is_script:
        return [step for step in steps if step.kind == "equation"]
    is_solved = any(goal.pose for goal in goals)
    read = {
        each
        for step in steps
        if step.kind != "command" and step.value.kind != "name"
        for each in script.inputs_of(step)
    }
    found = []
    for step in steps:
        if step.kind == "equation":
            is_check = step in results and not script.free_names(step.tree)
            is_test = (
                step.tree.kind == "relation" and set(step.tree.text) - set("=⩵≔") and not script.free_names(step.tree)
            )
            found += [] if is_check or is_test else [step]
        elif step.kind == "expression" and any(map(is_relation, members_of(step.value))):
            found.append(step)
        elif is_solved or step.kind != "definition" or step.error or step.statement.is_printed:
            continue
        elif is_formula(script, step) and any(map(is_relation, members_of(step.value))):
            found += [] if step in read else [step]
        elif _is_undefined(script, step, read):
            script.forget(step)
            results.discard(step)
            found.append(step)
    if not found and not goals and (step := _computed_unknown(script, results)):
        found.append(step)
    return found


def _is_undefined(script: Script, step: Step, read: set[Step]) -> bool:
    """Tell X = A X + B and y = 2x, which define nothing."""
    if is_literal(step.value) or len(callee(step.value)) > 2 or not script.free_names(step.value, step.index):
        return False
    if not step.is_matrix and not script.setter(step.names[0], step.index) and script.survey.matrices and step in read:
        return False
    try:
        script.value(step)
    except Misread as fault:
        return fault.code == "undefined" and not (step in read and script.survey.symbols and not step.is_matrix)
    return False


def _computed_unknown(script: Script, results: set[Step]) -> Step | None:
    """X = A B is the equation if there is no other. x = A*b leaves nothing to solve, so ask whether A x = b was meant."""
    step = script.setter("X") or script.setter("x")
    if (
        not step
        or step.kind != "definition"
        or step.error
        or len(script.survey.matrices) < 3
        or script.source.options.task == "value"
    ):
        return None
    nodes = list(step.value.walk())
    if not any(each.is_matrix for each in script.inputs_of(step)) or any(map(is_literal, nodes)):
        return None
    script.forget(step)
    may_be_slip = len(script.survey.matrices) == 3 and not any(node.kind == "sum" for node in nodes)
    if may_be_slip and script.source.doubt(questions.PRODUCT_FOR_SOLVE, step.tree.start, step.tree.end) == "solve":
        script.source.ledger.pass_over(step.tree.start, step.tree.end, "asked")
        return None
    return step


def _with_task(problem: Problem, what: str) -> Problem:
    if isinstance(problem, System | MatrixProblem) and what in TASK_NAMES and what not in problem.tasks:
        problem.tasks += (cast(Task, what),)
    return problem


def _is_whole(block: Block, system: System) -> bool:
    return is_augmented(block, Block(system.a), Block(system.b))


def _is_same(one: Problem, other: Problem) -> bool:
    if not (isinstance(one, System) and isinstance(other, System)):
        return False
    return _are_equal(one.a, other.a) and _are_equal(one.b, other.b)


def _are_equal(one: Entries, other: Entries) -> bool:
    if one.has_parameters and one.formulas is not None and other.formulas is not None:
        return np.array_equal(one.formulas, other.formulas)
    return one.shape == other.shape and np.array_equal(one.dense, other.dense)


def _doubt_real_unknowns(problem: Problem, asks: Sequence[Ask], source: Source) -> None:
    """In real unknowns, one complex equation is two."""
    if isinstance(problem, System) and not source.letters.used:
        is_complex = np.iscomplexobj(problem.a.doubles) or np.iscomplexobj(problem.b.doubles)
        for ask in [ask for ask in asks if ask.what == "real" and is_complex][:1]:
            source.doubt(questions.REAL_UNKNOWNS, ask.start, ask.end)


def _account(script: Script) -> None:
    """Tell the ledger which statements the answer depends on. One that did not parse is never called idle."""
    source, used = script.source, reached(script.needs, lambda step: step.needs)
    indices = {step.index for step in used}
    for step in script.steps:
        tokens, tree = step.statement.tokens, step.tree
        span = (min(tokens[0].start, tree.start), max(tokens[-1].end, tree.end)) if tokens else (tree.start, tree.end)
        if step.index in indices:
            (source.ledger.use if script.survey.is_script else source.ledger.work_out)(*span)
        elif (
            step.kind == "definition"
            and source.letters.used.intersection(step.names)
            and not step.is_matrix
            and not step.error
        ):
            raise tree.fault("comes after its letter was used. Define it first, or leave it out to keep a parameter.")
        elif (
            tree.kind == "fault"
            and step.kind != "command"
            and not (step.statement.control or step.statement.is_printed)
        ):
            source.skip(*span)
        else:
            source.ledger.pass_over(*span, "idle")
