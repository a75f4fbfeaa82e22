"""What every way in does about parameters: take them from the options first, and find which remain at the end.

A value takes the place of its letter as the input is read, so an entry that it spoils is refused where it stands.
"""

import math
import re

from app.errors import BadInput, Choice, quote
from app.limits import Limits
from app.numbers.formula import ONLY_ROOTS, parameters_of
from app.options import Options
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.problem.task import MatrixProblem
from app.reading.letters import Letters
from app.reading.lexicon.functions import FUNCTIONS, PI_NAMES
from app.reading.lexicon.latex import LETTERS
from app.reading.lexicon.letters import NAME, plain_name
from app.reading.source import Misread, tidy
from app.reading.values.entry import EntryReader
from app.reading.values.marks import evidence


def letters_in(options: Options, limits: Limits) -> Letters:
    """Read the options `parameters` and `values`. A value may hold the parameters that have none."""
    names = [_name(text, "parameters") for text in options.parameters]
    texts: dict[str, str] = {}
    for left, _, right in (each.partition("=") for each in options.values):
        if texts.setdefault(name := _name(left, "values"), text := tidy(right).strip()) != text:
            raise BadInput(f"{quote(name)} has two values. Keep one.", ("values",))
    letters = Letters(tuple(dict.fromkeys([*names, *texts])), {}, limits)
    free = Letters(tuple(name for name in names if name not in texts), {}, limits, letters.used)
    for name, text in texts.items():
        reader = EntryReader(limits, options.decimal or evidence([text]), letters=free)
        try:
            reader.double(text)
        except Misread as fault:
            raise fault.refusal(f"The value of {name}", text, ("values",)) from None
        letters.given[name] = reader.value(text)
    return letters


def _name(text: str, option: str) -> str:
    text = tidy(text).strip()
    text = LETTERS.get(text[1:], text) if text.startswith("\\") else text
    if text == "i" or text in PI_NAMES or re.fullmatch(FUNCTIONS, text):
        raise BadInput(f"{quote(text)} is a number or a function, not a parameter. Use another letter.", (option,))
    if len(text) > 40 or not re.fullmatch(NAME, text):
        raise BadInput(f"{quote(text)} cannot name a parameter. Give each name by itself, as k or R1.", (option,))
    return plain_name(text)


def with_parameters(problem: Problem, letters: Letters, options: Options) -> Problem:
    """Set the parameters that remain in the entries."""
    _require_used(letters, options)
    if not letters.used - letters.given.keys():
        return problem
    if isinstance(problem, System):
        problem.a, problem.b = (_worked_out(each, letters.limits) for each in (problem.a, problem.b))
        problem.parameters = sorted({*problem.a.parameters, *problem.b.parameters})
    elif isinstance(problem, MatrixProblem):
        problem.a = _worked_out(problem.a, letters.limits)
        problem.parameters = sorted(problem.a.parameters)
    elif isinstance(problem, MatrixEquation):
        parts = [problem.constant, *(side for term in problem.terms for side in term.sides())]
        problem.parameters = sorted({name for part in parts for name in part.parameters()})
        if problem.parameters and not all(part.has_formulas() for part in parts):
            raise BadInput(ONLY_ROOTS)
    return problem


def _worked_out(entries: Entries, limits: Limits) -> Entries:
    """Round anew, since a parameter may have cancelled where entries were added up."""
    if not entries.has_parameters:
        return entries
    remedy = "Give the parameters values"
    limits.require("auto_exact_entries", math.prod(entries.shape), "A matrix has parameters and {} entries", remedy)
    if (formulas := entries.formulas) is None:
        raise BadInput(ONLY_ROOTS)
    return entries if parameters_of(formulas.flat) else Entries.of_values(formulas)


def _require_used(letters: Letters, options: Options) -> None:
    for name in (name for name in letters.declared if name not in letters.used):
        kept = {
            "parameters": [each for each in options.parameters if _name(each, "parameters") in letters.used],
            "values": [each for each in options.values if _name(each.partition("=")[0], "values") in letters.used],
        }
        fault = "is named as a parameter, but the system has no such letter, or gives it a value itself."
        message = f"{quote(name)} {fault} Check its spelling, or leave it out."
        option = "values" if name in letters.given else "parameters"
        raise BadInput(message, (option,), choices=(Choice(f"Leave {name} out", kept),))
