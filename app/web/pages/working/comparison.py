"""What the page shows of Givens against Gauss."""

import math
from dataclasses import dataclass

import numpy as np

from app.explain.digits import MOST_DIGITS, decimal
from app.solver import Solution
from app.solver.by_hand.comparison import Outcome

TITLES = {
    "givens": "Givens",
    "givens_refined": "Givens, refined",
    "gauss": "Gauss, no pivoting",
    "gauss_pivoted": "Gauss, pivoted",
}
FLOOR = 2.0**-53
"""Errors below this are all as good as doubles allow."""


@dataclass(frozen=True)
class Line:
    title: str
    right: str
    wrong: str
    """The digits of one unknown, parted where they stop being right."""
    exponent: str
    error: str
    growth: str
    milliseconds: str


class ComparisonView:
    def __init__(self, solution: Solution, is_system: bool) -> None:
        """For a matrix equation the methods solved its ordinary system, whose x is not laid out as the answer is."""
        self._outcomes: dict[str, Outcome] = {outcome.method: outcome for outcome in solution.comparison}
        reference = self._outcomes["givens_refined"].x
        self.is_trusted = solution.kind == "unique" and solution.error_bound is not None
        truth = (solution.x if is_system or reference is None else reference).ravel()
        misses = [abs(outcome.x.ravel() - truth) for outcome in solution.comparison if outcome.x is not None]
        self._index = int(np.max(misses, axis=0).argmax()) if misses else 0
        self._true = float(truth[self._index].real)
        names = solution.unknowns
        self.unknown = names[self._index * len(names) // len(truth)][:40] if is_system else "one unknown"
        self.is_complex = np.iscomplexobj(truth)

    def lines(self) -> list[Line]:
        return [self._line(outcome) for outcome in self._outcomes.values()]

    def _line(self, outcome: Outcome) -> Line:
        right = wrong = exponent = ""
        if outcome.x is not None:
            value = float(outcome.x.ravel()[self._index].real)
            mantissa, _, power = f"{value:.{MOST_DIGITS - 1}e}".partition("e")
            miss = abs(value - self._true)
            sure = MOST_DIGITS if not miss else math.floor(int(power) + 1 - math.log10(2 * miss)) if value else 0
            cut = 0 if sure < 1 else (value < 0) + 1 + sure
            right, wrong, exponent = mantissa[:cut], mantissa[cut:], f"e{int(power)}" if int(power) else ""
        error, growth = ("–" if each is None else decimal(each, 2) for each in (outcome.error, outcome.growth))
        return Line(TITLES[outcome.method], right, wrong, exponent, error, growth, decimal(1000 * outcome.seconds, 2))

    def verdict(self) -> str:
        """Say who won, on accuracy and on time, between the two textbook methods."""
        givens, gauss, pivoted = (self._outcomes[method] for method in ("givens", "gauss", "gauss_pivoted"))
        ours, plain, theirs = (
            math.inf if each.error is None else max(each.error, FLOOR) for each in (givens, gauss, pivoted)
        )
        if not self.is_trusted:
            return "This system has no single verified solution, so the errors only show how far the methods differ."
        sentences = []
        if plain > 1000 * theirs:
            sentences.append(f"Without pivoting, Gauss {'breaks down' if gauss.x is None else 'loses digits'}.")
        if theirs > 2 * ours:
            sentences.append("Givens is more accurate here than pivoted Gauss.")
        elif ours > 2 * theirs:
            sentences.append("Pivoted Gauss wins on accuracy here, until Givens is refined.")
        else:
            sentences.append("Givens and pivoted Gauss are about equally accurate here.")
        ratio = givens.seconds / pivoted.seconds
        if abs(math.log(ratio)) > 0.2:
            winner = "Pivoted Gauss" if ratio > 1 else "Givens"
            sentences.append(f"{winner} was {max(ratio, 1 / ratio):.1f} times as fast.")
        return " ".join(sentences)
