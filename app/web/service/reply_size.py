"""Refuse a reply that would be too long, while its numbers are still arrays."""

import math

import msgspec
import numpy as np

from app.limits import Limits
from app.options import Options
from app.reading import Problem, System
from app.render.reply import numbers
from app.solver import Parametric, Solution
from app.solver.arrays import Array
from app.web.service.jobs import ASK_FOR_LESS

SAMPLE = 2000


def require_short_inverse(problem: Problem, options: Options, limits: Limits) -> None:
    """Refuse, before the work, an inverse that would be too long even if it held only zeros."""
    if "inverse" in options.include and isinstance(problem, System) and not problem.parameters:
        zero = msgspec.json.encode(numbers(0.0, np.iscomplexobj(problem.a.doubles)))
        least = math.prod(problem.a.shape) * len(zero + b",")
        limits.require("max_reply_bytes", least, "The inverse would have {} bytes or more", ASK_FOR_LESS)


def require_short_reply(solution: Solution | Parametric, limits: Limits) -> None:
    if isinstance(solution, Solution):
        factors = (solution.qr.q, solution.qr.r) if solution.qr else ()
        arrays = (solution.x, solution.null_space, solution.proved_error, solution.inverse, *factors)
        size = sum(_json_bytes(array) for array in arrays if array is not None and array.size > SAMPLE)
        limits.require("max_reply_bytes", size, "The reply would have about {} bytes", ASK_FOR_LESS)


def _json_bytes(array: Array) -> int:
    """Estimate from scattered entries, since evenly spaced ones could all fall on a diagonal."""
    sample = array.flat[np.random.default_rng(0).integers(array.size, size=SAMPLE)]
    return len(msgspec.json.encode(numbers(sample, array.dtype.kind == "c"))) * array.size // SAMPLE
