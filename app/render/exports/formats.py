"""The table of formats, and those that take only a few lines to write."""

import csv
import io
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import msgspec
import numpy as np

from app.render.exports.code import MATLAB, NUMPY
from app.render.exports.export import Export
from app.render.exports.latex import cases_to_latex, to_latex
from app.render.reply import reply
from app.solver import Solution

PROBLEM_VERSION = 1


def to_csv(export: Export[Solution]) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe."""
    solution, file = export.solution, io.StringIO()
    x = solution.x.reshape(len(solution.unknowns), -1)
    heads = [f"value {k}" for k in range(1, x.shape[1] + 1)] if x.shape[1] > 1 else ["value"]
    if np.iscomplexobj(x):
        x, heads = np.ascontiguousarray(x).view(float), [f"{head} ({part})" for head in heads for part in ("re", "im")]
    if solution.fit and solution.fit.standard_errors is not None:
        x, heads = np.column_stack([x, solution.fit.standard_errors]), [*heads, "standard error"]
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["unknown", *heads])
    names = ("'" * bool(re.match(r"\s*[-+=@]|[\t\r]", name)) + name for name in solution.unknowns)
    writer.writerows([name, *row] for name, row in zip(names, x.tolist(), strict=True))
    return file.getvalue()


def to_json(export: Export[Any]) -> str:
    is_as_asked = "steps" in export.options.include or export.problem.parameters
    solution = export.solution if is_as_asked else replace(export.solution, steps=None)
    return msgspec.json.encode(reply(solution)).decode() + "\n"


def to_curl(export: Export[Any]) -> str:
    url, body = shlex.quote(f"{export.base_url}api/v1/solve"), msgspec.json.encode(export.request()).decode()
    return f"curl {url} \\\n  -H 'Content-Type: application/json' \\\n  --data-binary @- <<'END'\n{body}\nEND\n"


def to_problem(export: Export[Any]) -> str:
    return msgspec.json.encode({"version": PROBLEM_VERSION} | export.request()).decode() + "\n"


@dataclass(frozen=True)
class Format:
    label: str
    file_name: str
    media_type: str
    write: Callable[[Export[Any]], str]
    encoding: str = "utf-8"
    """Of the file. Excel tells UTF-8 only by a byte-order mark."""


FORMATS = {
    "latex": Format("LaTeX", "solution.tex", "text/plain", to_latex),
    "csv": Format("CSV", "solution.csv", "text/csv", to_csv, "utf-8-sig"),
    "json": Format("JSON", "solution.json", "application/json", to_json),
    "numpy": Format("NumPy", "solution.py", "text/plain", NUMPY.script),
    "matlab": Format("MATLAB", "solution.m", "text/plain", MATLAB.script),
    "curl": Format("curl", "solve.sh", "text/plain", to_curl),
    "problem": Format("Problem file", "problem.json", "application/json", to_problem),
}
CASE_FORMATS = {"latex": replace(FORMATS["latex"], write=cases_to_latex)} | {
    key: FORMATS[key] for key in ("json", "curl", "problem")
}
"""Those that can hold a system with parameters."""
