from itertools import combinations

import numpy as np
import pytest
from scipy.sparse import coo_array

from app.explain.pictures import sizes
from app.explain.pictures.figures import figures
from app.problem.entries import Entries
from app.reading import read
from app.solver import solve


def drawn(text):
    system = read(text)
    return figures(solve(system.a.dense, system.b.dense), system, True)


def test_lines_are_labelled_with_their_equations():
    (plot,) = drawn("2x + y = 5\n-x + y = -1")
    assert [label.text for label in plot.labels] == ["(1) 2x1 + x2 = 5", "(2) −x1 + x2 = −1"]
    assert "(2,\u00a01)" in plot.description


@pytest.mark.parametrize(("side", "words"), [(2, "lie on one another"), (5, "are parallel")])
def test_lines_that_do_not_cross_are_named(side, words):
    assert f"(1) and (2) {words}" in drawn(f"x + y = 1\n2x + 2y = {side}")[0].description


def test_three_planes_through_a_point_cut_each_other_in_four():
    (scene,) = drawn("x + y + z = 6\nx - y = 1\ny + 3z = 2")
    pieces = [part for part in scene.parts if part.sides]
    assert len(pieces) == 12 and all(p.sides != q.sides for p, q in combinations(pieces, 2))
    for piece in pieces:
        heights = np.array(piece.points) @ np.transpose(scene.normals)
        assert (heights * piece.sides > -0.01).all() and abs(heights[:, piece.sides.index(0)]).max() < 0.01


@pytest.mark.parametrize("n", [2, 3])
def test_extreme_values_are_drawn_in_finite_numbers_or_left_out(n):
    random, count = np.random.default_rng(n), 0
    for _ in range(40):
        rows = random.choice([0, 0, 1, 1, -2, 3, 1e300, 1e-300], (random.integers(1, 5), n + 1))
        system = read(
            "\n".join(
                " + ".join(f"({v}) {u}" for v, u in zip(r, "xyz"[:n], strict=False)) + f" = {r[-1]}" for r in rows
            )
        )
        try:
            solution = solve(system.a.dense, system.b.dense)
        except ValueError:
            continue
        for figure in figures(solution, system, True):
            shown = str(figure.projected() if hasattr(figure, "parts") else (figure.paths, figure.labels))
            assert "nan" not in shown and "inf" not in shown
            count += 1
    assert count > 20


def test_a_matrix_is_shaded_by_size_however_it_is_stored():
    a = np.diag(np.repeat([1e-8, 1, -1e8], 100))
    plot = sizes.shades(Entries(a))
    assert [meaning for _, meaning in plot.key] == ["1e-8", "1", "1e8"]
    assert plot == sizes.shades(Entries(coo_array(a)))
