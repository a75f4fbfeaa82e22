"""Make sure that nothing which the answer leaves out could have changed it."""

import re
from dataclasses import replace

import numpy as np

from app.options import OFFERED_TASKS
from app.problem import Problem
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.ambiguity import fits, names, prose, scripts
from app.reading.constraints import Constrainer, real_system
from app.reading.lexicon import signs, words
from app.reading.source import Misread, Source
from app.reading.text.script.roles import is_nameless
from app.reading.text.script.script import Script
from app.reading.text.script.solves import SOLVERS
from app.reading.text.script.values import Values

ASKING = (*SOLVERS, *OFFERED_TASKS)
EQUALS = re.compile("=+")
ENTRY_OF_X = re.compile(r"x\d*")
UNUSED = "has no name and is not used. Name it, write it as an equation, or remove it."
RELATING = words.ARITHMETIC - {"or", "not"} | {"equals", "equal"}


def is_short(problem: Problem) -> bool:
    """Tell a system with fewer equations than unknowns."""
    return isinstance(problem, System) and problem.a.shape[0] < problem.a.shape[1]


def require_harmless(values: Values, is_early: bool = False) -> None:
    """A statement that could not be parsed is passed over only if its form shows that it cannot change the answer."""
    script, is_code = values.script, values.script.dialect.is_code
    if script.steps and all(step.kind == "condition" for step in script.steps):
        raise Misread(*script.steps[0].span, signs.INEQUALITY)
    for step in script.steps:
        if step in values.used or step.control or (is_early and step.sets):
            continue
        line, is_printed = step.statement.line, step.statement.clause.is_printed
        if step.node.kind == "fault":
            is_call = line.kind(0) == "word" and line.text(1) in ("(", ".") and len(line.text(0)) > 2
            is_idle = (is_code and (step.sets or is_call)) or (step.sets and values.found)
            asks = "\\" in line.spelled() or any(script.dialect.operation(each.text) in ASKING for each in line.tokens)
            if asks or not (is_idle or is_printed):
                raise step.node.value
        elif step.kind == "bare" and not (is_early or is_code or is_printed or step.is_option):
            is_number = step.node.kind in ("sum", "product", "number") and not script.has_matrix(step.node)
            if is_number or is_nameless(step, script):
                raise Misread(*step.span, UNUSED)


def check_conditions(problem: Problem, values: Values) -> None:
    """An inequality in the unknowns must be a bound. One in other names only says which cases matter."""
    script, source, passage = values.script, values.source, values.script.passage
    unknowns = set(problem.unknowns or ()) | ({problem.unknown} if isinstance(problem, MatrixEquation) else set())
    bounds = []
    for step in (each for each in script.of_kind("condition") if not each.control):
        is_aside = step.statement.lead or script.dialect.is_code or step.reads <= source.letters.used
        is_of_x = not (unknowns or script.dialect.is_code) and any(map(ENTRY_OF_X.fullmatch, step.reads))
        if step.reads & unknowns or is_of_x or not is_aside:
            bounds.append(step)
        else:
            source.skip(*step.span)
    if bounds:
        subject = f"{source.place(bounds[0].span[0])}: this inequality cannot be met. Bounds"
        Constrainer(real_system(problem, subject, source.loc)).add([step.node for step in bounds], source)
        values.used.update(bounds)
    if not isinstance(problem, MatrixProblem) or "F" in source.text:
        for ask in (asks := passage.asked("condition")):
            _doubt_condition(source, ask.start, ask.end, len(asks) == 1)
    is_complex = isinstance(problem, System) and any(np.iscomplexobj(each.doubles) for each in (problem.a, problem.b))
    if is_complex and not source.letters.used and (asks := passage.asked("real")):
        source.doubt(names.REAL, asks[0].start, asks[0].end)


def _doubt_condition(source: Source, start: int, end: int, is_only: bool = True) -> None:
    """Words set no bound, but where they speak only of signs the option `nonnegative` is offered."""
    if not (is_only and words.SIGN_CONDITION.search(source.text, start, end)):
        source.doubt(scripts.UNMET, start, end)
    elif not source.options.nonnegative:
        source.doubt(replace(scripts.UNMET, more=(fits.NONNEGATIVE,)), start, end)


def check_sentences(problem: Problem, script: Script) -> None:
    """Ask about a sentence that speaks of changing a matrix, or that may be an equation which the system lacks."""
    unknowns = set(problem.unknowns or ()) if isinstance(problem, System) else set()
    asks = script.passage.asked("request", "check")
    requested = {line.span() for ask in asks for group in ask.mentions for line in group}
    for sentence in script.passage.sentences:
        line, said = sentence.line, sentence.words()
        mentions = [line.part(places.start, places.stop) for places in sentence.mentions]
        of_unknowns = [each for each in mentions if any(token.text in unknowns for token in each.tokens)]
        named = {token.text for each in mentions for token in each.tokens} - {"a"}
        if said & words.CHANGING and named & script.matrices:
            script.source.doubt(prose.CHANGE, *line.span())
        elif of_unknowns and words.BOUNDING.search(line.spaced()):
            _doubt_condition(script.source, *line.span())
        elif of_unknowns and sentence.said:
            has_formula = any(each.has_arithmetic() and each.span() not in requested for each in of_unknowns)
            if has_formula or (is_short(problem) and said & RELATING):
                script.source.doubt(prose.IN_WORDS, *line.span())


def account(values: Values) -> None:
    """Tell the ledger which statements the answer depends on, and the leaves that were read in them."""
    ledger, script = values.source.ledger, values.script
    used = {step.statement for step in script.steps if (step.continues or step) in values.used}
    for statement, tree in script.trees.items():
        if statement not in used:
            ledger.pass_over(*statement.line.span(), "idle")
            continue
        ledger.work_out(*statement.line.span())
        for node in tree.walk():
            edges = [node.start, *(edge for part in node.parts for edge in (part.start, part.end)), node.end]
            own = zip(edges[::2], edges[1::2], strict=True)
            if node.kind == "relation":
                ledger.counted += (sign.span() for span in own for sign in EQUALS.finditer(script.source.text, *span))
            elif node.kind not in ("sum", "product", "group", "matrix", "row"):
                ledger.counted += own
