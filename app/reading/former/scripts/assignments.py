"""Definitions that are more than name = value: one entry set, sizes declared, and a console's echo."""

import re

import numpy as np

from app.reading.blocks import Block
from app.reading.former.matrices import arrays
from app.reading.former.scripts.evaluating.evaluation import Evaluation
from app.reading.former.scripts.evaluating.integers import as_stored
from app.reading.former.scripts.evaluating.numbers import entries_of
from app.reading.former.scripts.parsing.pieces import Group, Item, fault, solid, split, text_of
from app.reading.letters import is_letter

SHARED = "changes a matrix that another name may share. Write each matrix out."


def _indices(target: list[Item]) -> list[list[Item]]:
    return [index for group in target[1:] if isinstance(group, Group) for index in split(group.items, ",")]


def assign_entry(evaluation: Evaluation, target: list[Item], value: list[Item]) -> None:
    """Carry out b(2) = 5 or A[0][1] = 5."""
    name, source, indices = target[0].text, evaluation.source, _indices(target)
    block = evaluation.block(target[:1])
    has_letters = any(each.text in evaluation.symbols or is_letter(each.text) for each in evaluation.strangers(value))
    entry = entries_of(evaluation, [value], (1, 1)) if has_letters else evaluation.entries(value)
    shape = block.entries.shape
    is_one = entry.shape == (1, 1) and all(map(solid, indices)) and not re.search(r":|end|\[\[", text_of(target))
    if not is_one or len(indices) > 2 or (len(indices) == 1 and 1 not in shape):
        raise fault(target, "does not set one entry by its row and column. Write the matrix out as it should be.")
    first = 1 if target[1].text == "(" else evaluation.dialect.first_index
    if target[1].text == "[" and evaluation.is_shared(name):
        raise fault(target, SHARED)
    place = [evaluation.integer(index) for index in indices]
    if first is None:
        readings = {"0": "Count from 0", "1": "Count from 1"}
        doubt = "can count from 0 or from 1. Choose, or write the matrix out."
        first = int(source.ask("first_index", target[0].start, target[-1].end, doubt, readings, None))
    place = [index - first for index in place]
    row, column = place if len(place) == 2 else (0, place[0]) if shape[0] == 1 else (place[0], 0)
    if evaluation.dialect.joins_lists:  # Python counts back from the end.
        row, column = row + shape[0] * (row < 0), column + shape[1] * (column < 0)
    if not (0 <= row < shape[0] and 0 <= column < shape[1]):
        raise fault(target, f"is outside a matrix of {shape[0]} by {shape[1]}. Check the index.")
    if name in evaluation.integers - evaluation.lists:
        entry = as_stored(evaluation, entry, value)
    entries = arrays.with_entry(block.entries, (row, column), entry, source.limits)
    evaluation.define(name, Block(entries, block.split, block.names, block.is_flat))


def shaped_as_declared(evaluation: Evaluation, target: list[Item], value: list[Item]) -> Block:
    """Read C's A[2][2] = {...}, whose entries may come in one flat list."""
    block = evaluation.block(value)
    indices = _indices(target)
    sizes = [evaluation.integer(each) if solid(each) and not evaluation.strangers(each) else None for each in indices]
    if len(sizes) == 2 and block.is_flat and (width := sizes[1]) and width > 0 and block.entries.shape[1] % width == 0:
        block = Block(block.entries.select(lambda values: values.reshape(-1, width)))
    shape = block.entries.shape[block.is_flat :]
    if len(sizes) != len(shape) or any(size not in (None, actual) for size, actual in zip(sizes, shape, strict=True)):
        raise fault(target, "declares a size that its entries do not fill. Give every entry, with 0 where it is zero.")
    return block


def is_echo(typed: Block, printed: Block, text: str) -> bool:
    """Tell whether a matrix is the one before it, as near as the digits of its text can show."""
    one, other = typed.entries.dense, printed.entries.dense
    if one.shape != other.shape and not (1 in one.shape and one.shape == other.shape[::-1] and typed.is_flat):
        return False
    is_rounded = bool(re.search(r"\.\d{3}", text)) and "[" not in text.partition("(")[0] and "{" not in text
    return bool(np.abs(one.ravel() - other.ravel()).max() <= is_rounded * 1e-3 * max(np.abs(one).max(), 0.1))
