"""What a student reads for each task: the answer, the working, and that the two agree."""

import random
import re

import numpy as np
import pytest
import sympy

from app.errors import GivensError
from app.explain.display import Display
from app.explain.document import Formulas, Offer, Paragraph, Section, Stages, Strong
from app.limits import DEFAULT_LIMITS
from app.options import TASK_NAMES, Options
from app.pipeline import report
from app.problem.entries import Entries
from app.problem.expression import Matrix, Relation
from app.problem.plain import plain
from app.problem.task import MatrixProblem
from app.reading import read

A = "[6, 5, 0; 5, 1, 4; 0, 4, 3]"
SINGULAR = "[1, 2, 3; 4, 5, 6; 7, 8, 9]"
ENTRIES = ["0", "0", "1", "-1", "2", "1/3", "-0.7", "1e-200", "1e200", "sqrt(2)", "2-i", "7^90", "pi", "k"]


def reported(text, task, fractions=True, **options):
    options = Options(task=task, **options)
    return report(read(text, None, DEFAULT_LIMITS, options=options), options, display=Display(fractions))


def leaves(blocks):
    for block in blocks:
        if isinstance(block, Section):
            yield from leaves([Paragraph(block.title), *block.blocks])
        elif isinstance(block, Stages):
            yield from leaves(part for stage in block.stages for part in (Paragraph(stage.title), *stage.parts))
        else:
            yield block


def flat(part):
    """Write a formula on one line, with its matrices as [1, 2; 3, 4]."""
    if isinstance(part, Matrix):
        return "[" + "; ".join(", ".join(map(plain, row)) for row in part.rows) + "]"
    if isinstance(part, Strong):
        return part.text
    if isinstance(part, Relation):
        return flat(part.first) + "".join(f" {sign} {flat(side)}" for sign, side in part.rest)
    return part if isinstance(part, str) else getattr(part, "words", None) or plain(part)


def words(found):
    sections = [method.section for method in found.working]
    said = [found.verdict, found.trust, found.method]
    for block in leaves([*found.answer, *found.reasons, *found.details, *sections]):
        if isinstance(block, Formulas):
            said += ["".join(map(flat, block.caption)), *map(flat, block.lines)]
        elif isinstance(block, Paragraph):
            said.append("".join(map(flat, block.text)))
        elif isinstance(block, Offer):
            said += [choice.label for choice in block.choices]
    return re.sub(" +", " ", "\n".join(said))


def in_sympy(matrix):
    def value(cell):
        return sympy.sympify(re.sub(r"(\d)sqrt", r"\1*sqrt", re.sub(r"√(\d+)", r"sqrt(\1)", plain(cell))))

    return sympy.Matrix([list(map(value, row)) for row in matrix.rows])


@pytest.mark.parametrize("convention", ["positive", "lapack"])
@pytest.mark.parametrize("order", ["down", "up", "adjacent"])
@pytest.mark.parametrize("seed", range(3))
def test_each_shown_rotation_leads_to_the_shown_matrix_and_together_they_are_q(seed, order, convention):
    a = np.random.default_rng(seed).integers(-3, 4, (3 + seed % 2, 3 - seed % 2))
    found = reported(str(a.tolist()), "qr", order=order, convention=convention)
    (stages,) = (block.stages for block in found.working[0].section.blocks if isinstance(block, Stages))
    current, q = sympy.Matrix(a), sympy.eye(len(a))
    for stage in stages:
        turn, after = (in_sympy(part.lines[0]) for part in stage.parts[1:])
        assert (turn * current).expand() == after
        current, q = after, (q * turn.T).expand()
    shown = [in_sympy(line.rest[-1][1]) for line in found.answer[1].lines]
    assert shown == [q, current] and "A ✓" in words(found)


@pytest.mark.parametrize("seed", range(12))
def test_every_way_to_the_determinant_ends_in_it(seed):
    n = 2 + seed % 3
    a = np.random.default_rng(seed).integers(-2, 4, (n, n))
    found = reported(str(a.tolist()), "determinant")
    ends = [list(leaves([method.section]))[-1].lines[-1].rest[-1][1] for method in found.working]
    assert len(ends) >= 2 and {plain(end) for end in ends} == {str(sympy.Matrix(a).det())}


@pytest.mark.parametrize(
    ("text", "task", "options", "phrases"),
    [
        (A, "qr", {}, ["A1 = G1A", "c = f/r = 6√61/61", "R = A2 = G2G1A", "Q = G1^TG2^T", "takes only 2 rotations"]),
        (A, "qr", {}, ["from the top down, each row against the pivot", "Rotate neighbouring rows", "the sign of f"]),
        (A, "qr", {"order": "adjacent"}, ["against the one above it", "Clear from the top down"]),
        (A, "qr", {"fractions": False}, ["R ≈ [7.81025, 4.48129, 2.56074;", "rounded to 6"]),
        ("[3; 4]", "qr", {}, ["Q = [3/5, -4/5; 4/5, 3/5]", "the economy size", "[3; 4] = A ✓"]),
        ("[1, i; 2, 3]", "qr", {}, ["Q is unitary", "Q = G1^H ≈", "≈ [1, i; 2, 3] ≈ A ✓"]),
        ("G = [3, 1; 4, 1]", "qr", {}, ["G1 = U1G", "Q = U1^T"]),
        ("[1, 2; 3, 4]", "inverse", {}, ["A^(-1) = [-2, 1; 3/2, -1/2]", "R2 ← R2 - 3R1", "[1, 0; 0, 1] = I ✓"]),
        ("[1, 2; 3, 4]", "inverse", {}, ["adj(A) = [4, -2; -3, 1]"]),
        ("A = [sqrt(2), 1; 1, sqrt(2)]", "inverse", {}, ["A^(-1) = [√2, -1; -1, √2]", "The answer is exact."]),
        ("[1, 2; 3, 4]", "inverse", {"exact": False}, ["A^(-1) ≈ [-2, 1; 1.5, -0.5]", "estimated, not proved"]),
        ("[1e-200, 0; 1, 3e-200]", "inverse", {}, ["A^(-1) ≈ [1e200, 0; -3.33333e399, 3.33333e199]"]),
        (SINGULAR, "inverse", {}, ["column 3 is a combination of earlier columns: C3 = -C1 + 2C2.", "Row 3 is zero"]),
        ("[1, 2, 3; 4, 5, 6]", "inverse", {}, ["it is not square: it has 2 rows and 3 columns.\nThe nearest"]),
        ("[k, 1; 1, k]", "inverse", {}, ["k ≠ 1", "k ≠ -1", "Elsewhere A is singular.", "= I ✓"]),
        ("[1, 2; 3, 4]", "determinant", {}, ["det(A) = 1·4 - 2·3 = -2", "det(A) = det(A1) = √10·(-√10/5) = -2"]),
        ("[0, 2, 3; 4, 5, 6; 7, 8, 10]", "determinant", {}, ["(-1)·4·2·(5/8) = -5", "-2·(-2) + 3·(-3) = -5"]),
        ("[1e200, 0; 1, 3e200]", "determinant", {}, ["det(A) ≈ 3e400", "outside the range of doubles"]),
        ("[1/k, 1; 1, 2]", "determinant", {}, ["if k ≠ 2 and k ≠ 0", "singular or has no value"]),
        (SINGULAR, "rank", {}, ["rank(A) = 2", "nullity is 3 − 2 = 1"]),
        (SINGULAR, "rank", {"exact": False}, ["rank(A) = 2", "judged in doubles"]),
        (SINGULAR, "rref", {}, ["rref(A) = [1, 0, -1; 0, 1, 2; 0, 0, 0]", "pivots are in columns 1 and 2"]),
        ("[2, 1, 3]", "null_space", {}, ["x1 = -(1/2)x2 - (3/2)x3", "v1 = [-1; 2; 0]", "smallest whole numbers"]),
        (SINGULAR, "column_space", {}, ["u2 = [2; 5; 8]", "C3 = -C1 + 2C2"]),
        ("[k, 1; 1, k]", "rank", {}, ["If k = 1: rank 1", "k ≠ 1: rank 2"]),
        ("[k, 1; 1, k]", "null_space", {}, ["If k = -1: dimension 1, with this basis\n\nv1 = [1; 1]"]),
        ("[k, 1; 1, k]", "column_space", {}, ["If k = -1: dimension 1, with column 1 as a basis\n\nu1 = [-1; 1]"]),
        ("A = [k, 1, 2]", "rref", {}, ["rref(A) = [1, 1/k, 2/k]", "This needs k ≠ 0."]),
        ("[2, 1, 0; 0, 2, 0; 0, 0, 3]", "eigenvalues", {}, ["λ^3 - 7λ^2 + 16λ - 12", "(λ - 3)(λ - 2)^2", "cannot be"]),
        ("[0, -1; 1, 0]", "eigenvalues", {}, ["λ1 = i", "not over the real ones", "D = [i, 0; 0, -i]"]),
        ("[1, 2, 3; 4, 5, 6; 7, 8, 10]", "eigenvalues", {}, ["λ1 ≈ 16.7074933161247", "more than a square root"]),
        ("x + y = 1\nx + y = 2", "rref", {}, ["The pivots are in columns 1 and 3.", "R1 ← R1 - R2"]),
        ("x + y = 1\nx - y = 2", "determinant", {}, ["One solution", "det(A) = -2"]),
    ],
)
def test_the_words_of_a_task(text, task, options, phrases):
    said = words(reported(text, task, **options))
    assert [phrase for phrase in phrases if phrase not in said] == []


def test_several_tasks_each_have_a_heading_and_their_own_methods():
    problem = MatrixProblem(Entries(np.array([[1.0, 2], [3, 4]])), ("determinant", "inverse"), "M")
    found = report(problem, Options())
    keys = [method.section.key for method in found.working]
    assert found.verdict == "The determinant and inverse of M" and len(set(keys)) == len(keys) == 5
    assert [section.title for section in found.answer] == ["The determinant", "The inverse"]
    assert "det(M) = -2" in words(found)


def test_a_large_result_shows_its_corner_and_lists_the_whole():
    a = np.random.default_rng(0).normal(size=(50, 50))
    found = report(MatrixProblem(Entries(a), ("inverse",)), Options())
    (listing,) = found.listings
    assert not found.is_whole and "the corner of a 50 by 50 matrix" in words(found) and not found.working
    assert len(found.answer[0].lines[0].rest[0][1].rows) == 5
    np.testing.assert_allclose(listing.value @ a, np.eye(50), atol=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_any_small_matrix_is_explained_or_refused_and_no_check_fails(seed):
    rng = random.Random(seed)
    m, entries = rng.randint(1, 4), rng.sample(ENTRIES, 3)
    n = rng.choice([m, m, rng.randint(1, 4)])
    text = "A = [" + "; ".join(", ".join(rng.choices(entries, k=n)) for _ in range(m)) + "]"
    for task in TASK_NAMES:
        try:
            found = reported(text, task, rng.random() < 0.7, exact=rng.choice([None, None, False]))
        except GivensError:
            continue
        said = words(found)
        assert found.listings and found.given and found.facts is not None and found.switches is not None
        assert ("The check" in said) == ("✓" in said) and not re.search(r"\b(nan|inf|None)\b", said), (text, task)
