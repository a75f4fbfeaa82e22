"""Random systems survive printing in each format, and no text at all makes the reader fail in another way."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import answer
from app.problem.task import MatrixProblem
from app.reading import File, read, read_files
from app.render.exports import as_text
from tests.reading.test_text import SAME

fractions = st.fractions(-999, 999, max_denominator=99)
decimals = st.integers(-(10**8), 10**8).map(lambda n: Fraction(n, 100))


def systems(entries):
    return st.integers(2, 5).flatmap(
        lambda width: st.lists(st.lists(entries, min_size=width, max_size=width), min_size=1, max_size=5)
    )


def table(rows, separator, cell=str, end="\n"):
    return end.join(separator.join(map(cell, row)) for row in rows)


def latex(value):
    return f"{'-' * (value < 0)}\\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def equation(row):
    return " ".join(f"{'+-'[value < 0]} {abs(value)}x{j}" for j, value in enumerate(row[:-1], 1)) + f" = {row[-1]}"


def named(rows, a, b):
    return a.format(table([row[:-1] for row in rows], ", ", end="], [")) + b.format(
        table([[r[-1] for r in rows]], ", ")
    )


FRACTION_FORMATS = {
    "spaces": lambda rows: table(rows, "  "),
    "tabs": lambda rows: table(rows, "\t", end="\r\n"),
    "commas": lambda rows: table(rows, ","),
    "semicolons": lambda rows: table(rows, "; "),
    "bar": lambda rows: table([[*row[:-1], "|", row[-1]] for row in rows], " "),
    "unicode": lambda rows: table(rows, "\u00a0 ").replace("-", "−"),
    "labelled": lambda rows: "A title\n\n" + table([[f"eq{i}", *row] for i, row in enumerate(rows)], "\t"),
    "matlab": lambda rows: f"[{table(rows, ' ', end='; ')}]",
    "python": lambda rows: named(rows, "A = np.array([[{}]])\n", "b = np.array([{}])"),
    "mathematica": lambda rows: "{{" + table(rows, ", ", end="}, {") + "}}",
    "latex": lambda rows: "\\begin{bmatrix}" + table(rows, " & ", latex, " \\\\\n") + "\\end{bmatrix}",
    "equations": lambda rows: "\n".join(map(equation, rows)),
    "one line": lambda rows: ", ".join(map(equation, rows)),
    "our own": lambda rows: as_text(read(table(rows, " ")), 10**6),
}
GERMAN = str.maketrans(".,", ",.")
DECIMAL_FORMATS = {
    "points": lambda rows: table(rows, ",", lambda v: f"{float(v):.2f}"),
    "exponents": lambda rows: table(rows, " ", lambda v: f"{float(v):.10E}"),
    "thousands": lambda rows: table(rows, "\t", lambda v: f"{float(v):,.2f}"),
    "quoted": lambda rows: table(rows, ",", lambda v: f'"{float(v):,.2f}"'),
    "decimal commas": lambda rows: table(rows, ";", lambda v: f"{float(v):,.2f}".translate(GERMAN)),
    "commas and spaces": lambda rows: table(rows, " ", lambda v: f"{float(v):.2f}".translate(GERMAN)),
    "french": lambda rows: table(rows, ";", lambda v: f"{float(v):_.2f}".translate(GERMAN).replace("_", "\u202f")),
    "numpy": lambda rows: np.array2string(np.array(rows, float), max_line_width=30, precision=10),
    "numpy repr": lambda rows: np.array_repr(np.array(rows, float), max_line_width=30, precision=10),
}


def read_back(text):
    system = read(text)
    return [[Fraction(str(v)) for v in (*row, side)] for row, side in zip(system.a.exact, system.b.exact, strict=True)]


@pytest.mark.parametrize("name", FRACTION_FORMATS)
@given(rows=systems(fractions))
@example(rows=[[Fraction(2048, 11), 1], [2, Fraction(1999, 12)]])
@example(rows=[[Fraction(2023, 10), 1], [Fraction(2023, 11), 2]])
def test_fractions_read_back(name, rows):
    assert read_back(FRACTION_FORMATS[name](rows)) == rows


@pytest.mark.parametrize("name", DECIMAL_FORMATS)
@given(rows=systems(decimals))
def test_decimals_read_back(name, rows):
    assert read_back(DECIMAL_FORMATS[name](rows)) == rows


@given(rows=systems(st.builds(complex, decimals.map(float), st.integers(-99, 99).map(lambda n: n / 4))))
def test_complex_printouts_read_back(rows):
    system = read(np.array2string(np.array(rows), precision=10))
    assert np.column_stack([system.a.doubles, system.b.doubles]).tolist() == rows


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_the_fast_path_agrees_with_the_slow_one(separator):
    rows = np.random.default_rng(1).standard_normal((40, 41))
    text = table(rows.tolist(), separator)
    fast, slow = read(text), read("Title\n" + text)
    assert (fast.a.doubles == rows[:, :-1]).all() and (slow.a.doubles == rows[:, :-1]).all()
    assert (fast.b.exact == slow.b.exact).all()
    for fault in ("1e-400", "1e400", "1-", "--"):
        with pytest.raises(GivensError, match="Line 41"):
            read(f"{text}\n{separator.join([fault] + ['1'] * 40)}")


def is_read_or_refused(attempt):
    try:
        problem = attempt()
        solution = answer(problem, Options())
        if isinstance(problem, MatrixProblem):
            return bool(problem.tasks)
        return bool(solution.symbolic.cases) if problem.parameters else solution.x.size > 0
    except GivensError as refusal:
        return 0 < len(refusal.message.encode()) < 1000


PIECES = [
    *"0123456789 \n\t,;|=+-*/^()[]{}.'\\%#:&_xyeijAXbI\"½²√π∠°",
    "sqrt",
    "\\frac",
    "\\begin{array}",
    "\\end{array}",
    "A = ",
]
EQUATIONS = ["A = [1 2; 3 4]\nB = [1 0; 2 1]\nA X' B - 2(X + A^2) = I/3", "A = [1 2]\nB = A'*A\nB [x; y] = A.'"]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_is_read_or_refused(text):
    assert is_read_or_refused(lambda: read(text))


def test_a_name_whose_value_is_a_comment_is_refused():
    with pytest.raises(GivensError, match="Line 1"):
        read("b =#25\nA =\n2 1\n1\t -3")


@given(st.integers(0, 2**32))
def test_any_slip_of_the_hand_is_read_or_refused(seed):
    rng = random.Random(seed)
    for text in rng.sample(SAME, 8) + EQUATIONS:
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice([*PIECES, "", ""]) + text[at + rng.randint(0, 2) :]
        assert is_read_or_refused(lambda text=text: read(text)), text


@given(
    st.binary(max_size=60),
    st.sampled_from([b"", b"PK\3\4", b"\x1f\x8b", b"\x93NUMPY", b"\xff\xfe", b"%%MatrixMarket "]),
)
def test_any_file_is_read_or_refused(data, magic):
    assert is_read_or_refused(lambda: read_files(File("s", magic + data), None, Options(), DEFAULT_LIMITS)[0])
