"""A caller's arguments as the `Problem` and the `Options` that the API would make of them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from app.errors import BadInput
from app.library import frames
from app.limits import Limits
from app.options import Options
from app.problem import Problem
from app.problem.constraints import Constraints
from app.problem.entries import Entries
from app.problem.fit import Measurements
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading import Request, validated
from app.reading.constraints import real_system
from app.reading.parameters import letters_in
from app.reading.tasks import finished
from app.solver.inputs import as_entries, as_named_entries
from app.solver.labels import in_rows_of, is_frame, is_labelled, unlabelled
from app.solver.least_squares.solve import bounds_of
from app.solver.tasks import TASKS
from app.solver.tasks.intake import checked as checked_matrix

LISTS = ("assume", "parameters", "values", "predict", "constraints", "include")
PER_ROW = ("weights", "sigma")
MOST_COPIED = 10_000
"""Entries up to which an answer keeps its own copy of a matrix. No printout shows those of a larger one."""


def is_typed(a: Any, b: Any) -> bool:
    """Tell whether the input needs reading: it is a text, or lists with entries such as "1/3"."""
    if isinstance(a, list) and isinstance(b, list | None):
        rows = (row if isinstance(row, list) else [row] for row in chain(a, b or ()))
        return str in set(map(type, chain.from_iterable(rows)))
    return isinstance(a, str)


def checked(given: Mapping[str, Any]) -> Options:
    """Take Python's forms of the options too: one string for a list, a mapping of values, and arrays of weights."""
    fields = {name: value for name, value in given.items() if value is not None or name not in Options.model_fields}
    if isinstance(values := fields.get("values"), Mapping):
        fields["values"] = [f"{name}={value}" for name, value in values.items()]
    fields |= {name: [fields[name]] for name in LISTS if isinstance(fields.get(name), str)}
    fields |= {name: _per_row(fields[name], name) for name in PER_ROW if name in fields}
    extras = [name for name in ("inverse", "determinant") if fields.pop(name, False)]
    options = validated(Options, fields, strict=False)
    return options.model_copy(update={"include": [*options.include, *extras]}) if extras else options


def _per_row(values: Any, name: str) -> str | list[Any]:
    if isinstance(values, str):
        return values
    array = np.asarray(unlabelled(values, name), object)
    if array.ndim != 1 or not array.size:
        raise BadInput(f"{name} has the shape {array.shape}. Give one value for each row.", (name,))
    cells = [value if isinstance(value, int | float) else str(value) for value in array.tolist()]
    for i in (i for i, value in enumerate(cells) if isinstance(value, float) and not math.isfinite(value)):
        raise BadInput(f"In {name}, the value for row {i + 1} is not a finite number. Replace it.", (name, i))
    return cells


def posed(a: Any, b: Any, bounds: Any, given: dict[str, Any], limits: Limits) -> tuple[Problem, Options]:
    rows = a if is_labelled(a) else b
    given = given | {name: in_rows_of(rows, given[name], name) for name in PER_ROW if name in given}
    matrices = given.pop("matrices", None)
    options = checked(given)
    if b is not None and (isinstance(a, str) or (is_frame(a) and options.model)):
        raise BadInput("A text, or a table with a model, holds the whole problem. Leave b out.", ("b",))
    if matrices is not None:
        problem, options = _equation(a, matrices, options, limits)
    elif is_typed(a, b):
        fields = {"text": a} if isinstance(a, str) else {"a": a, "b": b}
        problem = Request.model_construct(**dict(options), **fields).problem(limits)
    elif is_frame(a) and options.model:
        problem, options = frames.fit(a, options, limits)
    else:
        problem, options = _of_arrays(a, b, given, options, limits)
    _require_used(problem, options, is_typed(a, b) or matrices is not None)
    return problem if bounds is None else _bounded(problem, bounds, a, options), options


def _of_arrays(a: Any, b: Any, given: dict[str, Any], options: Options, limits: Limits) -> tuple[Problem, Options]:
    """As in `app.solver.solve`, floats are the doubles that they are, and a proof is made only on request."""
    if options.model:
        raise BadInput("A model needs columns with names. Give a data frame, or a table as text.", ("model",))
    names = frames.names_of(a)
    problem: Problem
    if b is not None:
        matrix, sides, is_written = as_entries(a, b)
        problem = System(_own(matrix), _own(sides), names, headings=names or [])
    elif options.task:
        matrix, _, is_written = checked_matrix(a, None)
        problem = MatrixProblem(_own(matrix), (options.task,), unknowns=names)
    else:
        raise BadInput("A was given alone. Give b as well, a task to do on A, or a model to fit.", ("b",), "missing")
    is_in_doubles = options.exact is None and not is_written and not (options.task and TASKS[options.task].needs_exact)
    defaults = ({"exact": False} if is_in_doubles else {}) | ({} if "prove" in given else {"prove": False})
    options = options.model_copy(update=defaults)
    return finished(problem, letters_in(options, limits), options), options


def _own(entries: Entries) -> Entries:
    """Part a small matrix from the caller's, which may change before the answer is printed."""
    if np.prod(entries.shape) > MOST_COPIED:
        return entries
    values = entries.values if entries.written else None
    return replace(entries, doubles=entries.doubles.copy(), written=entries.written and (lambda: values))


def _equation(text: Any, matrices: Any, options: Options, limits: Limits) -> tuple[Problem, Options]:
    if not (isinstance(text, str) and isinstance(matrices, Mapping)):
        raise BadInput('Give matrices by their names, after an equation such as "A X + X B = C".', ("matrices",))
    for name in (name for name, value in matrices.items() if is_labelled(value)):
        raise BadInput(f"A matrix equation cannot match labels. Give {name} as .to_numpy().", ("matrices", name))
    entries = {name: _own(as_named_entries(value, name)) for name, value in matrices.items()}
    if options.exact is None and not options.parameters and not all(each.written for each in entries.values()):
        options = options.model_copy(update={"exact": False})
    return Request.model_construct(**dict(options), equation=text, matrices=entries).problem(limits), options


def named_bounds(bounds: Any, n: int, names: list[str] | None, is_written: bool) -> Constraints:
    found = bounds_of(bounds, n, is_written)
    if names:
        for side in (found.lows, found.highs):
            side |= {j: each._replace(text=f"{names[j]} {each.text.partition(' ')[2]}") for j, each in side.items()}
    return found


def _bounded(problem: Problem, bounds: Any, a: Any, options: Options) -> System:
    """Add bounds to the constraints. Of two on one side of an unknown, the tighter holds."""
    system = real_system(problem, "Bounds", ("bounds",))
    bounds = frames.in_columns(bounds, system.unknowns, a)
    added = named_bounds(bounds, system.a.shape[1], system.unknowns, options.exact is not False)
    for own, new, tightest in (
        (system.constraints.lows, added.lows, max),
        (system.constraints.highs, added.highs, min),
    ):
        for j, bound in new.items():
            own[j] = tightest(own.get(j, bound), bound, key=lambda each: each.value)
    return system


def _require_used(problem: Problem, options: Options, has_text: bool) -> None:
    """Refuse the options that the API passes over where they have nothing to act on."""
    is_read = has_text or any([options.model, options.constraints, options.weights, options.sigma])
    is_turned = bool({"steps", "qr"} & set(options.include)) or (
        not isinstance(problem, MatrixEquation) and problem.tasks
    )
    needs = {
        "decimal": (is_read, "a text to read"),
        "assume": (is_read, "a text to read"),
        "confidence": (isinstance(problem, Measurements), "a fit: a model, weights or sigma"),
        "convention": (is_turned, "a task, or steps or qr in include"),
        "order": (is_turned, "a task, or steps or qr in include"),
    }
    for name, (is_met, what) in needs.items():
        if not is_met and name in options.chosen():
            raise BadInput(f"{name} applies only with {what}. Leave it out.", (name,))
