"""Choose x, y and σ from a table's columns. The choice only fills in the controls of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.errors import BadInput, Choice
from app.problem import Problem
from app.problem.fit import Regression
from app.reading.fits.offers import MOST_INPUTS, free_names
from app.web.forms import Form

ROLES = ("x", "y", "sigma")


@dataclass(frozen=True)
class Picker:
    columns: Sequence[str]
    chosen: dict[str, str]
    """The column that each role starts with."""


def picker(columns: Sequence[str], problem: Problem | None, offers: Sequence[Choice], form: Form) -> Picker | None:
    """Start from the fit that is shown, or else from the first that is offered."""
    if not 2 <= len(columns) <= MOST_INPUTS:
        return None
    offered = offers[0].request if offers else {}
    y, _, right = str(offered.get("model") or "").partition(" = ")
    inputs, sigma = [each for each in columns if right.endswith(f" {each}")], offered.get("sigma") or ""
    if isinstance(problem, Regression):
        y, inputs, sigma = problem.observed_name, list(problem.inputs), form.get("sigma")
    y = y if y in columns else columns[1]
    x = next(each for each in (*inputs, *columns, "") if each != y)
    return Picker(columns, {"x": x, "y": y, "sigma": sigma})


def picked(form: Form) -> Choice | None:
    """The button's value names its group of fields, since a stale answer may stand beside a refusal with its own."""
    group, _, shape = form.get("pick").partition(":")
    x, y, sigma = (form.get(f"{group}:{role}") for role in ROLES)
    if not (shape and x and y):
        return None
    if len({x, y, sigma}) < len(ROLES):
        raise BadInput("One column was chosen twice. Choose a different one for each of x, y and σ.")
    a, b, c = free_names(form.get(f"{group}:columns").split("\t")[:MOST_INPUTS], 3)
    model = f"{y} = {a} + {b} {x}" + f" + {c} {x}^2" * (shape == "parabola")
    return Choice(f"Fit {model}", {"model": model, "sigma": sigma or None} | ({"weights": None} if sigma else {}))
