"""What may be asked about whole matrices: where b is, and which one a task is about."""

from app.errors import Choice, quote
from app.options import TASK_NAMES, Task
from app.reading.ambiguity.asking import MOST_QUESTIONS, Question

ORDER = Question(
    "order",
    "The rows of b have the labels of the rows of A, but in another order. Put them in the same order.",
    {"labels": "Match the rows by their labels", "places": "Match the rows as they stand"},
)


def square(size: int, tasks: tuple[Choice, ...]) -> Question:
    doubt = (
        f"A square block of {size} by {size} came with no right-hand side, so its last column was read as b. "
        "If the whole block is A, add b after a | in each row, or choose what to find."
    )
    readings = {"last": "The last column is b", "zero": "The whole block is A, and b is zero"}
    return Question("b", doubt, readings, "last", tasks, "last_column_is_b")


def headed_side(name: str) -> Question:
    doubt = f"The last column was read as part of the matrix, but its heading {quote(name)} may name a right side."
    return Question.warning("whole", doubt, {"whole": "It is part of the matrix", "last": "It is the right-hand side"})


def which_matrix(names: list[str], task: Task, may_be_system: bool) -> Question:
    doubt = f"There are {len(names)} matrices, and a task is about one."
    if not may_be_system:
        return Question("matrix", f"{doubt} Choose it, or remove the others.", _readings(names, task))
    doubt += f" They were read as A X = B, and the task as about {names[0]}."
    return Question("matrix", doubt, _readings(names, task) | {"A X": "Solve A X = B too"}, "A X")


def matrix_of_equation(equation: str, names: list[str], task: Task) -> Question:
    doubt = (
        f"A task is about one matrix, or the A of A x = b, but {quote(equation)} is another kind of equation. "
        "Choose a matrix, or drop the task."
    )
    return Question("matrix", doubt, _readings(names, task), more=(Choice("Solve the equation", {"task": None}),))


def _readings(names: list[str], task: Task) -> dict[str, str]:
    return {name: f"Find the {TASK_NAMES[task]} of {name}" for name in names[:MOST_QUESTIONS] if len(name) < 100}
