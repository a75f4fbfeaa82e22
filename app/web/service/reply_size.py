"""Refuse a reply that would be too long, while its numbers are still arrays."""

import math

import msgspec
import numpy as np

from app.limits import Limits
from app.options import Options
from app.problem import Problem
from app.problem.matrix_equation import MatrixEquation
from app.render.reply import numbers
from app.solver import Parametric, Solution
from app.solver.arrays import Array
from app.solver.tasks import Findings
from app.web.service.jobs import ASK_FOR_LESS

SAMPLE = 2000


def require_short_inverse(problem: Problem, options: Options, limits: Limits) -> None:
    """Refuse, before the work, an inverse that would be too long even if it held only zeros."""
    if isinstance(problem, MatrixEquation) or problem.parameters:
        return
    if "inverse" in options.include or "inverse" in problem.tasks:
        zero = msgspec.json.encode(numbers(0.0, np.iscomplexobj(problem.a.doubles)))
        least = math.prod(problem.a.shape) * len(zero + b",")
        limits.require("max_reply_bytes", least, "The inverse would have {} bytes or more", ASK_FOR_LESS)


def require_short_reply(outcome: Solution | Parametric | Findings, limits: Limits) -> None:
    arrays = [array for result in (outcome.results or {}).values() for array in (result.value, result.exact)]
    if isinstance(outcome, Solution):
        factors = (outcome.qr.q, outcome.qr.r) if outcome.qr else ()
        arrays += [outcome.x, outcome.null_space, outcome.proved_error, outcome.inverse, *factors]
    if size := sum(_json_bytes(array) for array in arrays if array is not None and array.size > SAMPLE):
        limits.require("max_reply_bytes", size, "The reply would have about {} bytes", ASK_FOR_LESS)


def _json_bytes(array: Array) -> int:
    """Estimate from scattered entries, since evenly spaced ones could all fall on a diagonal."""
    sample = array.flat[np.random.default_rng(0).integers(array.size, size=SAMPLE)]
    written = list(map(str, sample)) if array.dtype.kind == "O" else numbers(sample, array.dtype.kind == "c")
    return len(msgspec.json.encode(written)) * array.size // SAMPLE
