"""What may be asked about a table of data and its model."""

from app.errors import Choice, counted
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
STRICT = Question.warning(
    "strict",
    "was read as allowing equality. If the answer lies on this bound, there is no best one strictly inside it.",
    {"closed": "Allow equality"},
)
SHARED_ENDS = Question.warning(
    "ends",
    "was read as putting both ends on each unknown, but may be two bounds apart.",
    {"both": "Both ends on each", "apart": "One end on each"},
)
NONNEGATIVE = Choice("Keep every unknown at 0 or above", {"nonnegative": True})


def two_signs(is_alone: bool) -> Question:
    doubt = "may be a measurement, or stand for two equations. For those, solve one system for each sign."
    return Question("plus-minus", doubt, {"measurement": "It is a measurement"}, None if is_alone else "measurement")


def deviations_as_weights(name: str, is_variance: bool) -> Question:
    kind, sigma = ("variances", f"sqrt({name})") if is_variance else ("deviations", name)
    doubt = (
        f"The column {name} was taken as weights, so its largest values count most. Its name says that it holds {kind}."
    )
    moved = Choice(f"It holds {kind}", {"weights": None, "sigma": sigma})
    return Question.warning("weights", doubt, {"weights": "It holds weights"}, moved)


def column_and_unknown(name: str, column: str, usual: str) -> Question:
    readings = {"product": f"{column} times {name[len(column) :]}", "name": f"One unknown, {name}"}
    doubt = f"may be one unknown, or the column {column} times another. It was read as: {readings[usual]}."
    return Question(f"glued:{name}", doubt, readings, usual)


def converted_angle(column: str) -> Question:
    doubt = f"was read in radians, but the column {column} is in degrees."
    return Question.warning(f"degrees:{column}", doubt, {"radians": "It is in radians", "degrees": "It is in degrees"})


def other_case(name: str, column: str, *more: Choice) -> Question:
    doubt = f"was read as an unknown, but differs from the column {column} only by case. Check it."
    return Question.warning(f"unknown:{name}", doubt, {"yes": "It is an unknown"}, *more)


def second_column(name: str, own: str) -> Question:
    doubt = f"is a second column {name}, and the model took the first. For this one, write {own}."
    return Question.warning(f"column:{name}", doubt, {"first": "Take the first"})


def missing_value(is_empty: bool, count: int) -> Question:
    doubt = f"{'cell has a' if is_empty else 'is a'} missing value. Fill it in, or leave its row out."
    return Question("missing", doubt, {"drop": f"Leave out {counted(count, 'row')} with a missing value"})


def unnamed_column(may_be_decimal: bool) -> Question:
    remedy = ", and write no comma inside a number" if may_be_decimal else "; the first was read as row labels"
    doubt = f"has one cell more than the header. Name every column{remedy}."
    readings = {"first": "The first column holds row labels", "last": "The last column has no name"}
    return Question("unnamed", doubt, readings, None if may_be_decimal else "first")


def model_or_matrices(usual: str) -> Question:
    readings = {"fit": "A model, fitted to the lists", "matrices": "An equation in matrices"}
    doubt = f"may be a model to fit, or an equation in matrices. It was read as: {readings[usual].lower()}."
    return Question("model", doubt, readings, usual)


def points_or_equations(names: list[str], fits: list[Choice]) -> Question:
    *inputs, last = names
    read = "equations in one unknown, which fits a line through the origin" if len(names) == 2 else "equations"
    doubt = (
        f"The columns {', '.join(inputs)} and {last} were read as {read}. "
        f"If they are measured points, fit a model such as {fits[0].request['model']}."
    )
    return Question.warning("points", doubt, {"equations": f"Solve for {' and '.join(inputs)} alone"}, *fits)
