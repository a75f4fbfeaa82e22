"""The JSON, the page, the terminal and each export give the same answer, for every kind of report."""

import csv
import html
import io
import json
import re

import numpy as np
import pytest

from app.explain.display import display_for
from app.explain.document import Formulas, Section, Stages
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import report
from app.problem.plain import plain
from app.reading import File, read, read_files
from app.render.reply import as_json
from app.render.terminal import for_terminal
from app.render.typesetting.latex import escaped, latex
from app.render.typesetting.letters import for_pdflatex
from app.render.typesetting.mathml import pieces
from app.web.api.schemas import SolveResponse
from tests.render.test_exports import ran
from tests.web.test_page import rendered

SQUARE, SINGULAR = "3 1\n4 2", "1 2 3\n2 4 6\n1 0 1"
KINDS = {
    "unique": ("2x + y = 3\nx - 3y = 1/2", {"include": ["inverse", "determinant", "qr"]}, "x = 19/14"),
    "infinite": ("x + y = 2\n2x + 2y = 4", {}, "x = 2 - y"),
    "inconsistent": ("x + y = 1\nx + y = 2", {}, "x = 3/4"),
    "complex": ("(1+i) x = 1", {}, "x = 1/2 - (1/2)i"),
    "roots": ("sqrt(2) x = 1", {}, "x = √2/2"),
    "matrix equation": ("A = [1 2; 0 3]\nB = [4 0; 1 5]\nA X + X B = I", {}, "1/8"),
    "A X = I": ("A = [3 1; 4 2]\nA X = I", {}, "[  1  -1/2 ]"),
    "fit": ("x,y\n0,1\n1,4\n2,4", {"model": "y = a + b x"}, "y = 1.5 + 1.5x"),
    "cases": ("x + k y = 1\nk x + y = 1", {"parameters": ["k"]}, "x = 1/(k + 1)"),
    "qr": (SQUARE, {"task": "qr"}, "[ 3/5  -4/5 ]"),
    "inverse": (SQUARE, {"task": "inverse"}, "[  1  -1/2 ]"),
    "no inverse": (SINGULAR, {"task": "inverse"}, "has no inverse"),
    "determinant": (SQUARE, {"task": "determinant"}, "(A) = 2"),
    "determinant with a parameter": ("k 1\n1 k", {"task": "determinant", "parameters": ["k"]}, "(k - 1)"),
    "rank": (SINGULAR, {"task": "rank"}, "(A) = 2"),
    "rank with a parameter": ("k 1\n1 k", {"task": "rank", "parameters": ["k"]}, "If k = 1"),
    "rref": (SINGULAR, {"task": "rref"}, "[ 0  1  1 ]"),
    "null_space": (SINGULAR, {"task": "null_space"}, "[ -1 ]"),
    "no null space": (SQUARE, {"task": "null_space"}, "zero"),
    "column_space": (SINGULAR, {"task": "column_space"}, "[ 4 ]"),
    "eigenvalues": ("1 1\n1 0", {"task": "eigenvalues"}, "(√5 + 1)/2"),
    "a task beside a system": ("3 1 | 1\n4 2 | 0", {"task": "determinant"}, "(A) = 2"),
}
"""The text, its options, and a part of the answer that was worked out independently."""


def formulas_in(blocks):
    for block in blocks:
        if isinstance(block, Formulas):
            yield from block.lines
        elif isinstance(block, Section):
            yield from formulas_in(block.blocks)
        elif isinstance(block, Stages):
            yield from formulas_in(part for stage in block.stages for part in stage.parts)


def arrays_in(reply):
    """Return the doubles of a reply, by the variables that a script gives them."""

    def array(values):
        return np.vectorize(lambda z: complex(z["re"], z["im"]) if isinstance(z, dict) else z, "D")(np.array(values))

    found = {name: reply[name] for name in ("inverse", "determinant")} | (reply["qr"] or {})
    found["X" if np.ndim(reply["x"]) == 2 else "x"] = reply["x"]
    ending = "" if reply["kind"] == "matrix" else "_of_A"
    found |= {name + ending: result["value"] for name, result in (reply["results"] or {}).items()}
    found = {name.upper() if name in "qr" else name: array(value) for name, value in found.items() if value is not None}
    changes = {"null_space": np.transpose, "pivots": lambda k: k + 1, "belongs_to": lambda k: k + 1}
    return {name: changes.get(name, np.asarray)(value) for name, value in found.items()}


def squeezed(text):
    return re.sub(r"\s|\\(allowbreak|left|right|Big[lr])", "", text)


def numbers_in(text):
    return {float(each) for each in re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e[-+]?\d+)?", text)}


@pytest.mark.parametrize(("text", "fields", "known"), KINDS.values(), ids=KINDS)
def test_every_output_holds_the_same_answer(text, fields, known):
    def download(kind):
        status, body = rendered(system=text, show="fractions", download=kind, **fields)
        assert status == 200
        return body

    options = Options(**fields)
    problem = read(text, options=options)
    answered = report(problem, options, display=display_for(problem, options, text, fractions=True))
    reply, printed = json.loads(download("json")), for_terminal(answered, {})
    assert reply == json.loads(as_json(answered)) and known in printed
    SolveResponse.model_validate_json(download("json"), strict=True)

    page = re.sub("(?s)<pre.*?</pre>", "", rendered(system=text, show="fractions", **fields)[1])
    source, table = download("latex"), download("csv")
    cells = " ".join(cell for row in csv.reader(io.StringIO(table.lstrip("\ufeff"))) for cell in row)
    for words in (
        answered.verdict,
        answered.trust,
        *(each["message"] for each in reply["warnings"] if each["code"] != "singular"),
    ):
        assert words in html.unescape(page) and words in printed and words in cells
        assert for_pdflatex(escaped(words)) in re.sub("(?m)^%.*", "", source)
    for line in formulas_in([*answered.answer, *answered.details]):
        assert all(piece in page for piece in pieces(line))
        assert squeezed(for_pdflatex(latex(line))) in squeezed(source) and squeezed(plain(line)) in squeezed(printed)
    for line in formulas_in(method.section for method in answered.working):
        assert all(piece in page for piece in pieces(line)) and squeezed(for_pdflatex(latex(line))) in squeezed(source)

    for data in (download("problem"), download("curl").splitlines()[3]):
        again = read_files(File("problem.json", data.encode()), None, Options(), DEFAULT_LIMITS)
        assert json.loads(as_json(report(*again))) == reply

    if "parameters" not in fields:
        variables, matlab = ran(download("numpy")), download("matlab")
        assert answered.verdict in matlab
        for name, values in arrays_in(reply).items():
            assert np.array_equal(np.ravel(variables[name]), values.ravel())
            sizes = {*abs(values.real).flat, *abs(values.imag).flat} - {0}
            assert sizes <= numbers_in(re.search(f"(?m)^{name} = (.*)", matlab)[1]) and sizes <= numbers_in(table)
