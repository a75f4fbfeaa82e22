"""The questions about what a script asks, and about which of its matrices are A and b."""

from collections.abc import Sequence

from app.errors import Choice
from app.reading.ambiguity.asking import Question

SIDE_NAMED_X = Question(
    "roles",
    "is named like an unknown, but was read as the right-hand side. If that is right, call it b.",
    {"x": "It is the right-hand side"},
    "x",
)
ZERO_SIDE = Question(
    "b",
    "may say that b is zero, but the last column of the matrix was read as b.",
    {"last": "The last column is b", "zero": "The whole matrix is A, and b is zero"},
    "last",
)
PRODUCT_FOR_SOLVE = Question(
    "product",
    "was worked out as a product, so no system was solved. To solve A x = b, write x = A\\b.",
    {"product": "Multiply them", "solve": "Solve A x = b"},
    "product",
)
REAL_UNKNOWNS = Question(
    "real",
    "may ask for real unknowns, but they were solved as complex ones. "
    "For real ones, write the real and the imaginary part of each equation as two equations.",
    {"complex": "Complex unknowns"},
    "complex",
)
IN_A_BRANCH = Question(
    "branch",
    "is inside a loop or a branch, and those are not run. It was answered as if it stood alone.",
    {"alone": "Answer it as it stands"},
    "alone",
)
FIRST = "first"


def roles(count: int, pairs: Sequence[tuple[str, str]], usual: str | None, more: tuple[Choice, ...]) -> Question:
    doubt = (
        f"is one of {count} matrices, and no equation says which is A and which is b. "
        "Choose, or add an equation such as A X + X B = C."
    )
    return Question("roles", doubt, {f"{a},{b}": f"Solve {a} x = {b}" for a, b in pairs}, usual, more)


def second_question(labels: dict[str, str], count: int) -> Question:
    """`count` questions are left unanswered. `labels` has one for each reply that can be had."""
    more = f", nor {'was the one' if count == 2 else f'were the {count - 1}'} after it" * (count > 1)
    doubt = f"was not answered{more}: a reply is about one system or one matrix. Choose which."
    return Question("second", doubt, labels, FIRST, code="unanswered")


def unanswered(start: int, is_condition: bool) -> Question:
    doubt = (
        "sets a condition that was not applied. Check the answer against it."
        if is_condition
        else "was not answered, since it is not a solve or one of the tasks on a matrix."
    )
    return Question(f"unanswered:{start}", doubt, {"rest": "Answer the rest"}, "rest", code="unanswered")


def unused(start: int) -> Question:
    doubt = "is in none of the equations, so it was not used."
    return Question(f"unanswered:{start}", doubt, {"rest": "Solve the equations alone"}, "rest", code="unanswered")


def nothing_answered(is_call: bool, tasks: tuple[Choice, ...], has_system: bool = True) -> Question:
    complaint = (
        "is not a function that is known here. Write out its result."
        if is_call
        else "is not a solve, or one of the tasks on a matrix. Ask for one of those."
    )
    readings = {"system": "Solve the system that the numbers make"} if has_system else {}
    return Question("unanswered", complaint, readings, None, tasks, "unanswered")
