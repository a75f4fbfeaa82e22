"""What may be asked about a table: its cells, its rows, its columns and the notes around it."""

from dataclasses import replace

from app.errors import Choice
from app.reading.ambiguity.asking import Question, TableQuestion

AS_COMMENT = "If the line is a note, start it with #."
LABELS = {"labels": "They are row labels"}
LABELS_OR_NUMBERS = LABELS | {"numbers": "They are coefficients"}

# Cells

EMPTY_CELL = TableQuestion("empty", "cell is empty. Type 0 if it is zero.", {"zero": "Read empty cells as 0"})
DASH = TableQuestion(
    "dash", "can be zero, as in accounts, or a missing number. Type 0 if it is zero.", {"zero": "Read each dash as 0"}
)
ACCOUNTING = TableQuestion(
    "accounting",
    "can be negative, as in accounts, or positive. Write it with a minus sign in front, or with none.",
    {"negative": "Negative, as in accounts", "positive": "Positive"},
)
DATE = TableQuestion(
    "dates",
    "looks like a date. Put the number there, or brackets around a calculation.",
    {"numbers": "It is a calculation"},
)
FRACTION_OR_DATE = TableQuestion.warning(
    "fraction",
    "was read as a fraction, but it may be a date. If it is one, put a number there.",
    {"yes": "It is a fraction"},
)
DIFFERENCE_OR_RANGE = TableQuestion.warning(
    "range",
    "was read as a difference, but it may be a range. If it is one, put a single number there.",
    {"no": "It is a difference"},
)
PRODUCT_OR_FOOTNOTE = TableQuestion.warning(
    "brackets",
    "was read as a product, but the bracket may hold an uncertainty or a footnote.",
    {"product": "It is a product", "drop": "Leave such brackets out"},
)
MERGED = TableQuestion(
    "merged",
    "is part of a merged cell. Unmerge it, and give each cell its own number.",
    {"repeat": "Repeat the number in each cell that it covers"},
)
POINT = Question.warning(
    "point",
    "was read with a decimal point, but the point may mark thousands. Choose the decimal mark.",
    {"decimal": "They are decimal points"},
    Choice("Points mark thousands", {"decimal": ","}),
)
UNITS = TableQuestion(
    "units",
    "is not a number, but a number and a word or a unit. Write the number alone.",
    {"drop": "Read the numbers without their units"},
)
UNITS_OR_NOTES = replace(UNITS, readings=UNITS.readings | {"text": "Such cells are labels or notes"})

# Rows

NUMBERED_HEADER = TableQuestion.warning(
    "first-row",
    "was read as an equation, but it may be a header that numbers the columns.",
    {"numbers": "It is an equation", "header": "It is a header"},
)
WORD_IN_FIRST_ROW = TableQuestion(
    "first-row",
    "is not a number. Put a number there, unless its row is a header.",
    {"header": "The first row is a header"},
)
NUMBER_IN_HEADER = TableQuestion.warning(
    "first-row",
    "was read as a header, but it has a number in it. If it is an equation, write every entry as a number.",
    {"header": "It is a header"},
)
SIZE_LINE = TableQuestion(
    "size-line",
    "can be the size of the table, or a row that lacks an entry. If it is a row, give it all its entries.",
    {"size": "It is the size"},
)
COMMENTED_ROW = TableQuestion.warning(
    "commented-rows",
    "starts like a comment, so it was left out, but it has the numbers of a row.",
    {"comment": "Leave it out", "row": "Read it as a row"},
)
WORDS_BETWEEN_ROWS = TableQuestion(
    "headings", f"stands between two rows of numbers. {AS_COMMENT}", {"notes": "Pass over it: the rows are one table"}
)
WORDS_IN_LAST_ROW = TableQuestion.warning(
    "last-row",
    "was left out as a note, but it has the cells of a row. If it is one, put its numbers in.",
    {"note": "It is a note"},
)
TOTAL_LIKE_A_ROW = TableQuestion.warning(
    "total",
    "was read as an equation, but it may only sum up the other rows.",
    {"keep": "It is an equation", "drop": "Leave it out"},
)
TOTAL_UNLIKE_A_ROW = TableQuestion.warning(
    "total",
    "was left out as a row of totals. If it is an equation, write it like the other rows.",
    {"drop": "Leave it out", "keep": "It is an equation"},
)
TRIPLETS = TableQuestion.warning(
    "triplets",
    "was read as part of a table of equations, but the rows may list a row, a column and a value each.",
    {"table": "Each row is an equation", "entries": "Each row is one entry of the matrix"},
)
TRANSPOSED = TableQuestion.warning(
    "equations",
    "was read as the label of an equation, but each row may hold one variable, and each column an equation.",
    {"rows": "Each row is an equation", "columns": "Each column is an equation"},
)


def second_table(is_headed: bool, may_be_side: bool, usual: str | None = None) -> Question:
    doubt = "starts more numbers below a table that has its right-hand side. They may be no part of the system."
    if is_headed:
        doubt = "heads more numbers, which may be working and no part of the system."
    readings = {"working": "Leave out all from here on"} | ({"b": "They are b"} if may_be_side else {})
    return TableQuestion("second-table", doubt, readings, usual)


def rows_below_square(has_side: bool) -> Question:
    whole = "one table whose last column is b" if has_side else "one matrix"
    doubt = (
        f"The rows after the empty line are as wide as the square block above it, so all were read as {whole}. "
        "If they are the right-hand side, write A = above the block and b = above them."
    )
    usual = "The last column is b" if has_side else "All the rows are one matrix"
    readings = {"last": usual, "below": "The rows after the empty line are b"}
    return Question("b", doubt, readings, "last", code="last_column_is_b")


# Columns

MIXED_LABELS = TableQuestion(
    "mixed-labels",
    "is not a number, though others in its column are. Put a number there, unless they are all labels.",
    LABELS,
)
LETTERS_AS_LABELS = TableQuestion.warning(
    "letters", "starts a column that was read as row labels. If it holds coefficients, write them as numbers.", LABELS
)
LEADING_UNITS = TableQuestion(
    "leading-units",
    "is not a number. Its column can be row labels, or coefficients with a unit. Write any coefficient alone.",
    LABELS_OR_NUMBERS,
)
DATES = TableQuestion.warning(
    "dates",
    "starts a column of dates or ranges, which was read as labels. Write any coefficients as plain numbers.",
    LABELS,
)
DATES_OR_CALCULATIONS = replace(DATES, readings=LABELS | {"numbers": "They are calculations"})
FRACTIONS_OR_DATES = replace(
    DATES_OR_CALCULATIONS,
    doubt="starts a column that was read as fractions, but it may hold dates that label the rows.",
    usual="numbers",
)
MIDDLE_COLUMN = TableQuestion(
    "middle-column",
    "starts a column between A and b, which may hold values of the unknowns.",
    {"unknowns": "Leave that column out", "coefficients": "It belongs to A"},
)
LABELS_LAST = TableQuestion.warning(
    "last-labels",
    "starts a column that was read as the right-hand side, but it may hold row labels.",
    {"numbers": "It is the right-hand side"} | LABELS,
)


def row_numbers(position: int, is_unnamed: bool) -> Question:
    """`position` counts the columns of labels before it."""
    remedy = "Name or remove it." if is_unnamed else "It was read as coefficients."
    doubt = f"starts a column that can be row labels or coefficients. {remedy}"
    topic = f"first-column:{position + 1}" if position else "first-column"
    return TableQuestion(topic, doubt, LABELS_OR_NUMBERS, None if is_unnamed else "numbers")


def short_header(counts_from_one: bool) -> Question:
    doubt = "is one name short, so the first column can be row numbers or coefficients."
    return TableQuestion("first-column", doubt, LABELS_OR_NUMBERS, "numbers" if counts_from_one else None)


def empty_column(may_be_bar: bool) -> Question:
    doubt = "cell is empty, like the rest of its column. Type 0 for a zero, or | to part A from b."
    readings = {"zero": "The empty cells are zeros"} | ({"bar": "It parts A from b"} if may_be_bar else {})
    return TableQuestion("empty-column", doubt, readings)


def notes_last(are_likely: bool) -> Question:
    doubt = "is not a number. Put a number there, unless the last column holds notes."
    return TableQuestion("last-column", doubt, {"notes": "Leave the last column out"}, "notes" if are_likely else None)


def named_side(name: str, is_first: bool) -> Question:
    doubt = f"has “{name}” before its last column, which was read as the right-hand side."
    readings = {"last": "The last column is the right-hand side", "named": f"{name} is the right-hand side"}
    if not is_first:
        readings["end"] = f"{name} is the right-hand side, and the columns after it are left out"
    return TableQuestion("side", doubt, readings, "last")


# Notes

MODULUS = TableQuestion(
    "modulus",
    "names a modulus, but congruences are not solved. Remove it to solve in ordinary numbers.",
    {"none": "Solve in ordinary numbers"},
)
SCALE = TableQuestion.warning(
    "scale",
    "may change what the numbers mean, but they were read as they stand. If it does, write them out.",
    {"none": "Take the numbers as they stand"},
)
