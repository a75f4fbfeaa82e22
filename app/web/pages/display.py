"""How the page writes numbers: as the user chose, and otherwise as they wrote their own."""

import re
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from app.explain.spelling import Spelling
from app.options import Options
from app.reading import Problem, Regression, System
from app.render.typesetting.mathml import UNIT, tag
from app.web.forms import Form

CHOICES = {"show": ("fractions", "decimals"), "complex": ("polar",)}
"""The form's fields for the display, with the values that a link carries."""
MOST_EXAMINED = 20_000
J_UNIT = re.compile(r"(?<![^\W\d])[jJ](?![^\W\d])")
I_UNIT = re.compile(r"\di\b")
DECIMAL = re.compile(r"\.\d|\d[eE]-\d")
FRACTION_OR_ROOT = re.compile(r"[/÷√^¼-¾⅐-⅞]|frac|over|sqrt|root|sin|cos|tan|inv")


@dataclass(frozen=True)
class Display:
    fractions: bool
    polar: bool
    spelling: Spelling

    def spelled(self, html: Markup) -> Markup:
        """Put the user's unit into typeset mathematics."""
        return html.replace(UNIT, tag("mi", self.spelling.unit))


def chosen(form: Form) -> dict[str, list[str]]:
    return {field: [form.get(field)] for field, values in CHOICES.items() if form.get(field) in values}


def display_of(problem: Problem, options: Options, form: Form) -> Display:
    typed, names = _typed(form), {*(problem.unknowns or ()), *problem.parameters}
    is_j = "j" not in names and J_UNIT.search(typed) and ("i" in names or not I_UNIT.search(typed))
    spelling = Spelling("j" if is_j else "i", bool(FRACTION_OR_ROOT.search(typed) and not DECIMAL.search(typed)))
    if "show" in chosen(form):
        fractions = form.get("show") == "fractions"
    else:
        is_decimal = isinstance(problem, Regression) or not (spelling.has_fractions or _are_whole(problem))
        fractions = bool(options.exact) or not is_decimal
    return Display(fractions, form.get("complex") == "polar", spelling)


def _typed(form: Form) -> str:
    """Return the start of the input, or nothing of a binary file."""
    if not form.files:
        return form.get("system")[:MOST_EXAMINED]
    starts = (file.data[:MOST_EXAMINED] for file in form.files.values())
    return "\n".join(start.decode(errors="replace") for start in starts if b"\0" not in start)


def _are_whole(problem: Problem) -> bool:
    matrices = (problem.a, problem.b) if isinstance(problem, System) else problem.matrices.values()
    starts = ((each.doubles if each.is_dense else each.doubles.data).flat[:MOST_EXAMINED] for each in matrices)
    return not any(np.modf(part)[0].any() for start in starts for part in (start.real, start.imag))
