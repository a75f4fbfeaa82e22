"""A formula stands for its true value. Answers, bounds and proofs are checked against balls of high precision."""

import io
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, acb_mat, arb, fmpq
from scipy.sparse import coo_array

from app.limits import DEFAULT_LIMITS
from app.numbers.rational import working_precision
from app.options import Options
from app.pipeline import answer
from app.problem.rounding import summed
from app.reading import File, Request, read, read_files
from app.solver import solve

FORMULAS = {
    "pi": arb.pi,
    "sqrt(2)": lambda: arb(2).sqrt(),
    "sqrt(6)": lambda: arb(6).sqrt(),
    "ln(3)": lambda: arb(3).log(),
    "sin(1)": lambda: arb(1).sin(),
    "exp(0.5)": lambda: arb(fmpq(1, 2)).exp(),
}


@pytest.fixture(autouse=True)
def precise():
    with working_precision(1500):
        yield


def decimal(text):
    return arb(fmpq(*Fraction(text).as_integer_ratio()))


def entry(chance):
    """Return a text and its value. A near copy of a formula makes the rows that hold both nearly dependent."""
    name, factor = chance.choice(list(FORMULAS)), f"{chance.uniform(-9, 9):.1f}"
    near = f"{float(FORMULAS[name]()):.{chance.randint(3, 14)}f}"
    choices = [(name, FORMULAS[name]()), (f"{factor}*{name}", decimal(factor) * FORMULAS[name]())]
    return chance.choice([*choices, (factor, decimal(factor)), (near, decimal(near))])


def best_fit(a, b):
    a, b = acb_mat(a), acb_mat([[each] for each in b])
    if a.nrows() < a.ncols():
        return (a.transpose() * (a * a.transpose()).solve(b)).entries()
    return (a.transpose() * a).solve(a.transpose() * b).entries()


def assert_honest(solution, truth, most=1e-13):
    errors = [abs(acb(complex(x)) - true) for x, true in zip(solution.x.flat, truth, strict=True)]
    assert solution.error_bound <= most
    assert not any(error > max(map(abs, truth)) * solution.error_bound for error in errors)
    if solution.proved_error is not None:
        assert not any(error > proved for error, proved in zip(errors, solution.proved_error.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_irrational_systems(seed):
    chance = random.Random(seed)
    m, n, options = chance.randint(2, 5), chance.randint(2, 5), {"prove": seed % 3 > 0}
    rows = [[entry(chance) for _ in range(n + 1)] for _ in range(m)]
    rows[0][0] = "ln(3)", arb(3).log()
    rows[1][:n] = [(near := f"{float(value):.{seed % 7 + 1}f}1", decimal(near)) for _, value in rows[0][:n]]
    a, b = [[text for text, _ in row[:n]] for row in rows], [row[n][0] for row in rows]
    if seed % 2:
        places = np.indices((m, n)).reshape(2, -1).tolist()
        a = {"shape": [m, n], "rows": places[0], "cols": places[1], "values": np.ravel(a).tolist()}
    request = Request(a=a, b=b, **options)
    solution = answer(request.problem(DEFAULT_LIMITS), request)
    assert (solution.proved_error is not None) == options["prove"]
    assert_honest(solution, best_fit([[v for _, v in row[:n]] for row in rows], [row[n][1] for row in rows]), 1e-12)


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("x + y = pi\ny = 3.14159265358979", lambda: [arb.pi() - (y := decimal("3.14159265358979")), y]),
        ("x + sqrt(2) y = sqrt(6)\ny = sqrt(3)", lambda: [arb(0), arb(3).sqrt()]),
        ("x + y = ln(6)\ny - ln(3) = ln(2)", lambda: [arb(0), arb(6).log()]),
        (
            "A = [1 1; 0 1]; b = ln(2)*[1; 0] + [0; 0.693147180559945]\nx = A\\b",
            lambda: [arb(2).log() - (y := decimal("0.693147180559945")), y],
        ),
        (
            "A = [1 1; 0 1]; B = [ln(2); 0.693147180559945]\nA X = B",
            lambda: [arb(2).log() - (y := decimal("0.693147180559945")), y],
        ),
    ],
)
def test_what_cancels_is_right_to_its_own_digits(text, truth):
    solution = answer(read(text), Options())
    assert solution.x.ravel().tolist() == pytest.approx(list(map(float, truth())), rel=1e-14, abs=0)
    assert not any(
        abs(x - true) > e for x, true, e in zip(solution.x.flat, truth(), solution.proved_error.flat, strict=True)
    )


@pytest.mark.parametrize("size", [3, 20])
def test_a_sylvester_equation_is_solved_for_its_true_entries(size):
    """A X + X B is (π - 3.1415926) X, whose doubles have lost half of the digits."""
    solution = answer(
        read(f"A = pi*eye({size}); B = -3.1415926*eye({size}); C = ones({size});\nA X + X B = C"), Options()
    )
    assert_honest(solution, [1 / (arb.pi() - decimal("3.1415926"))] * size**2)


Y = ["3.2", "2.4", "3.1", "3.2", "4.5", "5.9"]


def fit(model, times, exact=None, repeats=1, **options):
    text = "t,y\n" + "".join(f"{t},{y}\n" for t, y in zip(times, Y, strict=True)) * repeats
    chosen = Options(model=model, exact=exact, **options)
    return answer(read(text, options=chosen), chosen)


@pytest.mark.parametrize(("exact", "repeats"), [(None, 1), (False, 1), (False, 600)])
@pytest.mark.parametrize(
    ("term", "times", "function"),
    [
        ("1 - tanh(t)", range(35, 41), lambda t: 1 - t.tanh()),
        ("t - sin(t)", [f"{k}e-9" for k in range(1, 7)], lambda t: t - t.sin()),
        ("(t + 1e20) - 1e20", [f"0.{k}" for k in range(1, 7)], lambda t: t),
        ("t^2/t", [f"{k}e-170" for k in range(1, 7)], lambda t: t),
        ("ln(t)", [f"1.00000000000{k}" for k in range(1, 7)], lambda t: t.log()),
    ],
)
def test_a_term_whose_digits_cancel(term, times, function, exact, repeats):
    solution = fit(f"y = a + b ({term})", times, exact, repeats)
    assert solution.proved_error is not None
    assert_honest(solution, best_fit([[1, function(decimal(t))] for t in times], list(map(decimal, Y))))


@pytest.mark.parametrize("exact", [None, False])
@pytest.mark.parametrize("term", ["sin(2 pi t)", "(0.1 t + 0.2 t - 0.3 t)", "(ln(t^2) - 2 ln(t))"])
def test_a_term_that_is_zero_is_no_column(term, exact):
    solution = fit(f"y = a + b t + c {term}", range(1, 7), exact)
    assert solution.rank == 2 and solution.x.tolist() == pytest.approx([259 / 150, 199 / 350, 0], rel=1e-15, abs=0)


@pytest.mark.parametrize("exact", [None, True, False])
def test_a_weighted_fit_through_every_point_is_unique(exact):
    options = Options(model="y = a + b x + c x^2", weights="w", exact=exact)
    solution = answer(read("x,y,w\n0.1,1.2,2\n0.2,1.4,3\n0.3,1.6,5\n0.7,2.4,7", options=options), options)
    assert (solution.kind, solution.x.tolist()) == ("unique", [1, 2, 0])


@pytest.mark.parametrize("seed", range(10))
def test_duplicates_are_rounded_once(seed):
    chance = np.random.default_rng(seed)
    values = chance.normal(size=40) * 10.0 ** chance.integers(-300, 300, 40)
    values, rows = np.concatenate([values, -values[::2]]), chance.integers(0, 3, 40)
    rows = np.concatenate([rows, rows[::2]])
    matrix = summed(coo_array((values, (rows, 0 * rows))))[0]
    assert matrix.data.tolist() == [float(sum(map(Fraction, values[rows == k]))) for k in range(3)]


@pytest.mark.parametrize("values", [[1e16, 3, -1e16], ["1e16", "3", "-1e16"], ["ln(6)", "3", "-ln(2)", "-ln(3)"]])
def test_duplicates_that_cancel(values):
    places = [0] * len(values)
    request = Request(a={"shape": [1, 1], "rows": places, "cols": places, "values": values}, b=[15], exact=False)
    assert answer(request.problem(DEFAULT_LIMITS), request).x.tolist() == [5]


def test_the_library_adds_duplicates_exactly():
    assert solve(coo_array(([1e16, 3, -1e16], ([0] * 3, [0] * 3))), [15.0]).x.tolist() == [5]


def test_a_sum_of_duplicates_that_no_double_holds():
    a = {"shape": [2, 2], "rows": [0, 0, 0, 1, 1], "cols": [0, 0, 1, 0, 1], "values": [1, 2.0**-60, 1, 1, 1 + 2.0**-30]}
    request = Request(a=a, b=[1, 0], exact=False)
    truth = best_fit([[1 + arb(2) ** -60, 1], [1, 1 + arb(2) ** -30]], [1, 0])
    assert_honest(answer(request.problem(DEFAULT_LIMITS), request), truth)


@pytest.mark.parametrize(("dtype", "codes"), [(np.float32, ["ill_conditioned"]), (float, [])])
@pytest.mark.parametrize("task", [None, "inverse"])
def test_single_precision_has_seven_digits(dtype, codes, task):
    np.save(file := io.BytesIO(), np.array([[1, 1, 2], [1, 1.00001, 3]], dtype)[:, : 2 if task else 3])
    problem, options = read_files(File("a.npy", file.getvalue()), None, Request(task=task), DEFAULT_LIMITS)
    assert [warning.code for warning in answer(problem, options).warnings] == codes


def test_a_long_quotient_of_roots_is_a_ball():
    system = read("x/(((√2+√3+√5+√7+√11+√13)/13)^1999+1) = 1")
    assert system.a.formulas is None
    assert_honest(answer(system, Options()), [(sum(arb(k).sqrt() for k in (2, 3, 5, 7, 11, 13)) / 13) ** 1999 + 1])
