"""What may be asked about a file: which of its sheets or variables to read, and what to do with hidden cells."""

from collections.abc import Sequence

from app.errors import quote
from app.reading.ambiguity.asking import Question, TableQuestion


def hidden(what: str) -> Question:
    """`what` is "row" or "column"."""
    readings = {"keep": f"Keep the hidden {what}s", "drop": f"Leave the hidden {what}s out"}
    return TableQuestion(f"hidden-{what}s", f"is in a hidden {what}, which was read like the others.", readings, "keep")


def which_sheet(field: str | int, names: Sequence[str], may_be_both: bool) -> Question:
    """The sheets are read by their numbers, from 1. With `both`, the first is A and the second is b."""
    readings = {str(k): f"Read {quote(name, 30)}" for k, name in enumerate(names, 1)}
    if may_be_both:
        readings["both"] = f"{quote(names[0], 30)} is A and {quote(names[1], 30)} is b"
    doubt = f"The sheet {quote(names[0])} was read, but {quote(names[1])} has numbers too."
    return Question(f"sheet:{field}", doubt, readings, "1")


def which_variables(names: Sequence[str], candidates: dict[str, list[str]], only: str | None) -> Question:
    """Each candidate names A and b, or the one that `only` says: "a" or "b"."""
    roles = [only.replace("a", "A")] if only else ["A", "b"]
    readings = {
        key: " and ".join(f"{quote(name, 20)} is {role}" for name, role in zip(chosen, roles, strict=True))
        for key, chosen in candidates.items()
        if len(key) < 100 and "=" not in key
    }
    listed = ", ".join(quote(name, 20) for name in names[:8]) or "none"
    doubt = f"The file has the variables {listed}. Name the matrix A and any right-hand side b."
    return Question(f"variable:{only}" if only else "variables", doubt, readings)
