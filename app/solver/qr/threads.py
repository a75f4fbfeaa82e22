"""Threads for kernels that release the GIL.

They live for one call. Unlike numba's pools, that is safe under concurrent requests and after a fork.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from app.solver.cpus import usable_cpus

WORK_FOR_A_THREAD = 10_000_000
"""Multiplications that take about as long as ten thread starts."""


def threads_for(work: float) -> int:
    return max(1, min(usable_cpus(), int(work / WORK_FOR_A_THREAD)))


def share(task: Callable[[int], None], count: int, threads: int) -> None:
    """Run task(0) to task(count - 1). Tasks start in that order, so one may wait for an earlier one."""
    indices = iter(range(count))

    def work() -> None:
        for index in indices:
            task(index)

    if min(threads, count) <= 1:
        return work()
    with ThreadPoolExecutor(threads - 1) as pool:
        helpers = [pool.submit(work) for _ in range(min(threads, count) - 1)]
        work()
        for helper in helpers:
            helper.result()
    return None


def side_by_side(*tasks: Callable[[], Any], work: float) -> list[Any]:
    """Return what each task does, with threads if their `work` pays for them."""
    results: list[Any] = [None] * len(tasks)
    share(lambda k: results.__setitem__(k, tasks[k]()), len(tasks), threads_for(work))
    return results
