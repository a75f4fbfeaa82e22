"""Which matrix a task is about, by every way in."""

import io
import json

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat
from scipy.sparse import csr_array, save_npz

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.numbers.formula import formula_text
from app.options import Options
from app.reading import File, MatrixProblem, Regression, Request, System, read, read_files

SQUARE = [[1, 2], [3, 4]]
A = np.array(SQUARE, float)


def asked(text, task="rank", **options):
    return read(text, options=Options(task=task, **options))


def uploaded(name, data, **options):
    return read_files(File(name, data), None, Options(task="rank", **options), DEFAULT_LIMITS)[0]


def refusal(text, **options):
    with pytest.raises(BadInput) as caught:
        asked(text, **options)
    return caught.value


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        *(
            (text, SQUARE)
            for text in (
                "1 2\n3 4",
                "x,y\n1,2\n3,4",
                "a b\n1 2\n3 4",
                "| 1 | 2 |\n| 3 | 4 |",
                "| first x | y |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n",
                "A =\n1 2\n3 4",
                "b = [1 2; 3 4]",
                "{{1, 2}, {3, 4}}",
                "A = np.array([[1, 2], [3, 4]])",
                r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}",
                "%%MatrixMarket matrix array real general\n2 2\n1\n3\n2\n4",
            )
        ),
        ("5", [[5]]),
        ("[5]", [[5]]),
        ("1 2 3", [[1, 2, 3]]),
        ("1\n2\n3", [[1], [2], [3]]),
        ('"1,5"\n"2,5"', [[1.5], [2.5]]),
        ('"1 1/2"\n3', [[1.5], [3]]),
        ('"1 + 2i"', [[1 + 2j]]),
        ("x y\n1 2\n3 4\n5 7", [[1, 2], [3, 4], [5, 7]]),
    ],
)
def test_a_lone_block_is_taken_whole(text, rows):
    problem = asked(text)
    assert isinstance(problem, MatrixProblem)
    assert (problem.a.dense.tolist(), problem.tasks, problem.warnings) == (rows, ("rank",), [])


@pytest.mark.parametrize("text", ["[a b; c d]", "M = [a, b; c, d];", "[[a, b], [c, d]]", "{{a, b}, {c, d}}"])
def test_a_matrix_may_be_all_letters(text):
    problem = asked(text)
    assert [list(map(formula_text, row)) for row in problem.a.formulas] == [["a", "b"], ["c", "d"]]
    assert problem.parameters == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    "text",
    [
        "[k 1 2; 1 k 4; 0 3 1]",
        "[k, 1, 2; 1, k, 4; 0, 3, 1]",
        "[k 1 2\n 1 k 4\n 0 3 1]",
        "[k 1 2;\n 1 k 4;\n 0 3 1]",
        "[k 1 2]\n[1 k 4]\n[0 3 1]",
        "A = [k 1 2; 1 k 4; 0 3 1]",
    ],
)
def test_a_bracket_that_opens_with_a_letter_is_no_table(text):
    assert (asked(text).a.shape, asked(text).parameters, asked(text).warnings) == ((3, 3), ["k"], [])
    assert asked(text.replace("k", "sqrt(2)")).a.dense[0, 0] == 2**0.5
    assert asked(text, None).a.shape == (3, 2)


def test_the_names_of_a_matrix_and_of_its_columns_are_kept():
    assert asked("M = [1 2; 3 4]").name == "M"
    assert asked("u v\n1 2\n3 4").unknowns == ["u", "v"]


def test_bars_in_latex_are_a_determinant_unless_a_matrix_is_asked_about():
    bars = r"\begin{vmatrix} 1 & 2 \\ 3 & 4 \end{vmatrix}"
    assert asked(f"$${bars}$$", "determinant").a.dense.tolist() == SQUARE
    assert asked(f"2 {bars}", None).a.dense.tolist() == [[-4]]
    assert asked(bars, "inverse").tasks == ("inverse", "determinant")
    assert [each.code for each in read(f"Find the inverse of P = {bars}").warnings] == ["ambiguous"]


@pytest.mark.parametrize(("text", "task"), [("A = [1 2; 3 4]\nrref(A)", "rref"), ("null([1 2; 3 4])", "null_space")])
def test_beside_a_task_a_call_takes_its_matrix_whole(text, task):
    assert (asked(text).a.dense.tolist(), asked(text).tasks) == (SQUARE, ("rank", task))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.csv", b"1,2\n3,4"),
        ("a.json", json.dumps(SQUARE).encode()),
        ("a.json", json.dumps({"A": SQUARE}).encode()),
        ("a.mtx", b"%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 1\n1 2 2\n2 1 3\n2 2 4"),
        ("a.npy", saved(lambda file: np.save(file, A))),
        ("a.npz", saved(lambda file: np.savez(file, M=A))),
        ("a.npz", saved(lambda file: save_npz(file, csr_array(A)))),
        ("a.mat", saved(lambda file: savemat(file, {"A": A, "n": 2}))),
        ("a.xlsx", workbook(SQUARE)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_with_one_matrix_is_taken_whole(name, data):
    problem = uploaded(name, data)
    assert isinstance(problem, MatrixProblem)
    assert (problem.a.dense.tolist(), problem.warnings) == (SQUARE, [])


def test_a_spreadsheet_may_hold_a_parameter():
    assert uploaded("a.xlsx", workbook([[1, 2], [3, "k"]]), parameters=["k"]).parameters == ["k"]


def test_a_file_with_several_matrices_asks_which():
    data = saved(lambda file: savemat(file, {"K": A, "M": 2 * A}))
    with pytest.raises(BadInput) as caught:
        uploaded("a.mat", data)
    assert uploaded("a.mat", data, **caught.value.choices[1].request).a.dense.tolist() == (2 * A).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1 2 | 5\n3 4 | 6",
        "| 1 2 | 5 |\n| 3 4 | 6 |",
        "1 2\n3 4\n\n5\n6",
        "x + 2y = 5\n3x + 4y = 6",
        "A = [1 2; 3 4]\nb = [5; 6]",
        "A = [1 2; 3 4]\nb = [5; 6]\nA x = b",
        "A = [1 2; 3 4]\nb = [5; 6]\nx = A\\b",
    ],
)
def test_a_whole_system_gains_the_task(text):
    problem = asked(text)
    assert isinstance(problem, System)
    assert (problem.a.dense.tolist(), problem.b.dense.tolist(), problem.tasks) == (SQUARE, [5, 6], ("rank",))


def test_so_do_two_files_and_an_equation_with_several_sides():
    files = File("a", b"1 2\n3 4"), File("b", b"5\n6")
    assert read_files(*files, Options(task="qr"), DEFAULT_LIMITS)[0].tasks == ("qr",)
    problem = Request(equation="A X = 2I", matrices={"A": SQUARE}, task="qr").problem(DEFAULT_LIMITS)
    assert (problem.a.dense.tolist(), problem.b.dense.tolist(), problem.tasks) == (SQUARE, [[2, 0], [0, 2]], ("qr",))


def test_a_column_that_is_headed_as_b_is_a_question():
    text = "x y rhs\n1 2 5\n3 4 6"
    ((_, side),) = (notice.choices for notice in asked(text).warnings)
    assert asked(text).a.shape == (2, 3)
    assert asked(text, **side.request).b.dense.tolist() == [5, 6]


@pytest.mark.parametrize(
    "text",
    [
        "P = [1 0; 0 1]\nQ = [1 2; 3 4]",
        "P = eye(3)\nQ = [1 2; 3 4]\nR = 2*Q",
        "P = [1 0; 0 1]\nQ = [1 2; 3 4]\nP X + X Q = I",
    ],
)
def test_among_several_matrices_the_user_chooses(text):
    choice = refusal(text).choices[1]
    problem = asked(text, **choice.request)
    assert (choice.label, problem.name, problem.a.dense.tolist()) == ("Find the rank of Q", "Q", SQUARE)


def test_two_matrices_named_as_a_system_are_one_under_a_warning():
    text = "A = [1 0; 0 1]\nB = [1 2; 3 4]"
    assert asked(text).b.dense.tolist() == SQUARE
    assert asked(text, **asked(text).warnings[0].choices[1].request).a.dense.tolist() == SQUARE


def test_a_fit_and_a_task_are_a_choice():
    text, options = "x y\n1 2\n2 3\n3 5", {"task": "rank", "model": "y = a + b x"}
    fit, table = refusal(text, **options).choices
    assert isinstance(asked(text, **options | fit.request), Regression)
    assert asked(text, **options | table.request).a.shape == (3, 2)


def test_a_square_block_with_no_task_offers_each():
    problem = asked("1 2\n3 4", None)
    offered = [choice.request["task"] for choice in problem.warnings[0].choices if "task" in choice.request]
    assert problem.b.dense.tolist() == [2, 4]
    assert offered == ["qr", "inverse", "determinant", "rank", "rref", "null_space", "column_space", "eigenvalues"]


def test_an_a_with_no_b_offers_the_tasks_that_suit_it():
    with pytest.raises(BadInput, match="Give b") as caught:
        Request(a=[[1, 2, "k"], [3, 4, 5]], parameters=["k"]).problem(DEFAULT_LIMITS)
    assert [choice.request["task"] for choice in caught.value.choices] == ["rank", "rref", "null_space", "column_space"]


@pytest.mark.parametrize(("task", "is_asked"), [("rref", False), ("null_space", False), ("determinant", True)])
def test_a_column_that_counts_is_doubted_only_where_a_square_is_wanted(task, is_asked):
    problem = read("1 2 0 3\n2 4 1 4\n3 6 1 7", options=Options(task=task))
    assert (problem.a.shape, any(each.is_question for each in problem.warnings)) == ((3, 4), is_asked)
