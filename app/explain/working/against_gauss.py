"""Givens against Gauss: who won on this system, and the digits that each method got wrong."""

import math

import numpy as np

from app.explain.digits import MOST_DIGITS, decimal
from app.explain.document import Digits, Link, Paragraph, Section, Table, Text
from app.solver import Solution
from app.solver.by_hand.records import Outcome

TITLES = {
    "givens": "Givens",
    "givens_refined": "Givens, refined",
    "gauss": "Gauss, no pivoting",
    "gauss_pivoted": "Gauss, pivoted",
}
FLOOR = 2.0**-53
"""Errors below this are all as good as doubles allow."""
LEGEND: Text = [
    "Wrong digits are ",
    Digits("", "marked"),
    ", in the unknown that suffered most. Growth is the largest entry met, over the largest at the start. The three "
    "textbook methods work row by row, so their times compare; the refined one is the whole solver, with its error "
    "bound.",
]
TO_THE_STEPS = (
    " ",
    Link("Follow the rotations.", "#by-rotations"),
    " ",
    Link("Follow the elimination.", "#by-elimination"),
)


def comparison(solution: Solution, is_system: bool, has_elimination: bool = False) -> Section:
    """For a matrix equation the methods solved its ordinary system, whose x is not laid out as the answer is."""
    outcomes: dict[str, Outcome] = {outcome.method: outcome for outcome in solution.comparison or ()}
    reference = outcomes["givens_refined"].x
    truth = (solution.x if is_system or reference is None else reference).ravel()
    misses = [abs(outcome.x.ravel() - truth) for outcome in outcomes.values() if outcome.x is not None]
    worst = int(np.max(misses, axis=0).argmax()) if misses else 0
    names = solution.unknowns
    unknown = names[worst * len(names) // len(truth)][:40] if is_system else "one unknown"
    head = ["Method", unknown + ", real part" * np.iscomplexobj(truth), "Error", "Growth", "Time, ms"]
    rows = [_row(outcome, worst, float(truth[worst].real)) for outcome in outcomes.values()]
    verdict = _verdict(outcomes, solution.kind == "unique" and solution.error_bound is not None)
    opening = Paragraph([verdict, *(TO_THE_STEPS if has_elimination else ())])
    blocks = (opening, Table(head, rows, "Comparison"), Paragraph(LEGEND, is_quiet=True))
    return Section("Givens against Gauss", blocks, "comparison")


def _row(outcome: Outcome, index: int, true: float) -> list[Text]:
    value: Text = "breaks down" if outcome.x is None else [_parted(float(outcome.x.ravel()[index].real), true)]
    error, growth = ("–" if each is None else decimal(each, 2) for each in (outcome.error, outcome.growth))
    return [TITLES[outcome.method], value, error, growth, decimal(1000 * outcome.seconds, 2)]


def _parted(value: float, true: float) -> Digits:
    mantissa, _, power = f"{value:.{MOST_DIGITS - 1}e}".partition("e")
    miss = abs(value - true)
    sure = MOST_DIGITS if not miss else math.floor(int(power) + 1 - math.log10(2 * miss)) if value else 0
    cut = 0 if sure < 1 else (value < 0) + 1 + sure
    return Digits(mantissa[:cut], mantissa[cut:], f"e{int(power)}" if int(power) else "")


def _verdict(outcomes: dict[str, Outcome], is_trusted: bool) -> str:
    """Say who won, on accuracy and on time, between the two textbook methods."""
    givens, gauss, pivoted = (outcomes[method] for method in ("givens", "gauss", "gauss_pivoted"))
    ours, plain, theirs = (
        math.inf if each.error is None else max(each.error, FLOOR) for each in (givens, gauss, pivoted)
    )
    if not is_trusted:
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
