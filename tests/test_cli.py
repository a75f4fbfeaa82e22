import io
import json
import re
import shlex
import socket
import sys
import time
from http.client import HTTPResponse

import numba
import numpy as np
import pytest
from scipy.io import mmread

from app import __version__
from app.cli import main
from app.cli.terminal import COMPILING, announcing_compilation
from tests.server import Server


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*arguments, typed=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed.encode())))
        status, (out, error) = main(list(map(str, arguments))), capsys.readouterr()
        return status, out, error.replace(COMPILING + "\n", "")

    return run


def test_standard_input(run):
    status, out, _ = run("solve", "-", typed="2x + y = 3\nx - 3y = 1/2")
    assert status == 0 and out.startswith(
        "One solution:\n  x = 19/14  ≈ 1.35714\n  y = 2/7  ≈ 0.285714\nThe answer is exact.\n"
    )


def test_two_files_as_json(run, tmp_path):
    (tmp_path / "A.csv").write_text("2,1\n1,-3")
    _, out, _ = run("solve", tmp_path / "A.csv", "-", "--json", "--no-exact", "--include", "determinant", typed="3 5")
    reply = json.loads(out)
    assert (reply["x"], reply["exact"], round(reply["determinant"], 12)) == ([2, -1], None, -7)


def test_a_matrix_equation(run):
    _, out, _ = run("solve", "-", "--include", "steps", typed="A = [3 4; 0 1]\nX A = [3 5; 6 8]")
    assert out.startswith("One solution:\n  X = [ 1  1 ]\n      [ 2  0 ]\n") and "c = f/r = 3/5\n  s = g/r = 4/5" in out


@pytest.mark.parametrize(("file", "words"), [("-", "Line 2, column 3: “5..0”"), ("missing.csv", "cannot be read")])
def test_bad_input_is_one_line(run, file, words):
    status, out, error = run("solve", file, typed="1 2\n3 5..0")
    assert (status, out, error.count("\n")) == (1, "", 1) and words in error


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"givens {__version__}\n"


def flags_of(printed, label):
    return shlex.split(re.search(rf"^  .*{label}.* -> add (.*)", printed, re.M | re.I)[1])


def test_a_question_comes_first_with_the_flags_that_answer_it(run):
    text = "T1 T2 | b\ncos(60) 1 | 3\n1 -1 | 0"
    _, out, _ = run("solve", "-", typed=text)
    assert out.startswith("Question: ") and "\nFor this reading of the input, " in out
    _, out, _ = run("solve", "-", "--assume", "other=topic", *flags_of(out, "degrees"), typed=text)
    assert re.match(r"One solution:\n  T1 = 2\n  T2 = 2\n", out) and "reading" not in out


def test_a_refusal_prints_its_choices(run):
    status, _, error = run("solve", "-", "--exact", typed="pi x = pi")
    assert status == 1 and error.endswith("\n  Solve in doubles -> add --no-exact, and leave out --exact\n")


def test_an_assumption_needs_its_reading(capsys):
    with pytest.raises(SystemExit):
        main(["solve", "-", "--assume", "degrees"])
    assert "write TOPIC=READING" in capsys.readouterr().err


def test_cases_and_the_flags_that_they_offer(run):
    typed = "x + ky = 1\nkx + 2y = 1"
    _, out, _ = run("solve", "-", "--parameters", "k", typed=typed)
    assert "If k ≠ ±√2: one solution." in out and "not zero:\n  2 - k^2" in out
    flags = shlex.split(re.search("Solve with k = -√2 -> add (.*)", out)[1])
    assert run("solve", "-", "--parameters", "k", *flags, typed=typed)[1].startswith("No exact solution")


def test_a_fit(run):
    table = "x,y,w\n1,2.1,1\n2,3.9,1\n3,6.2,1\n4,7.8,1\n5,0,0"
    _, out, _ = run("solve", "-", "--model", "y = a + b x", "--weights", "w", typed=table)
    assert out.startswith("Least-squares fit:\n  y = 0.15 + 1.94x\nThe model is y = a + b")
    assert "fitted to 5 rows, weighted by w." in out
    assert "1.940 ± 0.091  1.550 to 2.330" in out and "Degrees of freedom: 2" in out


def printed_in(encoding, monkeypatch, typed, *flags):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed), encoding))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding, newline="\n", write_through=True))
    assert main(["solve", "-", *flags]) == 0
    return sys.stdout.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(("encoding", "sent"), [("ascii", "utf-8"), ("cp1252", "utf-8-sig"), ("latin-1", "utf-16")])
def test_streams_that_are_not_utf8(monkeypatch, encoding, sent):
    typed = "α + λ = 3\nα - λ = 1".encode(sent)
    out = printed_in(encoding, monkeypatch, typed, "--include", "elimination")
    assert "\\alpha = 2\n" in out and "\\lambda = 1\n" in out and "<-" in out and "\\u" not in out
    assert json.loads(printed_in(encoding, monkeypatch, typed, "--json"))["unknowns"] == ["α", "λ"]


def test_compiling_is_announced_once_and_only_when_it_happens(capsys):
    double = numba.njit(lambda x: 2 * x)
    for expected in (COMPILING + "\n", ""):
        with announcing_compilation():
            assert (double(1), double(1.5)) == (2, 3)
        assert capsys.readouterr().err == expected


READERS = {"x.csv": lambda path: np.loadtxt(path, complex, delimiter=","), "x.NPY": np.load, "x.mtx": mmread}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    ("typed", "x"),
    [
        ("3x = 1\n7y = -1e-30", [1 / 3, -1 / (7 * 10**30)]),
        ("3 0 | 1 2\n0 1 | 4 5", [[1 / 3, 2 / 3], [4, 5]]),
        ("3 0 | 1-2i 3\n0 1 | 4i 5", [[1 / 3 - 2j / 3, 1], [4j, 5]]),
    ],
)
def test_output_holds_every_digit(run, tmp_path, name, typed, x):
    status, out, _ = run("solve", "-", "--output", tmp_path / name, typed=typed)
    assert status == 0 and out.startswith("One solution")
    assert READERS[name](tmp_path / name).squeeze().tolist() == x


@pytest.mark.parametrize(
    ("name", "words"),
    [("x.txt", ".csv, .npy, .mtx"), ("no/x.csv", "no folder"), ("A.csv", "holds the input"), ("x.csv", "--values k=")],
)
def test_output_is_refused_with_nothing_written(run, tmp_path, name, words):
    (source := tmp_path / "A.csv").write_text("k x = 1")
    status, out, error = run("solve", source, "--parameters", "k", "--output", tmp_path / name)
    assert (status, out) == (1, "") and words in error
    assert list(tmp_path.iterdir()) == [source] and source.read_text() == "k x = 1"


def test_a_task_shows_its_working_when_asked(run):
    out = run("solve", "-", "--task", "qr", typed="3 1\n4 2")[1]
    assert "Q = [ 3/5  -4/5 ]" in out and "Rotation" not in out
    assert "Rotation 1 of 1" in run("solve", "-", "--task", "qr", "--include", "steps", typed="3 1\n4 2")[1]


def test_a_large_answer_is_printed_whole(run):
    assert re.search(r"x50 [=≈] +50\n", run("solve", "-", typed="\n".join(f"x{k} = {k}" for k in range(1, 51)))[1])


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    ("task", "result"),
    [("inverse", [[0.5, -0.125], [0, 0.25]]), ("determinant", 8), ("rank", 2), ("eigenvalues", [4, 2])],
)
def test_output_holds_the_result_of_a_task(run, tmp_path, name, task, result):
    assert run("solve", "-", "--task", task, "--output", tmp_path / name, typed="2 1\n0 4")[0] == 0
    assert READERS[name](tmp_path / name).squeeze().tolist() == result


def test_no_pseudo_inverse_is_written_for_an_inverse(run, tmp_path):
    status, _, error = run("solve", "-", "--task", "inverse", "--output", tmp_path / "x.csv", typed="1 2\n2 4")
    assert status == 1 and "the inverse does not exist" in error and not list(tmp_path.iterdir())


def test_serve_ignores_web_concurrency_and_offers_to_upgrade(monkeypatch):
    monkeypatch.setenv("WEB_CONCURRENCY", "2")
    head = (
        b"POST /api/v1/solve HTTP/1.1\r\nHost: test\r\nContent-Type: application/json\r\n"
        b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\nConnection: keep-alive\r\n"
    )
    body = b'{"text": "2x = 6"}'
    sized = head + b"Content-Length: %d\r\n\r\n" % len(body) + body
    chunked = head + b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
    with Server(workers=1) as server, socket.create_connection(("127.0.0.1", server.port), 60) as client:
        for request in (sized, chunked):
            for cut in (0, 30, request.index(b"\r\n\r\n") + 4, -3):
                client.sendall(request[:cut])
                time.sleep(0.02)  # So that the parts tend to arrive apart.
                client.sendall(request[cut:])
                response = HTTPResponse(client)
                response.begin()
                assert (response.status, json.loads(response.read())["x"]) == (200, [3])
