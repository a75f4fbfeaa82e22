"""The value of an expression."""

from app.explain.document import Method
from app.explain.tasks.shown import shown
from app.explain.tasks.subject import Answer, Subject
from app.solver.arrays import EPS


def answer(subject: Subject) -> Answer:
    value = shown(subject.findings.results["value"], subject.display, EPS + subject.a.noise)
    return Answer(
        f"The value of {subject.word}", value.blocks(subject.symbol, "The value"), value.trust, (), value.is_whole
    )


def working(subject: Subject) -> list[Method]:
    return []
