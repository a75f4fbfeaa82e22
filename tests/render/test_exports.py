import csv
import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from fastapi import Request

from app.explain.digits import trust_sentence, trusted, written
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import answer, report
from app.reading import File, read, read_files
from app.render.exports import FORMATS, Export, as_text
from app.render.exports.code import MATLAB, NUMPY
from app.render.terminal import for_terminal
from app.render.typesetting.letters import for_pdflatex
from app.solver import solve
from app.web.pages.routes import base_url
from tests.reading.test_text import rows_of
from tests.web.test_page import rendered

HOSTILE = '"=HYPERLINK(A1)","\\input{x}%\'</math>",b\n1/3,1,3\n1,-3+i,5'


def exported(kind, text, typed=True, **options):
    chosen = Options(**options)
    problem = read(text, options=chosen)
    return FORMATS[kind].write(Export(report(problem, chosen), text if typed else None, "http://h/"))


def test_numpy_runs_and_solves():
    found = ran(exported("numpy", HOSTILE))
    assert np.allclose(found["A"] @ found["x"], found["b"])


def test_matlab_reads_back():
    text = exported("matlab", "2 1 3\n1 -3 5")
    assert text.endswith("x = [2; -1];\n")
    assert rows_of(read(text.replace("x = [2; -1];", ""))) == "2 1 | 3; 1 -3 | 5"


def test_a_script_starts_with_the_verdict():
    assert exported("matlab", "2 1 0\n1 -3 0").startswith("% One solution. The answer is exact.\n")


def test_names_stay_text():
    rows = list(csv.reader(io.StringIO(exported("csv", HOSTILE))))
    assert rows[0] == ["unknown", "value (re)", "value (im)"] and rows[1][0] == "'=HYPERLINK(A1)"
    assert r"\text{\textbackslash{}input\{x\}\%'\ensuremath{<}/math\ensuremath{>}}" in exported("latex", HOSTILE)
    assert not [cell for row in rows for cell in row if re.match(r"[=+@]|-(?![\d.e-]+$)", cell)]


def ran(script):
    found = {}
    exec(script, found)
    return found


def diagonal(size, names=()):
    rows = [[*(3 * (i == j) for j in range(size)), i] for i in range(size)]
    return "\n".join(",".join(map(str, row)) for row in ([[*names, "b"]] if names else []) + rows)


AWKWARD = [
    "lambda",
    "λ",
    "Σ",
    "Sigma",
    "end",
    "np",
    "float",
    "A",
    "a b",
    "a_b",
    "a-b",
    "x₁",
    "x1",
    "µ",
    "μ",
    "温",
    "度",
]
AWKWARD += ["2x", "_", "None", "null_space", "solution", "é", "w" * 70, "w" * 71, "a\nb"]
FIT = "Δt,größe\n1,2.1\n2,3.9\n3,6.2\n4,7.8\ngröße = α + β*Δt"
SYLVESTER = "Σ = [1 2; 0 3]\nlambda = [4 0; 1 5]\nnp = [1 2; 3 4]\nΣ*X + X*lambda = np"


@pytest.mark.parametrize("language", [NUMPY, MATLAB])
def test_every_name_gets_a_variable_of_its_own(language):
    variables = dict(zip(AWKWARD, language.variables(AWKWARD), strict=True))
    assert len(set(variables.values())) == len(AWKWARD)
    assert all(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", each) for each in variables.values())
    assert [variables[each] for each in ("A", "Sigma", "Σ", "a_b", "x1")] == ["A", "Sigma", "Sigma_1", "a_b", "x1"]
    assert (variables["end"] == "end") == (variables["np"] != "np") == (language is NUMPY)


def test_numpy_runs_whatever_the_matrices_are_called():
    problem = read("A = [2 1; 1 3]\nB = [1 0; 0 1]\nA*X = B")
    answered = report(problem, Options())
    for given, unknown in pairwise(AWKWARD):
        named = replace(problem, matrices={given: problem.matrices["A"]}, unknown=unknown)
        found = ran(NUMPY.script(replace(answered, problem=named)))
        a, x = (each for each in found.values() if isinstance(each, np.ndarray))
        assert np.allclose(a @ x, np.eye(2))


def test_scripts_of_a_sylvester_equation():
    found = ran(exported("numpy", SYLVESTER))
    assert np.allclose(found["Sigma"] @ found["X"] + found["X"] @ found["lambda_1"], found["np_1"])
    lines = set(exported("matlab", SYLVESTER).splitlines())
    assert {"% Sigma stands for Σ.", "Sigma = [1, 2; 0, 3];", "lambda = [4, 0; 1, 5];"} <= lines


def test_the_script_of_a_fit_gives_its_coefficients():
    found = ran(exported("numpy", FIT))
    assert np.allclose(np.linalg.lstsq(found["A"], found["b"])[0], found["x"]) and np.allclose(found["x"], [0.15, 1.94])


def test_a_script_says_what_it_leaves_out():
    script = exported("numpy", diagonal(101))
    assert "are left out" in script and np.allclose(ran(script)["x"], np.arange(101) / 3)


def test_the_csv_file_is_marked_as_utf_8_and_reads_back():
    text = "α + β = 3\nα - β = 1"
    assert "\N{BYTE ORDER MARK}" not in rendered(system=text)[1]
    data = rendered(system=text, download="csv")[1].encode()
    assert data.startswith(b'\xef\xbb\xbf"unknown"')
    back, _ = read_files(File("a.csv", b"1,0\n0,1"), File("solution.csv", data), Options(), DEFAULT_LIMITS)
    assert back.b.dense.ravel().tolist() == [2, 1] and not back.warnings


LATEX_CASES = [HOSTILE, FIT, SYLVESTER, "sqrt(2)Φ + y = 1\nΦ - y = 3"]
LATEX_CASES += ["h1 = 10\nh2 - h1 = 1 ± 0.1\nh2 = 12 ± 0.2\nh2 <= 11"]
LATEX_CASES += [diagonal(11), diagonal(60), diagonal(len(AWKWARD) - 1, AWKWARD[:-1]), "1,2\n" * 1500, "1," * 3000 + "1"]


def test_latex_keeps_within_amsmath_and_ascii():
    assert r"\begin{array}{rrrrrrrrrrr}" in exported("latex", diagonal(11))
    assert r"$x_{58} \approx 19$" in exported("latex", diagonal(60))
    assert for_pdflatex("Σé₁温") == r"\ensuremath{\Sigma}\text{\'{e}}\ensuremath{{}_{1}}\text{[U+6E29]}"


def compiled(source, folder):
    """Return TeX's log."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    (folder / "all.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, check=False, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1000:]
    return run.stdout


@pytest.mark.parametrize(("size", "options"), [(3, {"task": "qr"}), (12, {"include": ["qr", "comparison"]})])
def test_latex_is_a_document_whose_formulas_fit_the_page(tmp_path, size, options):
    rows = np.random.default_rng(0).integers(-9, 10, (size, size + 1))
    source = exported("latex", "\n".join(" ".join(map(str, row)) for row in rows), **options)
    assert (
        "Rotation 1 of" in source
        and "[U+" not in source
        and "choose" not in source
        and "Overfull" not in compiled(source, tmp_path)
    )


def test_latex_compiles_inside_another_document(tmp_path):
    letters = [for_pdflatex(f"${char}$ {char}\n") for char in map(chr, range(0xA1, 0x2300)) if char.isprintable()]
    body = "\n".join([*(exported("latex", text) for text in LATEX_CASES), *letters])
    body += exported("latex", "Ω*x + y = 1\nx + Ω*y = θ", parameters=["Ω", "θ"])
    opening = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    compiled(f"{opening}\n{body}\\end{{document}}\n", tmp_path)


def test_latex_has_fractions():
    assert r"x_{2} = -\frac{2}{3}" in exported("latex", "3 0 1\n0 3 -2")


def test_curl_holds_the_request():
    lines = exported("curl", "x + y = 1 # it's\nEND", exact=False).splitlines()
    assert lines[0] == "curl http://h/api/v1/solve \\" and lines.count("END") == 1
    assert json.loads(lines[3]) == {"text": "x + y = 1 # it's\nEND", "exact": False}


@pytest.mark.parametrize(
    ("sent", "scheme"), [("https", "https"), ("HTTPS, http", "https"), ("ftp", "http"), ("", "http")]
)
def test_curl_has_the_scheme_that_a_proxy_reports(sent, scheme):
    headers = [(b"host", b"h:8"), (b"x-forwarded-proto", sent.encode())]
    assert base_url(Request({"type": "http", "path": "/", "headers": headers})) == f"{scheme}://h:8/"


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize("text", [HOSTILE, "1 2 | 3 4", "i,j,b\n1,2,3", "A = [1/3 2; 3 4]\nX [1 0; 1 1] + A'X = I"])
def test_a_problem_file_opens_to_the_same_answer(text, typed):
    data = exported("problem", text, typed, include=["determinant"]).encode()
    problem, options = read_files(File("problem.json", data), None, Options(), DEFAULT_LIMITS)
    assert options.include == ["determinant"]
    assert (answer(problem, options).exact.x == answer(read(text), Options()).exact.x).all()


@pytest.mark.parametrize("typed", [True, False])
@pytest.mark.parametrize(
    "text", ["1 2\n3 4\n5 7", "M = [1/3 2; 3 i]", "u,v\n1,2\n3,4", "1 2 | 3\n4 5 | 6", "1 2 3", "3\n4"]
)
def test_a_problem_file_keeps_its_task_and_order(text, typed):
    data = exported("problem", text, typed, task="qr", order="up").encode()
    problem, options = read_files(File("problem.json", data), None, Options(), DEFAULT_LIMITS)
    assert (json.loads(data)["version"], options.task, options.order) == (1, "qr", "up")
    assert FORMATS["json"].write(Export(report(problem, options), None, "")) == exported(
        "json", text, task="qr", order="up"
    )


def test_a_long_system_has_no_short_text():
    assert as_text(read("1 2 3\n" * 100), 100) is None


def test_only_trusted_digits_are_written():
    assert written(1.23456789, 15, 4e-5) == "1.2346"
    assert written(1e-9 - 2.5j, 15, 1e-6) == "-2.5i"


@pytest.mark.parametrize(("prove", "word"), [(True, "proved for it: all 15."), (False, "estimated")])
def test_a_small_unknown_is_never_cut_short(prove, word):
    solution = solve(np.diag([3.0, 7.0]), np.array([1.0, 1e-20]), prove=prove)
    assert trusted(solution).tolist() == ["0.333333333333333", "1.42857142857143e-21"]
    assert word in trust_sentence(solution, False)
    answered = replace(report(read("3 0 1\n0 7 1e-20"), Options()), outcome=solution)
    assert ("e-21 ?" in for_terminal(answered, {})) == (not prove)


def test_a_printed_polynomial_gives_back_its_curve():
    years = np.arange(1990.0, 2021)
    a = np.vander(years, 6)
    solution = solve(a, np.sin(years / 5), prove=None)
    assert abs(a @ trusted(solution).astype(float) - a @ solution.x).max() < 1e-2
