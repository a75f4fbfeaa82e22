"""From a text to its statements, and to what its words ask for."""

import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.reading.source import Source, tidy
from app.reading.text.passage import Statement
from app.reading.text.statements import asks_in, read_passage, read_printout

A = "A = [1 2; 3 4]"
SYSTEM = "x + y = 3\nx - y = 1"
BOTH = SYSTEM.split("\n")


def read(text, **options):
    source = Source(tidy(text), DEFAULT_LIMITS, Options(**options))
    with source.placing():
        return read_passage(source), source


def written(statement):
    return "".join(token.text for token in statement.tokens)


def statements(text, **options):
    return [written(statement) for statement in read(text, **options)[0].statements]


def codes(text):
    return [notice.code for notice in read(text)[1].notices]


def asks(text):
    passage, source = read(text)

    def about(ask):
        if isinstance(ask.subject, Statement):
            return [written(ask.subject)]
        return [source.text[ask.subject.start : ask.subject.end]] if ask.subject else ask.unknowns

    return [" ".join([ask.what, *about(ask)]) for ask in passage.asks]


@pytest.mark.parametrize(
    "text",
    [
        SYSTEM,
        "x + y = 3; x - y = 1",
        "x + y = 3, x - y = 1.",
        "{x + y = 3, x - y = 1}",
        "x + y = 3      x - y = 1",
        "x +\ny = 3\nx - y\n= 1",
        "Solve x + y = 3 and x - y = 1 by substitution.",
        "a) x + y = 3\nb) x - y = 1",
        "x + y = 3 ...(1)\nx - y = 1 ...(2)",
        "• x + y = 3\n• x - y = 1",
        "Loop 1: x + y = 3\nLoop 2: x - y = 1",
        "ΣFx = 0: x + y = 3\nΣFy = 0: x - y = 1",
        "eq1 := x + y = 3\neq2 := x - y = 1",
        "At t = 0, x + y = 3\nAt t = 1, x - y = 1",
        "x = number of adults\nx + y = 3\nx - y = 1\ny = ?",
        "From https://example.org/set-4?page=2\nx + y = 3\nx - y = 1",
        "| x + y = 3 |\n| x - y = 1 |\n---------",
    ],
)
def test_equations_are_found_among_labels_and_sentences(text):
    assert statements(text) == BOTH
    assert "ambiguous" not in codes(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Let {A} and b = [5; 6]. Solve A x = b for x.", [A, "b = [5; 6]", "A x = b"]),
        (f"clear, clc\n{A}, b = [5; 6], x = A\\b", ["clear", "clc", A, "b = [5; 6]", "x = A\\b"]),
        (f"a) {A}\nb) A + A", [A, "A + A"]),
        ("A = [1 2\n3 4]", ["A = [1 2\n3 4]"]),
        ('{"A": [[1, 2]], "b": [3]}', ["A= [[1, 2]]", "b= [3]"]),
        ("int main() {\n  double b[2] = {5, 6};\n}", ["b[2] = {5, 6}"]),
    ],
)
def test_scripts_are_cut_by_the_same_rules(text, expected):
    assert statements(text) == expected


def test_rows_and_notes_are_left_for_the_reader_of_tables():
    passage, source = read("Some data\n1 2 3\n4 5 6")
    assert (passage.statements, source.notices, source.ledger.passed) == ([], [], [])


@pytest.mark.parametrize("line", ["2(x + 1 = 5 - y", "2x + = y)", "2x + y = 3 4 ["])
def test_what_does_not_parse_stays_a_statement(line):
    assert statements(f"{line}\nx - y = 0") == [line, "x - y = 0"]


def test_a_line_of_arithmetic_is_no_note():
    with pytest.raises(BadInput, match="has no equals sign"):
        read(f"{SYSTEM}\n2x + y - 3")


def test_a_sign_left_hanging_over_an_equation_is_asked_about():
    text = "x + y = 3 +\nx - y = 1"
    assert codes(text) == ["ambiguous"]
    assert statements(text, assume=["continued=apart"]) == BOTH


def test_several_exercises_are_offered_one_by_one():
    text = f"(a)\n2x + y = 0\nx + 5y = 2\n(b)\n{SYSTEM}"
    assert "ambiguous" in codes(text)
    assert statements(text, assume=["part=2"]) == BOTH


@pytest.mark.parametrize("text", [SYSTEM, f"{A}\nb = [5; 6]\nx = A\\b", "A =\n1 2\n3 4\nb =\n5\n6"])
def test_prose_around_a_system_does_not_change_its_reading(text):
    prose = "We met on page 12, in the second week of the term.\n" * 200
    assert statements(f"{prose}{text}\n{prose}") == statements(text) != []


@pytest.mark.parametrize(
    "loop",
    [
        "for k = 1:2\n  if k\n    t = k\n  end\nend\n",
        "for k = 1:2, t = k; end\n",
        "import numpy\nfor k in range(2):\n    if k:\n        t = k\n",
        "double u[1];\nfor (k = 0; k < 2; k++) {\n  t = k;\n}\n",
        "double u[1];\nfor (k = 0; k < 2; k++)\n  t = k;\n",
    ],
)
def test_a_loop_governs_its_body_and_no_more(loop):
    passage, source = read(f"{loop}b = [1, 2]")
    inside, after = passage.statements[-2:]
    assert written(inside) == "t = k"
    assert source.text[inside.control.start :].startswith("for")
    assert after.control is None


@pytest.mark.parametrize(
    "text",
    [
        "A= 10 -20\n50 0",
        "A =\n\n   1.0e+01 *\n\n   1  -2\n   5   0",
        "A =\n Column 1\n 10\n 50\n Column 2\n -20\n 0",
        "julia> A\n2×2 Matrix{Int64}:\n 10  -20\n 50  0",
        "A =\n10 -20\n50 0\nFind the rank of A.",
    ],
)
def test_a_printout_is_one_node(text):
    passage, source = read(text)
    [table] = [node for node in passage.statements[-1].tree.walk() if node.kind == "table"]
    assert read_printout(table, source, False).entries.dense.tolist() == [[10, -20], [50, 0]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Find the inverse of {A}", [f"inverse {A}"]),
        (f"{A}\nWhat are the rank and the determinant of A?", ["rank A", "determinant A"]),
        (f"{A}\n(a) Find the null space of A.\n(b) Find a basis for Col A.", ["null_space A", "column_space A"]),
        (f"Berechne die QR-Zerlegung von {A}", [f"qr {A}"]),
        (f"Compute A^-1, if it exists.\n{A}", ["value A^-1"]),
        (f"{A}, C = [1; 2]. Find AC.", ["value AC"]),
        (f"Find the singular values of {A}", ["other"]),
        (f"Is this matrix diagonalizable? {A}", ["other"]),
        (f"Find the steady state of the matrix {A}", ["other"]),
        (f"Solve for x and y, and check your answer.\n{SYSTEM}", ["solve x y", "check"]),
        (f"{SYSTEM}\nFind x + 2y.", ["other"]),
        ("Qd = 100 - 2P\nQs = 10 + 4P\nFind the equilibrium price.", ["other"]),
        (f"{SYSTEM}\nFind the two tensions.", []),
        ("Find all integers x and y with 6x + 10y = 8", ["condition x y"]),
        (f"{SYSTEM}\nHere k is a positive constant.", ["condition k"]),
        (f"Solve for x, y ∈ ℕ:\n{SYSTEM}", ["solve x y", "condition x y"]),
    ],
)
def test_words_ask(text, expected):
    assert asks(text) == expected


@pytest.mark.parametrize(
    "words",
    [
        "Solve using the inverse matrix.",
        "Use determinants to solve this.",
        "Solve by row reduction to echelon form.",
        "Inverse matrix method: solve it.",
        "The determinant is not zero. Solve it.",
    ],
)
def test_a_method_is_no_question(words):
    assert asks(f"{words}\n{SYSTEM}") == ["solve"]


def test_a_finite_field_is_never_passed_over_in_silence():
    assert {"ambiguous", "unanswered"} & set(codes(f"Over F_5, solve\n{SYSTEM}"))


def test_the_notes_of_a_table_ask_too():
    source = Source("QR decomposition:\n1 2\n3 4", DEFAULT_LIMITS)
    assert [ask.what for ask in asks_in(source, [(0, 17)])] == ["qr"]
