"""Angles: which unit a bare number has."""

from flint import fmpq

from app.reading.ambiguity.asking import Questions
from app.reading.ambiguity.values import ANGLE_READINGS, angle_unit
from app.reading.values import scalars
from app.reading.values.scalars import Scalar

LEAST_DOUBTED = 5
"""A smaller bare angle is taken for radians without a question, unless the input's angles are in degrees."""
DEGREE = scalars.HALF_TURN / fmpq(180)


def in_radians(angle: Scalar, written: str, questions: Questions, usual: str | None) -> Scalar:
    """Return an angle that came with no unit. One with π in it is in radians. `written` has {} for the angle."""
    if not isinstance(angle, fmpq) or not angle:
        return angle
    unit = questions.settled("angles")
    if unit not in ANGLE_READINGS and (usual != "radians" or abs(angle) >= LEAST_DOUBTED):
        size = f"{float(angle):g}" if abs(angle) < 10**300 else "…"
        unit = questions.doubt(angle_unit(written, size, usual))
    return scalars.multiply(angle, DEGREE) if unit == "degrees" else angle
