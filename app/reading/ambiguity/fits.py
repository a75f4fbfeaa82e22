"""What may be asked about a table of data and its model."""

from app.errors import Choice
from app.reading.ambiguity.asking import Question

NO_HEADER = Question(
    "columns",
    "A model needs a table whose first row names its columns. Add a row such as x,y above the numbers.",
    {"xy": "The columns are x, y", "yx": "The columns are y, x"},
)
TOTAL = Question.warning(
    "total", "was left out as a summary of the rows.", {"drop": "Leave it out", "keep": "It is a row of data"}
)
SUMMARY = Question.warning(
    "summary",
    "was read as a row of data, but it may only sum up the other rows.",
    {"keep": "It is a row of data", "drop": "Leave it out"},
)
MISSING_CODE = Question.warning(
    "codes",
    "was read as it stands, but its large negative number may be a code for a missing value.",
    {"numbers": "It is a measurement", "drop": "Leave out rows with such a code"},
)
ERROR_OR_CONSTANT = Question.warning(
    "error-term",
    "was read as an unknown constant, but it may stand for the scatter of the data.",
    {"constant": "It is an unknown", "scatter": "Leave it out"},
)


def other_case(name: str, column: str) -> Question:
    doubt = f"was read as an unknown, but differs from the column {column} only by case. Check it."
    return Question.warning(f"unknown:{name}", doubt, {"yes": "It is an unknown"})


def second_column(name: str, own: str) -> Question:
    doubt = f"is a second column {name}, and the model took the first. For this one, write {own}."
    return Question.warning(f"column:{name}", doubt, {"first": "Take the first"})


def missing_value(is_empty: bool) -> Question:
    doubt = f"{'cell has a' if is_empty else 'is a'} missing value. Fill it in, or leave its row out."
    return Question("missing", doubt, {"drop": "Leave out rows with a missing value"})


def unnamed_column(may_be_decimal: bool) -> Question:
    remedy = ", and write no comma inside a number" if may_be_decimal else "; the first was read as row labels"
    doubt = f"has one cell more than the header. Name every column{remedy}."
    readings = {"first": "The first column holds row labels", "last": "The last column has no name"}
    return Question("unnamed", doubt, readings, None if may_be_decimal else "first")


def model_or_matrices(usual: str) -> Question:
    readings = {"fit": "A model, fitted to the lists", "matrices": "An equation in matrices"}
    doubt = f"may be a model to fit, or an equation in matrices. It was read as: {readings[usual].lower()}."
    return Question("model", doubt, readings, usual)


def points_or_equations(x: str, y: str, models: dict[str, str]) -> Question:
    doubt = (
        f"The columns {x} and {y} were read as equations in one unknown, which fits a line through the origin. "
        f"If they are measured points, fit a model such as {models['Line']}."
    )
    fits = tuple(Choice(f"Fit {model}", {"model": model}) for model in models.values())
    return Question.warning("points", doubt, {"equations": f"Solve for {x} alone"}, *fits)
