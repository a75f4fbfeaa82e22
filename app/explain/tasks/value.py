"""The value of an expression, and each operation that leads to it."""

from app.explain.document import Formulas, Method, Section, Stage, Stages
from app.explain.formulas import relation
from app.explain.tasks.operations import Operation, operations_of
from app.explain.tasks.shown import shown
from app.explain.tasks.subject import Answer, Subject


def answer(subject: Subject) -> Answer:
    value = shown(subject.findings.results["value"], subject.display, subject.findings.errors.get("value"))
    line = value.beside_decimal(relation(*subject.definition, value.sign, value.expression()))
    blocks = [Formulas([line], "The value", "result"), *value.note()]
    return Answer("The value", blocks, value.trust, is_whole=value.is_whole)


def working(subject: Subject) -> list[Method]:
    if subject.origin is None or subject.values is None:
        return []
    operations = operations_of(subject.origin, subject.values, subject.display, subject.limits)
    if not operations:
        return []
    stages = [_stage(each, f"{k} of {len(operations)}") for k, each in enumerate(operations, 1)]
    return [Method("Step by step", Section("Each operation", [Stages(stages)], "by-operations"))]


def _stage(operation: Operation, place: str) -> Stage:
    return Stage(f"Step {place}: {operation.rule}", [Formulas([operation.line], "The operation")])
