"""Choose A and b among the variables of a file. Their order means nothing, so other names are a question."""

import math
from itertools import islice, permutations

from app.errors import BadInput, quote
from app.reading.ambiguity import files as questions
from app.reading.source import Source

Shape = tuple[int, ...]

USUAL_NAMES = {"a": ("A", "a"), "b": ("b", "B")}
MOST_CHOICES = 8


def choose_variables(shapes: dict[str, Shape | None], only: str | None, source: Source) -> list[str]:
    """Return the names of A and b, or of [A | b]; or with `only`, of that one. What holds no numbers has no shape.

    A task needs no b.
    """
    if source.options.task and not only and not {*USUAL_NAMES["b"], "arr_1"} & shapes.keys():
        only = "a"
    roles = [only] if only else ["a", "b"]
    found = [next((name for name in USUAL_NAMES[role] if name in shapes), "") for role in roles]
    for name in found:
        if name and shapes[name] is None:
            raise BadInput(f"The variable {quote(name)} is not a matrix of numbers. Save it as one.", source.loc)
    numeric = {name: shape for name, shape in shapes.items() if shape is not None}
    if all(found):
        return found
    if list(numeric) == ["arr_0", "arr_1"] and _fit(*numeric.values()):  # numpy.savez(file, A, b)
        return [f"arr_{int(role == 'b')}" for role in roles]
    large = [name for name, shape in numeric.items() if math.prod(shape) > 1]
    if len(numeric) == 1 or (len(large) == 1 and large == found[:1]):
        return large or list(numeric)
    if only:
        options = {name: [name] for name in numeric}
    else:
        pairs = (pair for pair in permutations(list(numeric)[:100], 2) if _fit(*map(numeric.__getitem__, pair)))
        ranked = sorted(pairs, key=lambda pair: (-math.prod(numeric[pair[0]]), pair[1].lower().startswith(("x", "u"))))
        options = {",".join(pair): list(pair) for pair in ranked}
    offered = dict(islice(options.items(), MOST_CHOICES))
    return offered[source.questions.doubt(questions.which_variables(list(shapes), offered, only))]


def _fit(a: Shape, b: Shape) -> bool:
    """Tell whether b has as many rows as a matrix A, or is one row as long."""
    return len(a) == 2 and len(b) in (1, 2) and (b[0] == a[0] or b == (1, a[0]))
