"""The rotations and the elimination of a matrix by itself, which several tasks share."""

from collections.abc import Sequence

from app.errors import counted
from app.explain import digits
from app.explain.document import Block, Formulas, Paragraph, Stages, Text
from app.explain.formulas import relation
from app.explain.tasks.shown import LONGEST_ENTRY, Shown, of_values
from app.explain.tasks.subject import Subject
from app.explain.working.elimination import if_readable
from app.explain.working.rotations import DIGITS, exact_after, order_in_use, rotation_stage
from app.problem.entries import Entries
from app.problem.expression import Expression, Name, Product
from app.solver.by_hand.elimination import RowOperation, elimination
from app.solver.by_hand.records import Step
from app.solver.by_hand.rotations import side_by_side


def start(subject: Subject) -> Shown:
    """Return a small matrix as its working begins with it."""
    if (values := subject.a.exact if subject.values is None else subject.values) is not None:
        return of_values(values, subject.display)
    return Shown(digits.decimals(subject.a.dense, DIGITS), subject.a.shape, False, "")


def is_exact(subject: Subject, step: Step) -> bool:
    return subject.display.fractions and subject.findings.is_exact and exact_after(step, LONGEST_ENTRY) is not None


def rotation_name(subject: Subject, k: int) -> Name:
    """The rotations are G₁, G₂, ..., unless the matrices between them have those names."""
    return Name(f"{'U' if subject.stem[0] == 'G' else 'G'}{k}")


def name_after(subject: Subject, k: int) -> Expression:
    """Return A, A₁, A₂, ... for the matrix after k rotations."""
    return Name(f"{subject.stem}{'' if subject.stem.isalpha() else '_'}{k}") if k else subject.symbol


def rotations(subject: Subject, steps: Sequence[Step]) -> list[Block]:
    """Return the matrix, the order in use, and every rotation."""
    given = Formulas([start(subject).named(subject.symbol)], "The matrix at the start")
    if not steps:
        return [given, Paragraph("This matrix is a triangle already, so it needs no rotation.")]
    stages = [
        rotation_stage(step, f"{k} of {len(steps)}", is_exact(subject, step), _captions(subject, k))
        for k, step in enumerate(steps, 1)
    ]
    return [given, *order_in_use(subject.options, subject.a.shape[0]), *_saved(subject, len(steps)), Stages(stages)]


def _captions(subject: Subject, k: int) -> list[Text]:
    turn = rotation_name(subject, k)
    after = relation(name_after(subject, k), "=", Product((turn, name_after(subject, k - 1))))
    return [["The rotation ", turn], ["Afterwards, ", after]]


def _saved(subject: Subject, count: int) -> list[Block]:
    m, n = subject.a.shape
    below = sum(range(m - min(m, n), m))
    if count == below:
        return []
    zeros = "1 is zero when its turn comes" if below - count == 1 else f"{below - count} are zero when their turn comes"
    return [
        Paragraph(
            f"Of the {below} entries below the diagonal, {zeros}. A zero costs no rotation, so this matrix takes only "
            f"{counted(count, 'rotation')}."
        )
    ]


def operations(subject: Subject, a: Entries, beside: Entries | None = None) -> list[RowOperation] | None:
    """Return the row operations that reduce an exact matrix, if they can be read."""
    if subject.values is None or subject.findings.parameters:
        return None
    whole = side_by_side([each.formulas for each in (a, beside) if each])
    return None if whole is None else if_readable(whole, elimination(a, beside))
