"""The command fits a long table part by part, and says what it would have said of the whole."""

import gzip
import io
import json
import sys

import numpy as np
import pytest

from app.cli import files, main

LINE = ["--model", "y = a + b x"]


def table(count=3000):
    rng = np.random.default_rng(0)
    rows = (f"{k / 8},{2 + 0.3 * k + rng.normal():.3f},{1 + k % 3}" for k in range(count))
    return ["# measured on Monday", "x,y,w", *rows]


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    def run(lines, *flags, piece=2000, pack=bytes):
        data = pack("\r\n".join(lines).encode())
        (tmp_path / "data.csv").write_bytes(data)
        monkeypatch.setattr(files, "LONG", 600 if piece else 2**25)
        monkeypatch.setattr(files, "PIECE", piece or 2**20)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        main(["solve", *([] if "-" in flags else [str(tmp_path / "data.csv")]), *flags])
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in flags and printed.out else printed.out or printed.err

    return run


def assert_alike(parts, whole):
    assert (parts["shape"], parts["kind"], parts["rank"]) == (whole["shape"], whole["kind"], whole["rank"])
    assert abs(np.subtract(parts["x"], whole["x"])).max() <= parts["error_bound"] * max(map(abs, whole["x"]))
    assert parts["error_bound"] < 1e-13
    assert parts["proved_error"] is None
    assert [each["message"] for each in parts["warnings"]] == [each["message"] for each in whole["warnings"]]
    for name, value in whole["fit"].items():
        if name == "predictions" and value:
            np.testing.assert_allclose(parts["fit"][name][0]["interval"], value[0]["interval"], 1e-12)
        elif value is not None:
            np.testing.assert_allclose(parts["fit"][name], value, 1e-10)


@pytest.mark.parametrize(
    "flags",
    [
        [*LINE, "--predict", "x=5"],
        [*LINE, "--weights", "w - 1"],
        [*LINE, "--sigma", "w", "-"],
        ["--model", "y = a + b (x + 10000) + c (x + 10000)^2 + d sqrt(x)"],
        ["--model", "y = b x"],
    ],
)
def test_the_parts_give_the_fit_of_the_whole(run, flags):
    assert_alike(run(table(), *flags, "--json"), run(table(), *flags, "--json", piece=0))


def test_a_packed_file_and_the_printed_answer(run):
    parts, whole = run(table(), *LINE, piece=25_000, pack=gzip.compress), run(table(), *LINE, piece=0)
    assert parts.splitlines()[:7] == whole.splitlines()[:7]  # The bound that follows is proved only for the whole.
    assert "fitted to 3,000 rows" in parts
    assert "cut short" in run(table(), *LINE, pack=lambda data: gzip.compress(data)[:-99])


@pytest.mark.parametrize("bad", ["1,oops,1", "a stray line", "1,2,3,4", "1,,1", "-1,2,1"])
def test_a_fault_names_its_true_line_wherever_the_cut_falls(run, bad):
    for at in range(40, 52):
        lines = table(80)
        lines.insert(at, bad)
        assert f"givens: Line {at + 1}, " in run(lines, "--model", "y = a + b sqrt(x)", piece=120)


@pytest.mark.parametrize(("row", "answer"), [("1,,1", "missing=drop"), ("1,-999,1", "codes=drop"), ("1,2,0", "a=b")])
def test_rows_that_are_left_out_may_fill_whole_parts(run, row, answer):
    lines, flags = table(900), [*LINE, "--weights", "w", "--assume", answer, "--json"]
    lines[300:300] = [row] * 700
    assert_alike(run(lines, *flags), run(lines, *flags, piece=0))


def test_dependent_terms_are_named(run):
    reply = run(table(), "--model", "y = a + b x + c (x + 1)", "--json")
    assert reply["rank"] == 2
    assert "dependent_terms" in [each["code"] for each in reply["warnings"]]


def test_what_needs_every_row_is_done_whole_or_refused(run, monkeypatch):
    assert run(table(), *LINE, "--constraints", "a = 1", "--json")["x"][0] == 1
    monkeypatch.setenv("GIVENS_MAX_DENSE_ENTRIES", "1000")
    assert "part by part, but not with --constraints" in run(table(), *LINE, "--constraints", "a = 1")
    assert run(table(), *LINE, "--json", piece=0)["shape"] == [3000, 2]


@pytest.mark.parametrize("is_terminal", [False, True])
def test_only_a_terminal_gets_the_bar(run, monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    run(table(), *LINE)
    assert ("100%" in screen.getvalue(), screen.getvalue().endswith(" \r")) == (is_terminal, is_terminal)
