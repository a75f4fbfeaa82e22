"""What a text with matrices can leave in doubt: which is which, and what is asked of them."""

from collections.abc import Sequence

from app.errors import Choice, quote
from app.reading.ambiguity.asking import Question

PRODUCT = Question(
    "product",
    "was worked out as a product, so no system was solved. To solve A x = b, write x = A\\b.",
    {"product": "Multiply them", "solve": "Solve A x = b"},
    "product",
)
X_AS_SIDE = Question(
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
BARS = Question(
    "bars",
    "has the bars of a determinant, but was read as a matrix, since that is what is asked about.",
    {"matrix": "It is a matrix"},
    "matrix",
)
UNMET = Question(
    "field",
    "sets a condition that the answer may not meet: the unknowns were taken as any real or complex numbers.",
    {"ordinary": "Solve without it"},
    "ordinary",
    code="unanswered",
)
WORKED_OUT_SIDE = Question(
    "side",
    "has more than one unknown matrix. Define all but one, as in A = [1 2; 3 4].",
    {"value": "Work out the side that is known"},
)


def roles(pairs: Sequence[tuple[str, str]], count: int, usual: str | None) -> Question:
    doubt = (
        f"is one of {count} matrices, and no equation says which is A and which is b. "
        "Choose, or add an equation such as A X + X B = C."
    )
    return Question("roles", doubt, {f"{a},{b}": f"Solve {a} x = {b}" for a, b in pairs}, usual)


def second(asked: dict[str, str], usual: str | None) -> Question:
    """`asked` has the words of each thing that could be answered. With no `usual`, the first could not be."""
    readings = {key: f"Answer {quote(words)}" for key, words in asked.items()}
    doubt = "is a second question, and only one is answered at a time. Choose which."
    return Question("question", doubt, readings, usual, code="unanswered")


def not_offered(tasks: tuple[Choice, ...], is_answered: bool) -> Question:
    """Something else `is_answered`; or else the text is refused."""
    doubt = (
        "asks for something that was not worked out. What can be found is a solution, the QR factors, an inverse, "
        "a determinant, a rank, an echelon form, a null or column space, eigenvalues, or a formula in matrices."
    )
    readings = {"skip": "Leave that question out"} if is_answered else {}
    return Question("other", doubt, readings, "skip" if is_answered else None, tasks, code="unanswered")
