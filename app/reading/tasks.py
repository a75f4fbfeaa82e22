"""Find the matrix that the option `task` is about: a lone block, taken whole, or the A of a system."""

import re
from dataclasses import replace

from app.errors import BadInput, Choice
from app.limits import Limits
from app.options import TASK_NAMES, Options, Task
from app.problem import Problem
from app.problem.fit import Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import blocks as asked
from app.reading.ambiguity.asking import Questions
from app.reading.blocks import Block, column_names, joined
from app.reading.constraints import Constrainer, real_system
from app.reading.fits.weights import weights_option
from app.reading.letters import Letters
from app.reading.lexicon.tables import NUMBERED_SIDE
from app.reading.measurements import weighted
from app.reading.parameters import with_parameters
from app.reading.source import Source


def posed(
    blocks: list[Block], source: Source, tasks: tuple[Task, ...] = (), is_system: bool = False
) -> System | MatrixProblem:
    """Return what the blocks of an input ask, by the option or a text's `tasks`. With no task it is a system."""
    tasks = tasks or ((source.options.task,) if source.options.task else ())
    if tasks and len(blocks) > 1 and not any(map(is_side, blocks[1:])):
        blocks = _chosen(blocks, tasks[0], source.questions)
    if tasks and not is_system and len(blocks) == 1 and not blocks[0].split and not _holds_side(blocks[0], source):
        block = blocks[0]
        unknowns = column_names(block, block.entries.shape[1])
        return MatrixProblem(block.entries, tasks, block.name or "A", unknowns, list(block.warnings))
    return replace(joined(blocks, source.loc, source.questions), tasks=tasks)


def is_side(block: Block) -> bool:
    """Tell whether a block beside another is plainly its right-hand side."""
    return 1 in block.entries.shape or bool(NUMBERED_SIDE.fullmatch(block.name))


def _holds_side(block: Block, source: Source) -> bool:
    """Ask about a last column that is headed as b, where the others are not a's."""
    *others, last = [name.lower() for name in block.names or [""]]
    if not others or not NUMBERED_SIDE.fullmatch(last) or any(re.fullmatch(r"[ab]_?\d*", name) for name in others):
        return False
    return source.questions.doubt(asked.headed_side(last)) == "last"


def _chosen(blocks: list[Block], task: Task, questions: Questions) -> list[Block]:
    """Ask which of several matrices is meant. Two that are named A and B, or not at all, are usually A X = B."""
    names = [block.name or f"matrix {k}" for k, block in enumerate(blocks, 1)]
    is_pair = [block.name for block in blocks] in (["A", "B"], ["", ""])
    may_be_system = is_pair and len({block.entries.shape[0] for block in blocks}) == 1
    reading = questions.doubt(asked.which_matrix(names, task, may_be_system))
    return [blocks[names.index(reading)]] if reading in names else blocks


def finished(problem: Problem, letters: Letters, options: Options) -> Problem:
    """The last step of every way in: put the task, find the parameters that remain, and weight and constrain."""
    problem = with_parameters(_with_task(problem, options, letters.limits), letters, options)
    source = Source("", letters.limits, options, letters=letters)
    if options.predict and not isinstance(problem, Regression):
        raise BadInput("Predictions belong to a fit. Give a model too, such as y = a + b x.", ("predict",))
    option, weights = weights_option(source)
    if weights and not isinstance(problem, Regression):
        problem = weighted(real_system(_as_system(problem, source.limits), "Weights and deviations", (option,)), source)
    if options.constraints or options.nonnegative:
        loc = ("constraints" if options.constraints else "nonnegative",)
        problem = real_system(_as_system(problem, source.limits), "Constraints", loc)
        Constrainer(problem).read_options(source)
    problem.warnings = problem.warnings + source.notices
    return problem


def _with_task(problem: Problem, options: Options, limits: Limits) -> Problem:
    """Put the task to a problem that was read whole, or refuse one that has no single A."""
    if not options.task:
        return problem
    if isinstance(problem, Regression):
        task, choices = TASK_NAMES[options.task], [Choice("Fit the model", {"task": None})]
        if options.model:
            choices.append(Choice(f"Find the {task} of the table", {"model": None, "weights": None, "sigma": None}))
        message = f"A model asks for a fit, and the task for the {task} of a matrix. Keep one."
        raise BadInput(message, ("task",), choices=tuple(choices))
    if isinstance(problem, MatrixEquation):
        return _of_equation(problem, options.task, Questions(options.assume, ("task",)), limits)
    return replace(problem, tasks=tuple(dict.fromkeys((options.task, *problem.tasks))))


def _as_system(problem: Problem, limits: Limits) -> Problem:
    """A X = B is a system with several sides. Any other problem stays as it is."""
    if isinstance(problem, MatrixEquation) and len(problem.terms) == 1 and not problem.terms[0].transposed:
        left, right = problem.terms[0].sides()
        if left.given and right.op == "identity":
            b = problem.constant.entries(limits)
            b = b.select(lambda values: values[:, 0]) if problem.is_vector else b
            return System(left.given, b, problem.unknowns if problem.shape[1] == 1 else None, problem.warnings)
    return problem


def _of_equation(equation: MatrixEquation, task: Task, questions: Questions, limits: Limits) -> System | MatrixProblem:
    """Of an equation that is no system, ask which matrix is meant."""
    if isinstance(system := _as_system(equation, limits), System):
        return replace(system, tasks=(task,))
    name = questions.doubt(asked.matrix_of_equation(equation.text, sorted(equation.matrices), task))
    return MatrixProblem(equation.matrices[name], (task,), name, warnings=equation.warnings)
