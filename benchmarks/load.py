"""A bounded load test on loopback: `python -m benchmarks.load`. It exits with 1 on a wrong reply or growing memory."""

import asyncio
import json
import random
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil

from benchmarks.client import connection
from tests.server import Server

REQUESTS, CLIENTS = 10_000, 64
MOST_GROWTH = 1.1


@dataclass(frozen=True)
class Case:
    body: bytes
    status: int
    x: Any = None


def _cases(rng: np.random.Generator) -> dict[str, Case]:
    """Return one request of each kind. Its answer is known beforehand, in whole numbers."""

    def system(n: int) -> tuple[Any, Any]:
        return rng.integers(-9, 10, (n, n)) + 10 * n * np.eye(n, dtype=int), rng.integers(-99, 100, n)

    def case(status: int, x: Any = None, **fields: Any) -> Case:
        return Case(json.dumps(fields).encode(), status, x)

    cases = {}
    for n in (3, 30, 150):
        a, x = system(n)
        cases[str(n)] = case(200, x, a=a.tolist(), b=(a @ x).tolist())
    a, x = system(4)
    text = "\n".join(" + ".join(f"{v}x{j}" for j, v in enumerate(row)) + f" = {row @ x}" for row in a)
    square, long = np.outer(x, x[::-1]), rng.integers(1, 99, 2000)
    sparse = {"shape": [2000, 2000], "rows": list(range(2000)), "cols": list(range(2000)), "values": long.tolist()}
    return cases | {
        "text": case(200, x, text=text, include=["steps"]),
        "sparse": case(200, long, a=sparse, b=(long * long).tolist()),
        "equation": case(
            200, square, equation="AX + XA = C", matrices={"A": a.tolist(), "C": (a @ square + square @ a).tolist()}
        ),
        "typo": case(422, text="1 2\n3 5o"),
        "too large": case(413, a=sparse | {"shape": [10**9, 10**9]}, b=[1]),
    }


@dataclass
class Tally:
    statuses: Counter[int] = field(default_factory=Counter)
    wrong: int = 0
    memory: list[float] = field(default_factory=list)
    """MiB in the server and its workers, after each tenth of the requests."""


def _mebibytes(server: Server) -> float:
    """Count the pages that forked workers share only once, where the system tells which they are."""
    root, total = psutil.Process(server.process.pid), 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss if sys.platform == "linux" else process.memory_info().rss
    return total / 2**20


async def _send(server: Server, cases: list[Case]) -> Tally:
    tally, queue = Tally(), iter(cases)

    async def client() -> None:
        async with connection(server.port) as post:
            for case in queue:
                status, body = await post(case.body)
                tally.statuses[status] += 1
                is_right = status == case.status and (
                    status != 200 or np.allclose(json.loads(body)["x"], case.x, 0, 1e-13)
                )
                tally.wrong += status != 503 and not is_right
                if tally.statuses.total() % (len(cases) // 10) == 0:
                    tally.memory.append(_mebibytes(server))

    await asyncio.gather(*(client() for _ in range(CLIENTS)))
    return tally


def run() -> tuple[bool, str]:
    sets, draw = [_cases(np.random.default_rng(seed)) for seed in range(40)], random.Random(1)
    kinds = draw.choices(list(sets[0]), [55, 4, 4, 20, 3, 4, 7, 3], k=REQUESTS)
    with Server() as server:
        server.client.post("/api/v1/solve", content=sets[0]["150"].body).raise_for_status()
        tally = asyncio.run(_send(server, [draw.choice(sets)[kind] for kind in kinds]))
    statuses = ", ".join(f"{count:,} got {status}" for status, count in sorted(tally.statuses.items()))
    early, late = tally.memory[1], tally.memory[-1]
    return not tally.wrong and late <= MOST_GROWTH * early, (
        f"Of {REQUESTS:,} mixed requests from {CLIENTS} clients, {statuses}; **{tally.wrong} were wrong**. The server "
        f"and its workers held {early:.0f} MiB after a fifth of them and {late:.0f} MiB at the end."
    )


if __name__ == "__main__":
    passed, summary = run()
    print(summary)
    sys.exit(not passed)
