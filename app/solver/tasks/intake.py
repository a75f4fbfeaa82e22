"""Check a caller's matrix, and choose between exact values and doubles by the rules of a solve."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import eye_array

from app.errors import BadInput, Choice, Notice, OutOfRange, TooLarge
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, PI, Ring
from app.problem.entries import Entries
from app.solver.arithmetic import Arithmetic, Plan
from app.solver.arrays import is_sparse
from app.solver.exact.budget import can_settle
from app.solver.inputs import as_entries, as_matrix
from app.solver.solution import Kind
from app.solver.tasks.findings import Findings
from app.solver.tasks.study import Study
from app.solver.verdicts import PROMISED

FEWER = "Give each parameter a value"
EXACTLY = Choice("Use exact arithmetic", {"exact": None, "rank_tolerance": None})


def checked(a: Any, b: Any) -> tuple[Entries, Entries | None, bool]:
    """Return A and any b checked, and whether A was given as exact numbers and not as floats."""
    rows = a.shape[0] if isinstance(a, Entries) else as_matrix(a).shape[0]
    matrix, _, is_written = as_entries(a, np.zeros(rows, int))
    if not isinstance(a, Entries) and not np.isfinite(_stored(matrix)).all():
        raise OutOfRange("A has an entry that is not a finite number. Replace each NaN and infinity.", ("a",))
    is_ready = b is None or (isinstance(b, Entries) and b.has_parameters)
    return matrix, b if is_ready else as_entries(matrix, b)[1], is_written


def _stored(a: Entries) -> Any:
    return a.doubles.data if is_sparse(a.doubles) else a.doubles


def chosen(study: Study, needs_exact: str | None) -> tuple[Study, list[Notice]]:
    """Return the study in its arithmetic, and a warning if only the length of the numbers kept it in doubles.

    `needs_exact` names a result that doubles cannot give.
    """
    a, limits = study.a, study.limits
    sides = study.b or Entries(np.zeros(study.shape[0]))
    if a.has_parameters or sides.has_parameters:
        _admit_parameters(a, sides, limits)
        return replace(study, is_exact=True), []
    wanted = study.arithmetic.wanted
    if needs_exact and wanted is False:
        raise BadInput(
            f"Finding {needs_exact} needs exact arithmetic, but doubles or a noise tolerance were asked for. "
            "Leave out exact and rank_tolerance.",
            ("exact",),
            choices=(EXACTLY,),
        )
    plan = Arithmetic(None if wanted else wanted, limits).plan(a, sides)  # Square roots count as exact here.
    if plan.numbers == "doubles" and needs_exact:
        plan = _required(a, sides, needs_exact, limits)
    elif plan.numbers == "doubles" and wanted:
        plan = study.arithmetic.plan(a, sides)
    return replace(study, is_exact=plan.numbers != "doubles"), plan.warnings


def _admit_parameters(a: Entries, b: Entries, limits: Limits) -> None:
    m, n = a.shape
    limits.leave_event_loop()
    limits.require("max_parametric_unknowns", n, "The matrix has parameters and {} columns", FEWER)
    limits.require("auto_exact_entries", m * n, "The matrix has parameters and {} entries", FEWER)
    if a.formulas is None or b.formulas is None or PI in (names := Ring.of([*a.formulas.flat, *b.formulas.flat]).names):
        raise BadInput(ONLY_ROOTS)
    limits.require("max_parameters", len(names), "The matrix has {} parameters", "Give some of them a value")


def _required(a: Entries, b: Entries, noun: str, limits: Limits) -> Plan:
    """Insist on exact arithmetic. The refusals of a solve would offer doubles, which cannot help."""
    (m, n), lead = a.shape, f"Finding {noun} needs exact arithmetic"
    instead = "Send a smaller matrix, or ask for its rank or null space, which doubles can give"
    limits.require("max_exact_unknowns", n, lead + ", and the matrix has {} columns", instead)
    limits.require("max_exact_entries", m * n, lead + ", and the matrix has {} entries", instead)
    if a.exact is None or b.exact is None:
        if (
            a.formulas is not None
            and b.formulas is not None
            and not Ring.of([*a.formulas.flat, *b.formulas.flat]).names
        ):
            raise TooLarge(f"{lead}, and the matrix has too many square roots for its size. Write them as decimals.")
        raise BadInput(
            f"{lead}, but an entry is a value like pi, which is no fraction or square root. Write it as a decimal.",
            ("a",),
        )
    try:
        return Arithmetic(True, limits).plan(a, b)
    except TooLarge:
        raise TooLarge(
            f"{lead}, and its numbers could have more digits than {limits.describe('max_exact_digits')}. "
            "Round the entries to fewer digits."
        ) from None


def is_in_doubt(found: Findings) -> bool:
    is_unsure = any(notice.code in ("rank_estimated", "ill_conditioned") for notice in found.warnings)
    is_loose = any(bound is None or bound > PROMISED for bound in found.errors.values())
    return not found.is_exact and (is_unsure or is_loose)


def settled(study: Study, found: Findings) -> Study | None:
    """Return the study in exact arithmetic, if that may settle what doubles left in doubt, and can in a few seconds."""
    if study.arithmetic.wanted is not None:
        return None
    m, has_inverse = study.shape[0], "inverse" in found.tasks
    sides = Entries(eye_array(m, format="csr") if has_inverse else np.zeros(m))
    kind: Kind = "inconsistent" if has_inverse and found.no_inverse else "unique"
    return replace(study, is_exact=True) if can_settle(study.a, sides, kind, study.rank, study.limits) else None
