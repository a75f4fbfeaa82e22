"""A problem and its answer as a script for NumPy or MATLAB. Each matrix gets a variable that the language allows."""

import keyword
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from app.render.exports.export import Export, double_strings, one_line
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

    def variables(self, names: list[str]) -> list[str]:
        """Return a different variable for each name. Names that are allowed as they stand have the first pick."""
        taken, found = set(self.reserved), {}
        for k in sorted(range(len(names)), key=lambda k: _stem(names[k]) != names[k] or names[k] in self.reserved):
            stem = _stem(names[k])
            found[k] = next(each for n in count() if (each := f"{stem}_{n}" if n else stem) not in taken)
            taken.add(found[k])
        return [found[k] for k in range(len(names))]

    def script(self, export: Export[Solution]) -> str:
        names, arrays = zip(*_arrays(export), strict=True)
        variables = self.variables(list(names))
        renamed = [f"{new} stands for {old}." for new, old in zip(variables, names, strict=True) if new != old]
        comments = [f"{self.comment} {one_line(line)}" for line in [*_remarks(export), *renamed]]
        assignments = [f"{name} = {self.value(values)}" for name, values in zip(variables, arrays, strict=True)]
        return "\n".join([*self.opening, *comments, *assignments]) + "\n"


def _stem(name: str) -> str:
    plain = in_ascii(name)
    return (plain if plain[:1].isalpha() else f"M{plain}")[:LONGEST_STEM]


def _remarks(export: Export[Solution]) -> list[str]:
    lines, basis = export.remarks(), export.solution.null_space
    if export.problem.unknowns:
        lines.append(f"Unknowns: {', '.join(export.problem.unknowns[:100])}")
    if basis is not None and basis.size and basis.ndim > 2:
        lines.append(f"Each column of the null space lists a matrix like {export.unknown}, row by row.")
    return lines


def _arrays(export: Export[Solution]) -> list[tuple[str, Array]]:
    arrays = [*((name, each.dense) for name, each in export.given().items()), (export.unknown, export.solution.x)]
    if (basis := export.solution.null_space) is not None and basis.size:
        arrays.append(("null_space", basis.reshape(len(basis), -1).T))
    return arrays


def _numpy_value(values: Array) -> str:
    listed = str(double_strings(values, "j").tolist()).replace("'", "").replace("], [", "],\n    [")
    return f"np.array({listed}, dtype={'complex' if np.iscomplexobj(values) else 'float'})"


def _matlab_value(values: Array) -> str:
    return f"[{'; '.join(map(', '.join, double_strings(values).reshape(len(values), -1)))}];"


NUMPY = Language(["import numpy as np", ""], "#", {*keyword.kwlist, "np", "float", "complex"}, _numpy_value)
MATLAB = Language([], "%", {*MATLAB_KEYWORDS.split(), *OCTAVE_KEYWORDS.split(), "solution"}, _matlab_value)
"""A variable may not have the name of its script, which is solution.m."""
