"""The table of formats, and those that take only a few lines to write."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass

import msgspec

from app.explain.report import Report
from app.render.exports.code import MATLAB, NUMPY
from app.render.exports.export import Export
from app.render.exports.latex import to_latex
from app.render.exports.table import to_csv
from app.render.reply import as_json

PROBLEM_VERSION = 1


def to_json(export: Export) -> str:
    return as_json(export.report).decode() + "\n"


def to_curl(export: Export) -> str:
    url, body = shlex.quote(f"{export.base_url}api/v1/solve"), msgspec.json.encode(export.request()).decode()
    return f"curl {url} \\\n  -H 'Content-Type: application/json' \\\n  --data-binary @- <<'END'\n{body}\nEND\n"


def to_problem(export: Export) -> str:
    return msgspec.json.encode({"version": PROBLEM_VERSION} | export.request()).decode() + "\n"


@dataclass(frozen=True)
class Format:
    label: str
    file_name: str
    media_type: str
    write: Callable[[Export], str]
    encoding: str = "utf-8"
    """Of the file. Excel tells UTF-8 only by a byte-order mark."""
    holds_formulas: bool = True


def _of_report(write: Callable[[Report], str]) -> Callable[[Export], str]:
    return lambda export: write(export.report)


FORMATS = {
    "latex": Format("LaTeX", "solution.tex", "text/plain", _of_report(to_latex)),
    "csv": Format("CSV", "solution.csv", "text/csv", _of_report(to_csv), "utf-8-sig"),
    "json": Format("JSON", "solution.json", "application/json", to_json),
    "numpy": Format("NumPy", "solution.py", "text/plain", _of_report(NUMPY.script), holds_formulas=False),
    "matlab": Format("MATLAB", "solution.m", "text/plain", _of_report(MATLAB.script), holds_formulas=False),
    "curl": Format("curl", "solve.sh", "text/plain", to_curl),
    "problem": Format("Problem file", "problem.json", "application/json", to_problem),
}


def formats_for(report: Report) -> dict[str, Format]:
    return {key: each for key, each in FORMATS.items() if each.holds_formulas or not report.problem.parameters}
