"""A problem and its answer as a script for NumPy or MATLAB. Each matrix gets a variable that the language allows."""

import keyword
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from app.explain import constraints
from app.explain.document import Paragraph
from app.explain.report import Listing, Report
from app.problem.fit import Regression
from app.problem.plain import Plain, printable
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.render import outline
from app.render.cells import as_rows, double_strings
from app.render.exports import refit
from app.render.exports.export import MOST_WRITTEN, given_matrices
from app.render.text import TextWriter
from app.render.typesetting.letters import in_ascii
from app.solver import Solution
from app.solver.arrays import Array

LONGEST_STEM = 56
"""With a suffix, this is within MATLAB's 63 characters."""
MATLAB_KEYWORDS = """break case catch classdef continue else elseif end for function global if otherwise parfor
persistent return spmd switch try while"""
OCTAVE_KEYWORDS = """do until unwind_protect unwind_protect_cleanup end_try_catch end_unwind_protect endarguments
endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch
endwhile"""


@dataclass(frozen=True)
class Language:
    opening: list[str]
    comment: str
    reserved: set[str]
    """Its keywords, and the names that the script itself needs."""
    value: Callable[[Array], str]
    recipes: refit.Recipes

    def variables(self, names: list[str]) -> list[str]:
        """Return a different variable for each name. Names that are allowed as they stand have the first pick."""
        taken, found = {*self.reserved, *refit.NAMES}, {}
        for k in sorted(range(len(names)), key=lambda k: _stem(names[k]) != names[k] or names[k] in self.reserved):
            stem = _stem(names[k])
            found[k] = next(each for n in count() if (each := f"{stem}_{n}" if n else stem) not in taken)
            taken.add(found[k])
        return [found[k] for k in range(len(names))]

    def script(self, report: Report) -> str:
        given = _given(report) or []
        refits = bool(given) and refit.applies(report)
        given += refit.arrays(report) if refits else []
        arrays = [*given, *map(_by_columns, report.listings)]
        variables = self.variables([each.name for each in arrays])
        lines = [*self.opening, *(f"{self.comment} {line}".rstrip() for line in _remarks(report))]
        for variable, array in zip(variables, arrays, strict=True):
            comments = [f"{array.title}."] if array.title else []
            comments += [f"{variable} stands for {array.name}."] * (variable != array.name)
            lines += [f"{self.comment} {printable(comment)}" for comment in comments if array.value is not None]
            lines += [] if array.value is None else [f"{variable} = {self.value(array.value)}"]
        if refits:
            lines += ["", *(f"{self.comment} {remark}" for remark in refit.remarks(report))]
            lines += refit.lines(self.recipes, {each.name: name for each, name in zip(given, variables, strict=False)})
        return "\n".join(lines) + "\n"


def _stem(name: str) -> str:
    plain = in_ascii(name)
    return (plain if plain[:1].isalpha() else f"M{plain}")[:LONGEST_STEM]


def _given(report: Report) -> list[Listing] | None:
    """Return None if one is too large. An expression's value follows its own matrices, unless it is the answer."""
    problem = report.problem
    matrices = given_matrices(problem)
    if isinstance(problem, MatrixProblem) and problem.origin:
        matrices = problem.origin.matrices | ({} if "value" in problem.tasks else matrices)
    is_small = all(np.prod(each.shape) <= MOST_WRITTEN for each in matrices.values())
    return [Listing(name, "", each.dense) for name, each in matrices.items()] if is_small else None


def _remarks(report: Report) -> list[str]:
    """Where doubles cannot hold a part of the answer, or there is none, only its words can give it."""
    problem, is_held = report.problem, all(each.value is not None for each in report.listings)
    blocks = [Paragraph(f"{report.verdict}. {report.trust}"), *outline.notices(report)]
    if isinstance(problem, Regression):
        blocks.append(Paragraph(f"Model: {problem.equation()}"))
    if isinstance(problem, MatrixProblem) and problem.origin:
        name = "value" if "value" in problem.tasks else next(iter(given_matrices(problem)))
        blocks.append(Paragraph([f"{name} = ", problem.origin.expression]))
    if problem.unknowns:
        blocks.append(Paragraph(f"Unknowns: {', '.join(problem.unknowns[:100])}"))
    if isinstance(problem, System) and problem.constraints and isinstance(report.outcome, Solution):
        blocks += constraints.section(problem.constraints, report.outcome)
    if _given(report) is None and refit.applies(report):
        blocks.append(Paragraph("This script holds the answer, but does not find it again."))
    if _given(report) is None:
        blocks.append(Paragraph(f"The given matrices are left out, since one has more than {MOST_WRITTEN:,} entries."))
    return list(TextWriter(Plain()).lines([*blocks, *([] if is_held else report.answer)]))


def _by_columns(listing: Listing) -> Listing:
    """Both languages give a null space by columns, so that A N = 0."""
    if listing.name != "null_space" or listing.value is None:
        return listing
    return Listing(
        listing.name, "Null space, one member in each column; a matrix is listed row by row", listing.value.T
    )


def _numpy_value(values: Array) -> str:
    if not values.size:
        return f"np.zeros({values.shape})"
    listed = str(double_strings(values, "j").tolist()).replace("'", "").replace("], [", "],\n    [")
    listed = re.sub("nan|inf", r"np.\g<0>", listed)
    kind = {"c": "complex", "i": "int"}.get(values.dtype.kind, "float")
    return f"np.array({listed}, dtype={kind})" if values.ndim else listed


def _matlab_value(values: Array) -> str:
    rows = as_rows(double_strings(values))
    if not values.size:
        return f"zeros{rows.shape};"
    return f"[{'; '.join(map(', '.join, rows))}];" if values.ndim else f"{rows[0, 0]};"


NUMPY = Language(
    ["import numpy as np", ""], "#", {*keyword.kwlist, "np", "float", "complex", "int"}, _numpy_value, refit.IN_NUMPY
)
MATLAB = Language(
    [],
    "%",
    {*MATLAB_KEYWORDS.split(), *OCTAVE_KEYWORDS.split(), "solution", "zeros", "pinv", "null", "isempty", "nan", "inf"},
    _matlab_value,
    refit.IN_MATLAB,
)
"""A variable may not have the name of its script, which is solution.m."""
