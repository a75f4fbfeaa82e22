"""What the form says of how to write numbers: its two switches, and the input as it was typed."""

from app.explain.display import MOST_EXAMINED, Display, display_for
from app.options import Options
from app.problem import Problem
from app.web.forms import Form

CHOICES = {"show": ("fractions", "decimals"), "complex": ("polar",)}
"""The form's fields for the display, with the values that a link carries."""


def chosen(form: Form) -> dict[str, list[str]]:
    return {field: [form.get(field)] for field, values in CHOICES.items() if form.get(field) in values}


def display_of(problem: Problem, options: Options, form: Form) -> Display:
    fractions = form.get("show") == "fractions" if "show" in chosen(form) else None
    return display_for(problem, options, _typed(form), fractions, form.get("complex") == "polar")


def _typed(form: Form) -> str:
    """Return the start of the input, or nothing of a binary file."""
    if not form.files:
        return form.get("system")[:MOST_EXAMINED]
    starts = (file.data[:MOST_EXAMINED] for file in form.files.values())
    return "\n".join(start.decode(errors="replace") for start in starts if b"\0" not in start)
