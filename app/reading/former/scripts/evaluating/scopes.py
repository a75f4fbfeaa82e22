"""Hand an expression in matrices over to the grammar."""

from collections.abc import Sequence

import numpy as np

from app.problem.entries import Entries
from app.reading.blocks import Block
from app.reading.former.matrices.matrix_equation import Names, Scope
from app.reading.former.scripts.evaluating.namespace import Evaluator
from app.reading.former.scripts.evaluating.numbers import spelled
from app.reading.former.scripts.parsing.pieces import Held, Item, fault, flattened
from app.reading.former.tokens import Token
from app.reading.values.grammar import MATRIX, plain_name


def scope_of(evaluation: Evaluator, operands: Sequence[Item], is_equation: bool) -> tuple[Scope, list[Token]]:
    """Return what the names stand for, and the grammar's tokens with a name for each value that is held."""
    pieces, text = list(flattened(operands)), evaluation.source.text
    names = (
        evaluation.names
        if is_equation
        else {name: evaluation.names[name] for name in _parts(pieces) if name in evaluation.names}
    )
    matrices = {
        name: value.entries if is_equation and name.isupper() else evaluation.upright(value)
        for name, value in names.items()
        if isinstance(value, Block)
    }
    constants = {
        name: evaluation.constants[name]
        for name in (*names, *evaluation.dialect.imaginary)
        if name in evaluation.constants
    }
    unknowns = {name: value for name, value in names.items() if isinstance(value, Names)}
    scope = Scope(evaluation.source, matrices, constants, unknowns, is_code=True, symbols=evaluation.symbols)
    tokens: list[Token] = []
    letters = set("".join(piece.text for piece in pieces))
    has_lists = any(text.startswith("[[", piece.start) for piece in pieces)
    for piece in pieces:
        if isinstance(piece, Held):
            found = piece.value if isinstance(piece.value, Names) else evaluation.block([piece])
            if isinstance(found, Block) and found.split:
                raise fault([piece], "has a | inside an expression. Give A and b apart.")
            is_row = evaluation.dialect.joins_lists and text.startswith("'", piece.end)  # MATLAB's, in Python.
            is_vector = evaluation.dialect.has_vectors and not (is_equation or is_row)
            is_list = has_lists or text[piece.start] in "{(" or is_vector
            scope.write_out(piece.start, _as_column(found) if is_list else _entries_of(found), letters)
            tokens.append(Token("sign", MATRIX, piece.start, piece.end))
        else:
            tokens += spelled(evaluation, [piece]) if not (is_equation and piece.kind == "word") else [piece]
    return scope, tokens


def _parts(pieces: Sequence[Item]) -> set[str]:
    """Return every name that the words may hold, as AB1 holds A and B1."""
    words = {piece.text for piece in pieces if piece.kind == "word"}
    runs = (word[k:stop] for word in words if len(word) <= 40 for stop in range(len(word) + 1) for k in range(stop))
    return set(map(plain_name, (*words, *runs)))


def _entries_of(found: Block | Names) -> Entries | Names:
    return found if isinstance(found, Names) else found.entries


def _as_column(found: Block | Names) -> Entries | Names:
    if isinstance(found, Names):
        return Names(found.names, found.shape[::-1]) if found.shape[0] == 1 else found
    return found.entries.select(np.transpose) if found.is_flat and found.entries.shape[0] == 1 else found.entries
