"""The usual models for a table, in its own names."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from app.errors import Choice, GivensError
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import fits as questions
from app.reading.ambiguity.asking import Questions
from app.reading.fits.letters import is_heading, letters_for
from app.reading.lexicon.tables import DEVIATION, VARIANCE
from app.reading.source import Misread, Source, lines_of, tidy
from app.reading.tables.cells.dialect import SEPARATORS, split_row
from app.reading.tables.cells.kinds import is_numeric

MOST_INPUTS = 40
MOST_EXAMINED = 8000
"""Characters at the start of a text."""


def headings_in(text: str) -> list[str]:
    """Return the headings over the columns of numbers, if a text starts as a table of data."""
    lines = list(islice((each for each in lines_of(tidy(text[:MOST_EXAMINED])) if each[1].strip()), 6))
    if len(lines) < 4 or any(len(line) > 1000 or "=" in line or "|" in line for _, line in lines):
        return []
    for separator in SEPARATORS:
        with suppress(Misread, GivensError):
            header, *rows = (split_row(*each, separator, None).cells for each in lines)
            if all(len(row) == len(header) > 1 for row in rows) and all(map(is_heading, header)):
                pairs = zip(letters_for(header), zip(*rows, strict=True), strict=True)
                return [letter for letter, cells in pairs if 2 * sum(map(is_numeric, cells)) > len(cells)]
    return []


def usual_models(headings: list[str]) -> dict[str, str]:
    """Return models by their names. They fit the column y, or else the last, to x, or else the first."""
    letters = letters_for(headings)
    if not 2 <= len(letters) <= MOST_INPUTS:
        return {}
    measured = [each for each in letters if each not in _spreads(letters)]
    y = next((each for each in measured if each in ("y", "Y")), measured[-1])
    inputs = [each for each in measured if each != y]
    x = next((each for each in inputs if each in ("x", "X")), inputs[0])
    a, b, c = free_names(letters, 3)
    models = {"Line": f"{y} = {a} + {b} {x}", "Parabola": f"{y} = {a} + {b} {x} + {c} {x}^2"}
    if len(inputs) > 1:
        intercept, *slopes = free_names(letters, len(inputs) + 1)
        terms = (f"{slope} {name}" for slope, name in zip(slopes, inputs, strict=False))
        models["All columns with an intercept"] = f"{y} = {' + '.join([intercept, *terms])}"
    return models


def usual_fits(headings: list[str]) -> list[Choice]:
    """Return a choice for each usual model, with the table's deviations as `sigma` if it has those of y."""
    letters, fits = letters_for(headings), []
    for label, model in usual_models(headings).items():
        inputs = set(model.split()[2:]).intersection(letters)
        own = [each for each in _spreads(letters) if inputs.isdisjoint(each.split("_")) and "x" not in each]
        sigma = [("sigma", f"sqrt({each})" if VARIANCE.fullmatch(each) else each) for each in own[-1:]]
        fits.append(Choice(label, dict([("model", model), *sigma])))
    return fits


def _spreads(letters: list[str]) -> list[str]:
    """Return the columns of deviations or variances, if two others remain."""
    found = [each for each in letters if DEVIATION.fullmatch(each) or VARIANCE.fullmatch(each)]
    return found if len(letters) - len(found) > 1 else []


def free_names(letters: Sequence[str], count: int) -> list[str]:
    """Return names for coefficients that no column has."""
    families = (["a", "b", "c"], *([f"{stem}{k}" for k in range(max(3, count))] for stem in "bcdfgh"))
    free = (names[:count] for names in families if len(names) >= count and not set(names) & set(letters))
    return next(free, [f"k_{j}" for j in range(count)])


def offering_a_line(system: System | MatrixProblem, source: Source) -> System | MatrixProblem:
    """Two named columns of several rows are more likely points than equations in one unknown."""
    if source.options.task or not isinstance(system, System):
        return system
    letters = letters_for(system.headings[:MOST_INPUTS])
    if len(letters) - len(_spreads(letters)) != 2 or system.a.shape[0] <= 2 or source.questions.settled("points"):
        return system
    own, fits = Questions(source.options.assume), usual_fits(system.headings)
    fits = [replace(each, label=f"Fit {each.request['model']}") for each in fits]
    own.doubt(questions.points_or_equations(letters, fits))
    (notice,) = own.notices
    system.warnings.insert(0, replace(notice, choices=notice.choices[1:] + notice.choices[:1]))  # The fits come first.
    return system
