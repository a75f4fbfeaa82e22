"""The service over HTTP: beside a plain endpoint, and beside its own heavy requests."""

import asyncio
import io
import json
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.client import connection
from benchmarks.problems import dense
from tests.server import Server

SMALL = json.dumps({"a": [[2, 1, -1], [-3, -1, 2], [-2, 1, 5]], "b": [8, -11, 4]}).encode()
PEER = (sys.executable, "-m", "uvicorn", "benchmarks.peer:app", "--no-access-log")


async def _rate(port: int, body: bytes, clients: int) -> float:
    began = time.perf_counter()

    async def client() -> int:
        count = 0
        async with connection(port) as post:
            while time.perf_counter() - began < 2:
                if (await post(body))[0] != 200:
                    raise RuntimeError("A request failed")
                count += 1
        return count

    return sum(await asyncio.gather(*(client() for _ in range(clients)))) / (time.perf_counter() - began)


def rates() -> list[list[str]]:
    large = json.dumps({"a": dense(1000, 1000).tolist(), "b": [1.0] * 1000}).encode()
    rows = []
    with Server(workers=1) as ours, Server(PEER) as peer:
        asyncio.run(_rate(ours.port, large, 1))
        for work, body, clients, target in (
            ("3 by 3, exact, 8 clients", SMALL, 8, 0.5),
            ("1000 by 1000, 1 client", large, 1, 1.5),
        ):
            pairs = [[asyncio.run(_rate(each.port, body, clients)) for each in (ours, peer)] for _ in range(5)]
            rate, share = statistics.median(a for a, _ in pairs), statistics.median(a / b for a, b in pairs)
            rows.append(
                [work, f"{rate:,.{int(rate < 100)}f}", f"**{share:.2f}**", f"{target}" + " (missed)" * (share < target)]
            )
    return rows


def batch_rate(count: int = 5000, rounds: int = 5) -> str:
    body = b'{"problems":[%s]}' % b",".join([SMALL] * count)

    def rate(server: Server) -> float:
        began = time.perf_counter()
        reply = server.client.post("/api/v1/solve/batch", content=body).raise_for_status()
        spent = time.perf_counter() - began
        if reply.content.count(b'"kind":"unique"') != count:
            raise RuntimeError("A problem was not solved")
        return count / spent

    with Server(workers=1) as server:
        rate(server)
        turns = [(rate(server), *(asyncio.run(_rate(server.port, SMALL, k)) for k in (1, 8))) for _ in range(rounds)]
    ours = statistics.median(turn[0] for turn in turns)
    one, eight = (statistics.median(turn[0] / turn[k] for turn in turns) for k in (1, 2))
    return (
        f"A batch of {count:,} exact 3 by 3 systems goes at {ours:,.0f} a second in one worker: **{one:.1f}** times "
        f"the rate of single requests from one client (target: 2), and {eight:.1f} times that from 8."
    )


def under_heavy_load() -> str:
    file, waits = io.BytesIO(), []
    np.save(file, dense(3500, 3501))
    with Server() as server, ThreadPoolExecutor() as pool:
        heavy = [pool.submit(server.client.post, "/api/v1/solve/file", files={"a": file.getvalue()}) for _ in range(2)]
        while not all(each.done() for each in heavy):
            began = time.perf_counter()
            server.client.post("/api/v1/solve", content=SMALL).raise_for_status()
            waits += [time.perf_counter() - began] * (server.metric("givens_busy_workers") == 2)
            time.sleep(0.01)
        for each in heavy:
            each.result().raise_for_status()
    return (
        f"While two 3500 by 3500 solves ran, 95% of {len(waits)} requests for a 3 by 3 returned within "
        f"**{1000 * np.percentile(waits, 95):.0f} ms** (target: 250 ms)."
    )


def start_times() -> str:
    def timed(**settings: str) -> float:
        began = time.perf_counter()
        with Server(("env", *(f"{k}={v}" for k, v in settings.items()), sys.executable, "-m", "app.cli", "serve")):
            return time.perf_counter() - began

    with tempfile.TemporaryDirectory() as cache:
        first, later = timed(NUMBA_CACHE_DIR=cache), timed(NUMBA_CACHE_DIR=cache)
    return f"The server is ready in {first:.0f} s at its first start and in {later:.1f} s later (targets: 60 s, 4 s)."
