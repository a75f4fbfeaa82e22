"""What a person reads, where a program would get every digit and every warning."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import hilbert

from app.errors import Choice, Notice
from app.explain.formulas import number, reduced, transposed
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import report
from app.problem.entries import Entries
from app.problem.expression import Name
from app.problem.plain import plain
from app.problem.system import System
from app.reading import read
from app.render.exports.latex import to_latex
from app.render.exports.table import to_csv
from app.render.terminal import for_terminal
from app.render.typesetting.mathml import mathml
from app.solver import as_fractions, find


def reported(text, **fields):
    options = Options(**fields)
    return report(read(text, None, DEFAULT_LIMITS, options=options), options)


def test_an_index_stands_under_its_exponent():
    assert mathml(transposed(Name("G1"))) == "<msubsup><mi>G</mi><mn>1</mn><mtext>T</mtext></msubsup>"


@pytest.mark.parametrize(("trace", "root"), [(1, "(1 + √3·i)/2"), (-1, "(-1 + √3·i)/2")])
def test_a_real_part_comes_first(trace, root):
    value = find([[trace, -1], [1, 0]], "eigenvalues").results["eigenvalues"].exact[0]
    assert plain(number(value)) == root


def test_a_multiple_keeps_its_brackets_in_a_product():
    equation = read("A = [1 2; 3 4]; B = [1 0; 1 1]; C = [1 1; 0 2]; A X B = 2C", None, DEFAULT_LIMITS)
    assert "(2C)" in plain(reduced(equation))


def test_a_single_exact_number_becomes_a_fraction():
    assert as_fractions(find([[1, 2], [3, 4]], "determinant").results["determinant"].exact) == -2


def test_no_inverse_is_said_once():
    found = reported("[1 2; 2 4]", task="inverse")
    assert [notice.code for notice in found.outcome.warnings] == ["singular"]
    assert for_terminal(found, {}).count("has no inverse") == 1


@pytest.mark.parametrize("exact", [None, False])
def test_best_fits_come_with_their_null_space(exact):
    found = reported("x + y = 1; x + y = 2", exact=exact)
    assert ("v1 = [ -1 ]" if exact is None else "0.707107 ]") in for_terminal(found, {})
    assert "The null space" in to_latex(found)


def test_a_long_listing_has_only_trusted_digits():
    a = np.eye(45)
    a[:13, :13] = hilbert(13)
    found = report(System(Entries(a), Entries(np.full(45, 1 / 3))), Options(exact=False, prove=False))
    listed = for_terminal(found, {}).partition("in full")[2]
    assert found.outcome.error_bound is None and re.search(r"x45 ≈ +0\.333333\n", listed)


def test_what_was_not_answered_comes_first():
    notice = Notice("unanswered", "The rank was not found.", (Choice("Find the rank", {"task": "rank"}),))
    system = replace(read("x + y = 1; x - y = 2", None, DEFAULT_LIMITS), warnings=[notice])
    lines = for_terminal(report(system, Options()), {}).splitlines()
    assert lines[:3] == ["Warning: The rank was not found.", "  Find the rank -> add --task rank", "One solution:"]


def as_typed(a):
    return "\n".join(" ".join(map(str, row)) for row in a)


@pytest.mark.parametrize("n", [9, 13, 16, 17])
def test_eigenvectors_that_the_answer_leaves_out_are_listed_with_their_eigenvalues(n):
    a = np.diag([n, *range(n, 1, -1)])
    a[0, 1], a[0, -1] = 1, (2 - n) * 777  # The eigenvalue n has one vector, and 2 has (777, 0, ..., 0, 1).
    found = reported(as_typed(a), task="eigenvalues")
    for written in (for_terminal(found, {}), to_latex(found)):
        vectors, owners = written.partition("in each row, in full")[2].split("counted from 1, in full")
        assert "777" in vectors and "download" not in written
        assert re.findall(r"(?m)(\d+)(?:\$|$)", owners) == list(map(str, [1, *range(3, n + 1)]))


def test_an_empty_basis_is_not_listed():
    found = reported(as_typed(np.eye(20, dtype=int)), task="null_space")
    assert "in full" not in to_latex(found) + for_terminal(found, {})


def test_eigenvalues_with_no_exact_form_have_no_table_of_them():
    assert "Eigenvalues, exactly" not in to_csv(reported("[0 0 2; 1 0 0; 0 1 0]", task="eigenvalues"))
    assert "Eigenvalues, exactly" in to_csv(reported("[0 2; 1 0]", task="eigenvalues"))


@pytest.mark.parametrize("n", [9, 17])
def test_eigenvectors_are_listed_in_digits_where_only_some_are_exact(n):
    a = np.diag(range(2, n + 2))
    a[:3, :3] = [[0, 0, 2], [1, 0, 0], [0, 1, 0]]
    root = 2 ** (1 / 3)  # Its vector is (root², root, 1).
    found = reported(as_typed(a), task="eigenvalues")
    for written in (for_terminal(found, {}), to_latex(found)):
        assert f"{1 / np.linalg.norm([root**2, root, 1]):.12f}"[:-1] in written.partition("in full")[2]


def test_a_long_result_with_roots_is_listed_exactly():
    found = reported(f"[2, {'0, ' * 16}sqrt(3)]", task="rref")
    assert for_terminal(found, {}).partition("in full")[2].split()[1:] == ["1", *"0" * 16, "sqrt(3)/2"]
    assert r"\frac{\sqrt{3}}{2}" in to_latex(found).partition("in full")[2]
