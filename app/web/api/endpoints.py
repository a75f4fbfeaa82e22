"""The work of each API route."""

from typing import Annotated, Any, Literal

import msgspec
from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt

from app.errors import BadInput, quote
from app.explain.rotate import rotate
from app.explain.spelling import entry_strings
from app.limits import Limits
from app.options import Assumed, Options, PerRow, Task
from app.pipeline import report
from app.problem import Problem
from app.problem.fit import Measurements
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading import Request, read, read_files, validated
from app.reading.files.json_arrays import decode
from app.render.reply import as_json, skipped, warnings
from app.web.api.plain import is_plain
from app.web.forms import read_form
from app.web.service.jobs import Call, Job, Reply
from app.web.service.reply_size import require_short_inverse, require_short_reply

MOST_DIMENSIONS = 500


class ParseRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    text: str
    decimal: Literal[".", ","] | None = None
    assume: Assumed = Field(default_factory=list)
    parameters: Annotated[list[str], Options.model_fields["parameters"]]
    model: Annotated[str | None, Options.model_fields["model"]] = None
    weights: Annotated[PerRow, Options.model_fields["weights"]] = None
    sigma: Annotated[PerRow, Options.model_fields["sigma"]] = None
    predict: Annotated[list[str], Options.model_fields["predict"]]
    constraints: Annotated[list[str], Options.model_fields["constraints"]]
    nonnegative: Annotated[bool, Options.model_fields["nonnegative"]] = False
    task: Annotated[Task | None, Options.model_fields["task"]] = None


class PlaneRotation(BaseModel):
    """U(p, q, angle): the identity but for u[p,p] = u[q,q] = cos, u[p,q] = sin and u[q,p] = -sin."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    p: NonNegativeInt
    q: NonNegativeInt
    angle: Annotated[float, Field(description="In radians.")]


class RotateRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    vector: Annotated[list[float], Field(min_length=2, max_length=MOST_DIMENSIONS, fail_fast=True)]
    rotations: Annotated[list[PlaneRotation], Field(max_length=100_000, fail_fast=True)]


def solved(problem: Problem, options: Options, limits: Limits) -> Reply:
    require_short_inverse(problem, options, limits)
    answered = report(problem, options, limits)
    require_short_reply(answered.outcome, limits)
    return Reply(as_json(answered), answered.outcome.kind)


def solve_json(call: Call, limits: Limits) -> Reply:
    request = validated(Request, decode(call.body, limits))
    return solved(request.problem(limits), request, limits)


def solve_files(call: Call, limits: Limits) -> Reply:
    form = read_form(call)
    for name in form.files.keys() - {"a", "b"}:
        raise BadInput(f"The file field {quote(name)} is not known. Send the files as a and b.", (name[:40],))
    if not (a := form.file("a")):
        raise BadInput("No file was sent. Send multipart/form-data with a file in the field a.", ("a",), "missing")
    return solved(*read_files(a, form.file("b"), form.options(("a", "b")), limits), limits)


def parse_text(call: Call, limits: Limits) -> Reply:
    request = validated(ParseRequest, decode(call.body, limits))
    problem = read(request.text, limits=limits, options=validated(Options, request.model_dump(exclude={"text"})))
    found: dict[str, Any] = dict.fromkeys(("a", "b", "equation", "matrices"))
    if not isinstance(problem, MatrixEquation):
        m, n = problem.a.shape
        limits.require_dense(m, n)
        found |= {"a": entry_strings(problem.a).tolist(), "tasks": problem.tasks}
        found["b"] = entry_strings(problem.b).tolist() if isinstance(problem, System) else None
        found["unknowns"] = problem.unknowns or [f"x{j}" for j in range(1, n + 1)]
    else:
        matrices = {name: entry_strings(matrix).tolist() for name, matrix in problem.matrices.items()}
        found |= {"equation": problem.text, "matrices": matrices, "unknowns": [problem.unknown], "tasks": []}
    found |= {
        "constraints": problem.constraints.texts if isinstance(problem, System) else [],
        "weights": None,
        "sigma": None,
    }
    if isinstance(problem, Measurements) and (roots := problem.terms.roots) is not None:
        option, power = ("sigma", -1) if problem.has_sigma else ("weights", 2)
        found[option] = [f"{each:.15g}" for each in roots**power]
    found |= {"skipped": skipped(problem), "warnings": warnings(problem.warnings)}
    return Reply(msgspec.json.encode(found), "parsed")


def rotate_vector(call: Call, limits: Limits) -> Reply:
    request = validated(RotateRequest, decode(call.body, limits))
    matrix, result = rotate(request.vector, ((turn.p, turn.q, turn.angle) for turn in request.rotations))
    return Reply(msgspec.json.encode({"matrix": matrix.tolist(), "result": result.tolist()}), "rotated")


SOLVE = Job(solve_json, is_bounded=is_plain)
SOLVE_FILE, PARSE, ROTATE = map(Job, (solve_files, parse_text, rotate_vector))
