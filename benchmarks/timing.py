"""Time two things in turn, so that both meet the same state of the machine."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

Work = Callable[[], object]


def seconds(work: Work) -> float:
    time.sleep(0.25)  # The other side's threads spin for a while before they sleep.
    began, count = time.perf_counter(), 0
    while (spent := time.perf_counter() - began) < 0.1:
        work()
        count += 1
    return spent / count


def typical(work: Work, rounds: int = 3) -> float:
    work()
    return statistics.median(seconds(work) for _ in range(rounds))


def shown(span: float) -> str:
    return f"{span:.3g} s" if span >= 0.9995 else f"{1000 * span:.3g} ms"


@dataclass(frozen=True)
class Ratio:
    work: str
    peer: str
    ours: float
    ratio: float
    target: float | None

    def cells(self) -> list[str]:
        target = "" if self.target is None else f"{self.target:g}" + " (missed)" * (self.ratio > self.target)
        return [self.work, shown(self.ours), self.peer, f"**{self.ratio:.2g}**", target]


def ratio(work: str, ours: Work, peer: str, theirs: Work, target: float | None = None, rounds: int = 5) -> Ratio:
    """Return the median of our time over the peer's."""
    ours()
    pairs = [(seconds(ours), seconds(theirs)) for _ in range(rounds)]
    return Ratio(work, peer, statistics.median(a for a, _ in pairs), statistics.median(a / b for a, b in pairs), target)
