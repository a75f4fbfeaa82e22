"""The batch route answers or refuses each problem apart."""

import asyncio
import json

import pytest

from app.errors import BadInput, TooLarge
from app.limits import DEFAULT_LIMITS, Limits
from app.web.api.batch import SOLVE_BATCH
from app.web.api.schemas import BatchResponse
from app.web.service.jobs import Call
from app.web.service.parts import run_in_parts

ROUTE = "/api/v1/solve/batch"


def call_of(problems):
    return Call(json.dumps({"problems": problems}).encode())


def test_each_reply_is_that_of_a_single_request(server):
    bodies = [
        b'{"a": [[2, 1], [1, -3]], "b": [3, 5]}',
        b'{"a": [[1, 2], [3]], "b": [1, 2]}',
        b'{"text": "x + y = 2, x = y", "include": ["steps"]}',
        b'{"a": [[1e999]], "b": [1]}',
        b"7",
        b'{"a": [[1]], "b": [0.12345678901234567890123]}',
    ]
    reply = server.client.post(ROUTE, content=b'{"problems": [%s]}' % b", ".join(bodies))
    replies = reply.json()["replies"]
    assert replies == [server.client.post("/api/v1/solve", content=body).json() for body in bodies]
    assert [each.get("x") for each in replies[:5]] == [[2, -1], None, [1, 1], None, None]
    BatchResponse.model_validate_json(reply.content)
    assert server.client.post(ROUTE, json={"problems": []}).json() == {"replies": []}
    assert ROUTE in server.client.get("/openapi.json").json()["paths"]


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{}", b'{"problems": 1}', b'{"problems": [], "exact": true}', b"[" * 9999]
)
def test_a_body_that_is_no_batch(body):
    assert SOLVE_BATCH(Call(body), DEFAULT_LIMITS).status == 422


@pytest.mark.parametrize(("name", "value"), [("max_batch_problems", 2), ("max_reply_bytes", 1000)])
def test_limits(name, value):
    reply = SOLVE_BATCH(call_of([{"a": [[1]], "b": [1]}] * 3), Limits(**{name: value}))
    assert reply.status == 413 and f"GIVENS_{name.upper()}" in reply.body.decode()


def in_parts(fault, at):
    """Solve x = k for seven k, with a worker that is lost to `fault` whenever it is given one of those `at`."""

    async def run(job, call, spent=0):
        if job is SOLVE_BATCH and at.intersection(range(7)[call.part]):
            raise fault
        return job(call, DEFAULT_LIMITS)

    call = call_of([{"a": [[1]], "b": [k]} for k in range(7)])
    return json.loads(asyncio.run(run_in_parts(SOLVE_BATCH, call, run, DEFAULT_LIMITS)).body)["replies"]


@pytest.mark.parametrize("fault", [BadInput("Crashed", code="worker_crashed"), TooLarge("Out of memory")])
def test_a_problem_that_brings_its_worker_down_is_refused_alone(fault):
    found = [each.get("x") or each["detail"][0]["type"] for each in in_parts(fault, {2, 6})]
    assert found == [[0], [1], fault.code, [3], [4], [5], fault.code]


def test_the_time_limit_is_that_of_the_whole():
    with pytest.raises(TooLarge):
        in_parts(TooLarge("Stopped", code="timeout"), {2})
