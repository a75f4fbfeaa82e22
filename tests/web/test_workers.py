"""Time-outs, dead workers, a full queue and shutdown, against real server processes.

A worker is paused by a signal wherever a test needs a solve to last, so no test depends on the machine's speed.
"""

import asyncio
import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import psutil
import pytest

from app.errors import BadInput
from app.web.api.endpoints import SOLVE
from app.web.service.jobs import Call, Job
from app.web.service.workers import MAIN_NICENESS, QUICK_NICENESS, QUICK_WORKERS, Workers
from app.web.settings import Settings
from tests.server import Server, wait_until

N = 100
HEAVY = {"a": [[2 * (i == j) for j in range(N)] for i in range(N)], "b": [4] * N}


def is_solved(response):
    return response.json().get("x") == [2] * N


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def paused_worker(server):
    assert is_solved(server.solve(**HEAVY))
    (worker,) = wait_until(lambda: len(found := server.workers(MAIN_NICENESS)) == 1 and found)
    worker.suspend()
    return worker


def paused_quick_lane(server):
    def warm_workers():
        """A worker that has sent a page back has joined its lane."""
        page = server.client.get("/").raise_for_status()
        found = [each for each in server.workers(QUICK_NICENESS) if each.io_counters().write_chars > len(page.content)]
        return len(found) == QUICK_WORKERS and found

    workers = wait_until(warm_workers)
    for worker in workers:
        worker.suspend()
    return workers


@contextmanager
def solve_under_way(server):
    worker = paused_worker(server)
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(server.solve, **HEAVY)
        wait_until(lambda: server.metric("givens_busy_workers") == 1)
        yield worker, pending, pool


@pytest.fixture(scope="module")
def lone():
    with Server(workers=1, max_queue=1) as running:
        yield running


def test_a_killed_worker_costs_one_clear_error(lone):
    with solve_under_way(lone) as (worker, pending, pool):
        queued = pool.submit(lone.solve, **HEAVY)
        wait_until(lambda: lone.metric("givens_queue_depth") == 1)
        worker.kill()
        assert pending.result().status_code == 503 and pending.result().json()["detail"][0]["type"] == "worker_died"
        assert is_solved(queued.result())


def crash(_call, _limits):
    signal.signal(signal.SIGSEGV, signal.SIG_DFL)
    signal.raise_signal(signal.SIGSEGV)


def test_a_crash_is_a_refusal_of_the_input():
    async def run():
        workers = Workers(Settings(workers=1))
        workers.start()
        try:
            with pytest.raises(BadInput, match="crashed") as refusal:
                await workers.run(Job(crash), Call(b""), asyncio.Event().wait)
            assert (refusal.value.status, refusal.value.code) == (422, "worker_crashed")
            assert (await workers.run(SOLVE, Call(b'{"text": "2x = 1"}'), asyncio.Event().wait)).outcome == "unique"
        finally:
            await workers.stop()

    asyncio.run(run())


def test_a_stuck_short_job_moves_to_the_main_lane_and_its_worker_is_replaced(lone):
    workers = paused_quick_lane(lone)
    assert lone.solve(a=[[2]], b=[1]).json()["x"] == [0.5]
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda _: lone.solve(text="4x = 1"), workers))
    assert [reply.json()["x"] for reply in replies] == [[0.25]] * QUICK_WORKERS
    assert wait_until(lambda: all(map(has_ended, workers)), 30)
    assert wait_until(lambda: len(lone.workers(QUICK_NICENESS)) == QUICK_WORKERS)


def test_a_page_is_drawn_beside_a_large_solve_and_a_stuck_short_one(lone):
    with solve_under_way(lone) as (worker, pending, pool):
        workers = paused_quick_lane(lone)
        workers[0].resume()
        short = [pool.submit(lone.solve, text="4x = 1") for _ in workers]
        wait_until(lambda: lone.metric("givens_queue_depth") == 1)
        assert "One solution" in lone.client.get("/", params={"system": "2x = 1"}).text
        worker.resume()
        assert is_solved(pending.result()) and [each.result().json()["x"] for each in short] == [[0.25]] * 2
        assert wait_until(lambda: has_ended(workers[1]), 30)


def test_a_worker_that_dies_idle_costs_no_request(lone):
    worker = paused_worker(lone)
    worker.kill()
    wait_until(lambda: not psutil.pid_exists(worker.pid))
    assert is_solved(lone.solve(**HEAVY))


def test_a_full_queue_is_busy_but_small_systems_pass(lone):
    with solve_under_way(lone) as (worker, pending, pool):
        queued = pool.submit(lone.solve, **HEAVY)
        wait_until(lambda: lone.metric("givens_queue_depth") == 1)
        refused, small = lone.solve(**HEAVY), lone.solve(text="2x = 1")
        worker.resume()
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        assert "GIVENS_MAX_QUEUE" in refused.text and small.json()["x"] == [0.5]
        assert is_solved(pending.result()) and is_solved(queued.result())


def test_the_work_of_a_client_that_has_gone_is_stopped(lone):
    worker, body = paused_worker(lone), json.dumps(HEAVY).encode()
    with socket.create_connection(("127.0.0.1", lone.port)) as client:
        client.sendall(b"POST /api/v1/solve HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body))
        wait_until(lambda: lone.metric("givens_busy_workers") == 1)
    assert wait_until(lambda: has_ended(worker), 30)
    assert lone.metric('givens_outcomes_total{outcome="client_gone"}') == 1 and is_solved(lone.solve(**HEAVY))


def test_work_past_the_time_limit_is_stopped():
    with Server(workers=1, max_seconds=2) as server:
        worker = paused_worker(server)
        response = server.solve(**HEAVY)
        assert response.status_code == 413 and "2 s (GIVENS_MAX_SECONDS)" in response.text
        assert wait_until(lambda: has_ended(worker), 30) and is_solved(server.solve(**HEAVY))
        paused_worker(server)
        page = server.client.post("/", data={"system": "1 2\n" * 100_000, "model": "y = a + b t"})
        assert page.status_code == 413 and "Back button" in page.text and 'value="y = a + b t"' in page.text


def test_sigterm_finishes_the_requests_under_way():
    with Server(workers=1) as server, solve_under_way(server) as (worker, pending, _):
        server.process.terminate()
        wait_until(lambda: "Waiting for connections to close" in server.log)
        with pytest.raises(httpx.ConnectError):
            httpx.get(f"{server.url}/healthz", trust_env=False)
        worker.resume()
        assert is_solved(pending.result())
        server.process.wait(60)
        assert has_ended(worker) and "Traceback" not in server.log


def test_workers_end_with_a_killed_server():
    with Server(workers=1) as server:
        worker = paused_worker(server)
        worker.resume()
        server.process.kill()
        assert wait_until(lambda: has_ended(worker), 30)
