"""What a text asks for, where its unknowns may stand, and which lines of a script are worked out."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

from app.errors import GivensError
from app.options import Options
from app.pipeline import answer
from app.reading import read
from tests.reading.test_text import rows_of

SYSTEM = "A = [2 1; 1 -3];\nb = [3; 5];\n"


def codes(problem):
    return {warning.code for warning in problem.warnings} - {"skipped_text"}


@pytest.mark.parametrize(
    ("text", "tasks", "rows"),
    [
        ("A = [1 2 3; 4 5 6]\nrank(A)", ("rank",), [[1, 2, 3], [4, 5, 6]]),
        ("A=[1 2;3 4]; B=[5 6;7 8]; X=inv(A)", ("inverse",), [[1, 2], [3, 4]]),
        ("Find the QR factorization of A = [3 1; 4 2; 0 5]", ("qr",), [[3, 1], [4, 2], [0, 5]]),
        ("Find the determinant and the inverse of [2 5; 1 4].", ("determinant", "inverse"), [[2, 5], [1, 4]]),
        ("Put the matrix in reduced row echelon form:\n1 2 3\n4 5 6", ("rref",), [[1, 2, 3], [4, 5, 6]]),
        ("A = [1 2; 3 4]; B = [0 1; 1 0];\ndet(A*B')", ("determinant",), [[2, 1], [4, 3]]),
        ("import numpy as np\nnp.linalg.eig(np.array([[2, 1], [1, 2]]))", ("eigenvalues",), [[2, 1], [1, 2]]),
        ("Find the rank of $C = \\begin{bmatrix} 2 & 4 \\end{bmatrix}$. Justify it.", ("rank",), [[2, 4]]),
        ("Find 4A - B if A = [1 -2; 5 0] and B = [3 -1; 6 2]", ("value",), [[1, -7], [14, -2]]),
    ],
)
def test_a_question_chooses_its_task_and_its_matrix(text, tasks, rows):
    problem = read(text)
    assert (problem.tasks, problem.a.dense.tolist(), codes(problem)) == (tasks, rows, set())


@pytest.mark.parametrize(
    "text",
    [
        "Over F_5: 2x + y = 3, x + y = 4",
        "Find all integers x and y with 6x + 10y = 8",
        "Given that 3x + 2y = 7 and x - 4y = -7, what is x + y?",
        SYSTEM + "x = A\\b\ncond(A)",
        "Find the sum of the matrices A = [3 -5 2; 1 0 8] and B = [-1 4 6; 7 2 -3].",
        "Carry out two Jacobi iterations for 5x - y = 9, x + 4y = 6",
    ],
)
def test_any_other_question_is_said_to_be_unanswered(text):
    assert codes(read(text)) == {"unanswered"}


def test_a_second_solve_is_a_choice():
    text = SYSTEM + "x = A\\b\nC = [1 0; 0 2]; d = [4; 6];\ny = C\\d"
    (warning,) = read(text).warnings
    readings = [rows_of(read(text, options=Options(**choice.request))) for choice in warning.choices]
    assert readings == ["2 1 | 3; 1 -3 | 5", "1 0 | 4; 0 2 | 6"]


@pytest.mark.parametrize(
    ("text", "solution"),
    [
        ("a [3;2;1] + 4[1;0;2] = [10;4;10]", {"a": 2}),
        ("K = [10 -10 0; -10 30 -20; 0 -20 20]\nK [0; u2; u3] = [R1; 0; 50]", {"R1": -50, "u2": 5, "u3": 7.5}),
        ("[x + y, 2; 1, x - y] = [5, 2; 1, 1]", {"x": 3, "y": 2}),
        ("<pre>2x + y = 3\nx - 3y = 5</pre>", {"x": 2, "y": -1}),
        ("\\documentclass[12pt]{article}\n\\begin{document}\n$2x = 3$\n\\end{document}", {"x": 1.5}),
    ],
)
def test_unknowns_stand_anywhere(text, solution):
    system = read(text)
    assert dict(zip(system.unknowns, answer(system, Options()).x.tolist(), strict=True)) == solution


def test_two_unknown_matrices():
    system = read("X + Y = [3 1; 0 5]\nX - Y = [1 1; 2 1]")
    assert answer(system, Options()).x.tolist() == [2, 1, 1, 3, 1, 0, -1, 2]


def test_the_names_that_are_not_asked_for_are_parameters():
    system = read("solve (Vin - V)/1000 = V/2000 for V")
    assert (system.unknowns, system.parameters) == (["V"], ["Vin"])


def test_a_large_sylvester_equation_keeps_its_terms():
    equation = read("A = hilb(60) + eye(60); B = 2*eye(60); C = ones(60);\nA X + X B = C")
    assert (len(equation.terms), equation.shape) == (2, (60, 60))


def test_an_inverse_that_an_equation_uses_is_no_question():
    equation = read("A = [4 1; 2 -3]\nb = [6; -4]\nM = inv(A)\nM X = b")
    assert answer(equation, Options()).x.ravel() == pytest.approx([20, 24]) and not equation.warnings


@pytest.mark.parametrize(
    "line", ["figure(1)", "q = mystery(3, 'on');", "for k = 1:3\n  disp(k)\nend", "t = 0:0.1:1e9;"]
)
def test_a_line_that_the_answer_does_not_need_is_not_worked_out(line):
    system = read(f"{SYSTEM}{line}\nx = A\\b")
    assert rows_of(system) == "2 1 | 3; 1 -3 | 5" and system.skipped


@pytest.mark.parametrize(
    ("line", "words"),
    [("for k = 1:2\n  A(k,k) = 0;\nend", "for k"), ("A = mystery(A);", "mystery"), ("if c\n  b = -b;\nend", "if c")],
)
def test_a_line_that_may_change_the_answer_is_refused_by_name(line, words):
    with pytest.raises(GivensError, match=words):
        read(f"{SYSTEM}{line}\nx = A\\b")


def test_the_hilbert_matrix_is_exact():
    rows = read("x = hilb(3) \\ ones(3, 1)").a.exact.tolist()
    assert [[Fraction(str(entry)) for entry in row] for row in rows] == [
        [Fraction(1, i + j + 1) for j in range(3)] for i in range(3)
    ]


def test_lyap_solves_as_matlab_does():
    a, q = np.array([[-1.0, 2], [0, -3]]), np.array([[1.0, 0], [0, 2]])
    x = answer(read("A = [-1 2; 0 -3]; Q = [1 0; 0 2];\nX = lyap(A, Q)"), Options()).x
    assert x == pytest.approx(scipy.linalg.solve_continuous_lyapunov(a, -q))


@pytest.mark.parametrize(
    "text",
    [
        "ΣFx = 2x + y - 3 = 0\nΣFy = x - 3y = 5",
        "2x + y = 3\nx - 3y = 5\n-- John",
        "[2 1 3]\n[1 -3 5]\nTIA",
        'a = rbind(c(2, 1), c(1, -3))\ncolnames(a) <- c("x", "y")\nsolve(a, c(3, 5))',
        "Can anyone help me with this?\n2 1 3\n1 -3 5",
        "Exercise 12 (page 45)\n{{2, 1, 3}, {1, -3, 5}}",
        "Which pair solves the system?\n2x + y = 3\nx - 3y = 5\nA. (3, 1)\nB. (2, -1)",
        '# saved\n{"a": [[2, 1], [1, -3]], "b": [3, 5], "exact": true}',
    ],
)
def test_what_asks_nothing_leaves_the_system_as_it_is(text):
    system = read(text)
    assert (rows_of(system), codes(system)) == ("2 1 | 3; 1 -3 | 5", set())


def test_a_change_through_a_row_is_refused():
    with pytest.raises(GivensError, match="Line 4"):
        read("A = np.eye(2)\nb = np.array([3, 5])\nr = A[0]\nr[0] = 9\nx = np.linalg.solve(A, b)")
