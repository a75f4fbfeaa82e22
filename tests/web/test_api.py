import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from app.web.api.routes import SOLVE_EXAMPLES
from app.web.api.schemas import ParseResponse, Refusal, SolveResponse

EVERYTHING = ["steps", "qr", "comparison", "inverse", "determinant"]


def test_a_solve(server):
    reply = server.solve(a=[[2, 1], [1, -3]], b=[3, "1/2"], include=["inverse", "determinant"]).json()
    assert (reply["kind"], reply["rank"], reply["unknowns"], reply["method"]) == ("unique", 2, ["x1", "x2"], "givens")
    assert reply["x"] == [19 / 14, 2 / 7] and reply["error_bound"] < 1e-15
    assert reply["exact"] == {
        "free": [],
        "x": ["19/14", "2/7"],
        "particular": ["19/14", "2/7"],
        "null_space": [],
        "determinant": "-7",
        "inverse": [["3/7", "1/7"], ["1/7", "-2/7"]],
        "contradiction": None,
    }


@pytest.mark.parametrize("example", SOLVE_EXAMPLES.values(), ids=SOLVE_EXAMPLES)
@pytest.mark.parametrize("exact", [None, False])
def test_each_example_gets_a_reply_within_the_schema(server, example, exact):
    response = server.solve(**example | {"include": EVERYTHING, "exact": exact})
    reply = SolveResponse.model_validate_json(response.content, strict=True)
    if reply.kind == "parametric":
        assert reply.symbolic.cases and [warning.code for warning in reply.warnings] == ["not_included"]
    elif reply.kind == "matrix":
        assert reply.x is None and reply.steps and {"q", "r"} <= reply.results.keys()
    else:
        assert reply.steps is not None and reply.qr and reply.inverse
        assert reply.fit or (reply.comparison and reply.determinant)


def test_long_integers_stay_whole(server):
    big = 10**300 + 1
    assert server.solve(a=[[big]], b=[1]).json()["exact"]["x"] == [f"1/{big}"]


def test_sparse_duplicates_add_as_written(server):
    a = {"shape": [1, 1], "rows": [0, 0], "cols": [0, 0], "values": [0.1, 0.2]}
    assert server.solve(a=a, b=[0.3]).json()["exact"]["x"] == ["1"]


@pytest.mark.parametrize(
    ("body", "loc", "words"),
    [
        ('{"a": [[1, 2], [3]], "b": [1, 2]}', ["a", 1], "Row 2 has 1 entry, but row 1 has 2"),
        ('{"a": [[1, true]], "b": [1]}', ["a", 0, 1], "Row 1, column 2 of a: “true” is not a number"),
        ('{"a": [[1]], "b": [null]}', ["b", 0], "Entry 1 of b"),
        ('{"a": [["1", "5o"]], "b": [1]}', ["a", 0, 1], "“5o”"),
        ('{"a": [[{"re": 1, "imag": 2}]], "b": [1]}', ["a", 0, 0], "not a number"),
        ('{"a": [[1e400]], "b": [1]}', [], "range of doubles"),
        ('{"a": [[1e-400]], "b": [1]}', [], "range of doubles"),
        ('{"a": [[1' + "0" * 400 + ']], "b": [1]}', ["a", 0, 0], "range of doubles"),
        ('{"a": [[1' + "0" * 5000 + ']], "b": [1]}', [], "range of doubles"),
        ('{"a": [[NaN]], "b": [1]}', [], "byte 9"),
        ('{"a": ' + "[" * 5000, [], "nested"),
        ('{"a": [[1]]}', ["b"], "a alone"),
        ('{"a": [[1]], "b": [1], "text": "1 2"}', [], "a and b and text"),
        ('{"a": [[1]], "b": [1], "exat": true}', ["exat"], "not a known field"),
        ('{"a": [[1]], "b": [1], "exact": 1}', ["exact"], "boolean"),
        ('{"a": [[1]], "b": [1], "include": ["step"]}', ["include", 0], "'steps'"),
        ('{"a": {"shape": [2, 2], "rows": [2], "cols": [0], "values": [1]}, "b": [1, 1]}', ["a", "rows", 0], "0 to 1"),
        ('{"text": "1 2", "version": 2}', ["version"], "newer release"),
        ("[1]", [], "not a JSON object"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_refusals_name_the_place(server, body, loc, words):
    response = server.client.post("/api/v1/solve", content=body)
    (fault,) = Refusal.model_validate_json(response.content).detail
    assert (response.status_code, fault.loc) == (422, ["body", *loc])
    assert words in fault.msg and len(fault.msg) < 400


def test_files_with_options(server):
    files = {"a": ("A.txt", b"1,234\t0\n0\t1"), "b": ("b.txt", b"1234\n2")}
    fields = {"decimal": ".", "exact": "false", "include": ["qr", "steps,inverse"], "rank_tolerance": ""}
    reply = server.client.post("/api/v1/solve/file", files=files, data=fields).json()
    assert (reply["x"], reply["exact"], reply["steps"], reply["inverse"][1]) == ([1, 2], None, [], [0, 1])
    refused = server.client.post("/api/v1/solve/file", files=files)
    assert refused.status_code == 422 and "In the file for A: Line 1" in refused.text
    assert server.client.post("/api/v1/solve/file", files=files, data={"exat": "1"}).status_code == 422


def test_parse(server):
    response = server.client.post("/api/v1/parse", json={"text": "y/3 + 0.1x = 1\nsqrt(4)x = 2i; y = 1.5"})
    reply = ParseResponse.model_validate_json(response.content)
    assert reply.unknowns == ["i", "x", "y"]
    assert (reply.a, reply.b) == ([["0", "0.1", "1/3"], ["-2", "2", "0"], ["0", "0", "1"]], ["1", "0", "1.5"])


def test_rotate(server):
    def rotate(p, q):
        return server.client.post(
            "/api/v1/rotate", json={"vector": [3, 4], "rotations": [{"p": p, "q": q, "angle": 1}]}
        )

    assert rotate(1, 0).json()["matrix"] == [[np.cos(1), -np.sin(1)], [np.sin(1), np.cos(1)]]
    assert rotate(1, 1).status_code == rotate(0, 2).status_code == 422


def test_concurrent_requests_get_the_answers_of_sequential_ones(server):
    rng = np.random.default_rng(7)
    bodies = [json.dumps({"a": rng.normal(size=(n, n)).tolist(), "b": [1] * n}) for n in [3, 30, 90, 400] * 6]

    def post(body):
        return server.client.post("/api/v1/solve", content=body).raise_for_status().content

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(post, bodies)) == list(map(post, bodies))
