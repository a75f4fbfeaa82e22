"""Read code, consoles and matrices in brackets: cut the text into statements, run each, and conclude."""

import re

from app.reading.former.scripts.conclusion import finish
from app.reading.former.scripts.evaluating.calls import OPERATIONS
from app.reading.former.scripts.evaluating.evaluation import Evaluation
from app.reading.former.scripts.parsing.pieces import Group, Item, fault, pieces_of
from app.reading.former.scripts.parsing.syntax import statements_of
from app.reading.former.scripts.script import Script
from app.reading.former.scripts.statements import run
from app.reading.former.tokens import Token
from app.reading.source import Source
from app.reading.values.grammar import too_deep

WEIGHTY_COMMENT = re.compile(r"% *\d+\W*$|\b(?:mod|modulo|scaled?|thousands|millions)\b", re.IGNORECASE)


def read_script(tokens: list[Token], source: Source) -> Script:
    """Run the statements of a text whose markup is marked."""
    dialect, items, faults, comments = pieces_of(tokens)
    _require_closed(items, source, 1)
    for refusal in faults:
        raise refusal
    for comment in comments:
        if WEIGHTY_COMMENT.search(comment.text):
            source.skip(comment.start, comment.end)
    script = Script(source, Evaluation(source, dialect, OPERATIONS))
    statements = []
    for count, statement in enumerate(statements_of(items), 1):
        source.limits.expect_work(200 * count)
        script.survey(statement.items)
        statements.append(statement)
    for statement in statements:
        run(script, statement)
    finish(script)
    return script


def _require_closed(items: list[Item], source: Source, depth: int) -> None:
    for group in items:
        if isinstance(group, Group):
            if depth > source.limits.max_nesting:
                raise too_deep(group.start, group.end, source.limits)
            if not group.is_closed:
                raise fault([group], "opens a bracket that is never closed. Add the closing one.")
            _require_closed(group.items, source, depth + 1)
