"""Answer questions about one matrix. Each task is one function, and one row of `TASKS`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, get_args

from app.errors import BadInput, counted, quote
from app.limits import DEFAULT_LIMITS, Limits
from app.options import Order, Task
from app.solver.arithmetic import Arithmetic
from app.solver.doubles.factorization import quietly
from app.solver.qr.plain import Convention
from app.solver.tasks import eigenvalues, inverse, rotations, spaces, value
from app.solver.tasks.findings import Eigenspace, Factor, Findings, NoInverse, Spectrum
from app.solver.tasks.intake import FEWER, admit_parameters, checked
from app.solver.tasks.study import Study

__all__ = ["TASKS", "Eigenspace", "Factor", "Findings", "NoInverse", "Spectrum", "find"]


@dataclass(frozen=True)
class Method:
    noun: str
    """What is found, as a sentence names it."""
    add: Callable[[Study, Findings], Findings]
    needs_square: bool = False
    needs_exact: bool = False
    takes_parameters: bool = True
    turns_on_rank: bool = True
    """The condition of the matrix, or a doubt about its rank, bears on the result."""
    admit: Callable[[Study], None] = lambda study: None
    """Refuses a matrix whose result would pass a limit, before any work is done."""


TASKS: dict[Task, Method] = {
    "qr": Method("Q and R", rotations.qr, takes_parameters=False, admit=rotations.admit),
    "inverse": Method("the inverse", inverse.inverse, admit=inverse.admit),
    "determinant": Method("the determinant", rotations.determinant, needs_square=True),
    "rank": Method("the rank", spaces.rank),
    "rref": Method("the reduced echelon form", spaces.rref, needs_exact=True),
    "null_space": Method("the null space", spaces.null_space, admit=spaces.admit_null_space),
    "column_space": Method("the column space", spaces.column_space, needs_exact=True),
    "eigenvalues": Method(
        "the eigenvalues",
        eigenvalues.eigenvalues,
        needs_square=True,
        needs_exact=True,
        takes_parameters=False,
        admit=eigenvalues.admit,
    ),
    "value": Method("the value", value.value, admit=value.admit, turns_on_rank=False),
}


@quietly
def find(
    a: Any,
    tasks: Task | Iterable[Task],
    *,
    exact: bool | None = None,
    rank_tolerance: float | None = None,
    convention: Convention = "positive",
    order: Order = "down",
    limits: Limits = DEFAULT_LIMITS,
    b: Any = None,
) -> Findings:
    """Return what one task or several ask about A, and how far to trust it.

    `a`, `exact` and `rank_tolerance` are as in `solve`. `rref`, `column_space` and `eigenvalues` are always exact, so
    for them a float stands for its shortest decimal. `convention` and `order` are those of the rotations.
    With `b`, `rref` reduces [A | b].
    """
    asked = tuple(dict.fromkeys([tasks] if isinstance(tasks, str) else tasks))
    methods = _methods(asked)
    needs_exact = next((method.noun for method in methods if method.needs_exact), None)
    for name, given, known in (("convention", convention, Convention), ("order", order, Order)):
        if given not in get_args(known):
            raise BadInput(f"{name} must be one of {', '.join(get_args(known))}.", (name,))
    matrix, sides, is_written = checked(a, b if "rref" in asked else None)
    arithmetic = Arithmetic.asked(exact, rank_tolerance, limits, is_written or bool(needs_exact))
    study = Study(matrix, sides, rank_tolerance, is_written, convention, order, limits)
    for method in methods:
        _admit(method, study)
    plan = arithmetic.plan_tasks(matrix, sides, needs_exact)
    if plan.numbers == "formulas":
        admit_parameters(matrix, sides, limits)
    found = _findings(replace(study, is_exact=plan.numbers != "doubles"), asked)
    if arithmetic.settles_tasks(matrix, found):
        return _findings(replace(study, is_exact=True), asked)
    return replace(found, warnings=plan.warnings + found.warnings)


def _methods(tasks: tuple[Task, ...]) -> list[Method]:
    unknown = [task for task in tasks if task not in TASKS]
    if unknown or not tasks:
        fault = f"There is no task {quote(str(unknown[0]))}" if unknown else "No task was given"
        raise BadInput(f"{fault}. Choose from {', '.join(TASKS)}.", ("task",))
    return [TASKS[task] for task in tasks]


def _admit(method: Method, study: Study) -> None:
    m, n = study.shape
    if method.needs_square and m != n:
        raise BadInput(
            f"Finding {method.noun} needs a square matrix, but this one has {counted(m, 'row')} and "
            f"{counted(n, 'column')}. Check for a missing row or an extra column, or ask for its rank instead.",
            ("task",),
        )
    if study.parameters and not method.takes_parameters:
        raise BadInput(
            f"Finding {method.noun} needs numbers, but the matrix has the parameter {study.parameters[0]}. {FEWER}.",
            ("task",),
        )
    method.admit(study)


def _findings(study: Study, tasks: tuple[Task, ...]) -> Findings:
    found = Findings(study.shape, tasks, is_exact=study.is_exact, parameters=study.parameters)
    if not study.parameters:
        takes_tolerance = any(TASKS[task].turns_on_rank and not TASKS[task].needs_exact for task in tasks)
        warnings = study.warnings if takes_tolerance else []  # They name the tolerance as their remedy.
        found = replace(found, rank=study.rank, condition_number=study.condition_number, warnings=warnings)
    for task in tasks:
        found = TASKS[task].add(study, found)
    return found
