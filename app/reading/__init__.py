"""Text and files go in, and a `Problem` comes out. Nothing is evaluated as code."""

from app.limits import DEFAULT_LIMITS, Limits
from app.options import Options
from app.problem import Problem
from app.problem.fit import Regression
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.files.uploads import File, read_files
from app.reading.request import Request, read_sent, validated
from app.reading.source import Mark

__all__ = ["File", "MatrixProblem", "Problem", "Regression", "Request", "System", "read", "read_files", "validated"]


def read(
    text: str, decimal: Mark | None = None, limits: Limits = DEFAULT_LIMITS, *, options: Options | None = None
) -> Problem:
    """Read a system as a person types or pastes it. `options` may answer the questions that it raises."""
    options = options or Options()
    options = options.model_copy(update={"decimal": decimal}) if decimal else options
    return read_sent(text, options, limits)
