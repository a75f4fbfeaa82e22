import io
import json
import sys

import pytest

from app import __version__
from app.cli import main


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*arguments, typed=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed.encode())))
        return main(list(map(str, arguments))), *capsys.readouterr()

    return run


def test_standard_input(run):
    status, out, _ = run("solve", "-", typed="2x + y = 3\nx - 3y = 1/2")
    assert status == 0 and out.startswith("One solution:\n  x = 19/14\n  y =   2/7\nThe answer is exact.\n")


def test_two_files_as_json(run, tmp_path):
    (tmp_path / "A.csv").write_text("2,1\n1,-3")
    _, out, _ = run("solve", tmp_path / "A.csv", "-", "--json", "--no-exact", "--include", "determinant", typed="3 5")
    reply = json.loads(out)
    assert (reply["x"], reply["exact"], round(reply["determinant"], 12)) == ([2, -1], None, -7)


def test_a_matrix_equation(run):
    _, out, _ = run("solve", "-", "--include", "steps", typed="A = [3 4; 0 1]\nX A = [3 5; 6 8]")
    assert out.startswith("One solution:\n  1 1\n  2 0\n") and "c = 3/5, s = 4/5" in out


@pytest.mark.parametrize(("file", "words"), [("-", "Line 2, column 3: “5o”"), ("missing.csv", "cannot be read")])
def test_bad_input_is_one_line(run, file, words):
    status, out, error = run("solve", file, typed="1 2\n3 5o")
    assert (status, out, error.count("\n")) == (1, "", 1) and words in error


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"givens {__version__}\n"
