"""The statistics of a fit, against statsmodels and against the truth that the data were drawn from."""

from fractions import Fraction

import numpy as np
import pytest
import statsmodels.api as sm

from app.options import Options
from app.pipeline import answer
from app.reading import read


def fitted(columns, **options):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    chosen = Options(**options)
    return answer(read("\n".join([",".join(columns), *rows]), options=chosen), chosen)


@pytest.mark.parametrize("way", [{}, {"weights": "1/s^2"}, {"sigma": "s"}])
@pytest.mark.parametrize("exact", [None, True])
def test_everything_agrees_with_statsmodels(way, exact):
    chance = np.random.default_rng(3)
    t, s = np.arange(12) / 2, chance.uniform(0.2, 1, 12).round(2)
    y = (1 + 2 * t - 0.1 * t**2 + chance.normal(0, s)).round(3)
    solution = fitted(
        {"t": t, "y": y, "s": s}, model="y = a + b t + c t^2", confidence=0.9, predict=["t=7"], exact=exact, **way
    )
    known = {"cov_type": "fixed scale", "use_t": False} if "sigma" in way else {}
    peer, fit = sm.WLS(y, np.vander(t, 3, True), 1 / s**2 if way else 1.0).fit(**known), solution.fit
    point, (prediction,) = peer.get_prediction([1, 7, 49], weights=1), fit.predictions
    pairs = [
        (fit.covariance, peer.cov_params()),
        (fit.intervals, peer.conf_int(0.1)),
        (fit.p_values, peer.pvalues),
        (fit.r_squared, peer.rsquared),
        (prediction.interval, point.conf_int(alpha=0.1)[0]),
        (fit.chi_squared, peer.ssr) if known else (prediction.prediction_interval, point.conf_int(True, 0.1)[0]),
        (fit.margins(np.array([[1.0, 7, 49]])), np.ptp(prediction.interval) / 2),
    ]
    for ours, theirs in pairs:
        assert ours == pytest.approx(theirs, rel=1e-9)
    assert (prediction.prediction_interval is None, fit.chi_squared is None) == (bool(known), not known)


@pytest.mark.parametrize("way", [{}, {"sigma": "0.3"}])
def test_the_intervals_cover_the_truth(way):
    """Of 400 trials about 380 should, give or take 4.4. The normal law in the place of Student's would give 355."""
    chance, t, hits = np.random.default_rng(4), np.arange(6), 0
    for _ in range(400):
        y = (1 + 2 * t + chance.normal(0, 0.3, 6)).round(4)
        low, high = fitted({"t": t, "y": y}, model="y = a + b t", exact=False, prove=False, **way).fit.intervals[1]
        hits += low <= 2 <= high
    assert 368 <= hits <= 392


@pytest.mark.parametrize("start", [2000, 1_700_000_000])
def test_a_prediction_far_from_zero_keeps_its_digits(start):
    """A shift of t changes no prediction of a polynomial."""
    y, model = [3, 1, 4, 1, 5, 9, 2, 6], "y = a + b t + c t^2 + d t^3"
    near, far = (fitted({"t": range(t, t + 8), "y": y}, model=model, predict=[f"t={t + 3}.5"]) for t in (0, start))
    assert far.fit.predictions[0].interval == pytest.approx(near.fit.predictions[0].interval, rel=1e-13)


def test_an_unknown_on_its_bound_counts_as_fixed():
    solution = fitted({"t": [1, 2, 3, 4], "y": [5, 4, 4.5, 3]}, model="y = a + b t", constraints=["b >= 0"])
    variance = float(Fraction(35, 16) / 3 / 4)
    assert (solution.active, solution.fit.degrees_of_freedom) == ([1], 3)
    assert solution.fit.covariance == pytest.approx(np.diag([variance, 0]), rel=1e-15, abs=0)
    assert np.isnan(solution.fit.p_values).tolist() == [False, True]


def test_orthogonal_terms_have_no_covariance():
    solution = fitted({"t": [-0.3, -0.1, 0.1, 0.3], "y": [5, 4, 4.5, 3]}, model="y = a + b t")
    assert solution.fit.covariance[0, 1] == 0


@pytest.mark.parametrize(("assume", "unit"), [([], 1), (["angles=degrees"], np.pi / 180)])
@pytest.mark.parametrize("exact", [None, True])
def test_a_column_of_angles_has_one_unit_in_every_row(assume, unit, exact):
    t = np.array([10, 30, 75, 180, 200, 360])
    solution = fitted({"t": t, "y": 1 + 2 * np.sin(t * unit)}, model="y = a + b sin(t)", assume=assume, exact=exact)
    assert solution.x == pytest.approx([1, 2], rel=1e-13) and not solution.warnings
