"""Give each column of a table a role, and so find which hold A and b."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import groupby

from app.reading.ambiguity import tables as questions
from app.reading.lexicon.tables import NOTES_NAME, SIDE_NAME
from app.reading.source import Misread, Source
from app.reading.tables.cells.grid import MISPLACED_BAR, Table
from app.reading.tables.cells.kinds import MEASURE, WORD, Kind, counts_up, is_numeric, kind_of
from app.reading.tables.layout.header import ends_with_side
from app.reading.tables.layout.labels import are_labels
from app.reading.tables.layout.notes import pass_over_column, pass_over_note

NAME = re.compile(r"[^\W\d]\w{0,30}")
BLOCK_NAME = re.compile(r"[AabB] ?=")
SIDE_BY_SIDE = re.compile(r"\s*[Aa] ?=\t[^=]*\t[bB] ?=\t[^=]*$")
"""A line of a sheet that has b beside A, each after its name."""
STRAY_CELL = "is not a number, but it stands among the coefficients. Put a number there, or remove it."


class Role(Enum):
    DATA = auto()
    LABELS = auto()
    SPACER = auto()
    BAR = auto()
    SIGNS = auto()
    """The + and - between the terms of an equation that is spelt out in cells."""
    UNKNOWN = auto()
    """The name of one unknown in every row, after its coefficients."""
    UNKNOWNS = auto()
    """The vector x, between A and b."""


@dataclass
class Layout:
    """The columns that hold numbers, of which the first `split` are A. `signs` stand before the columns they govern."""

    columns: list[int]
    split: int | None = None
    names: list[str] | None = None
    labels: int | None = None
    signs: list[int] = field(default_factory=list)


def lay_out(table: Table, source: Source) -> Layout:
    full_width = table.width
    while table.width > 2 and _holds_remarks(table, table.width - 1):
        table.width -= 1
    bar = max((j for j, cell in enumerate(table.rows[0].cells) if cell in ("=", "|", ":")), default=-1)
    roles: list[Role] = []
    follows_data = False
    for j in range(table.width):
        roles.append(_role(table, j, follows_data, j < bar, source))
        follows_data |= roles[-1] is Role.DATA
    groups = _groups(table, roles, source)
    columns = [j for group in groups for j in group]
    taken = set(columns)
    layout = Layout(columns, len(groups[0]) if len(groups) > 1 else None)
    layout.labels = roles.index(Role.LABELS) if Role.LABELS in roles else None
    layout.signs = [j for j, role in enumerate(roles) if role is Role.SIGNS]
    for j in (j for j, role in enumerate(roles) if role in (Role.DATA, Role.LABELS) and j not in taken):
        pass_over_column(source, table, j)
    layout.names = _names(table, roles, layout)
    _pass_over_notes(table, layout, table.width < full_width, source)
    return layout


def _holds_remarks(table: Table, j: int) -> bool:
    """Tell whether a column after the numbers has none: it holds marks, dates, or (1), (2) after a whole system."""
    if kind_of(table.rows[0].cell(j)) is Kind.NUMBER or table.is_folded:
        return False
    cells = table.column(j)
    if all(cell[:1] == "(" for cell in cells) and counts_up([cell[1:-1] for cell in cells]):
        return len(cells) > 1 and (j > len(cells) or ends_with_side(table.names[:j]))
    first = table.rows[0]
    has_numbers = sum(map(is_numeric, first.cells[: min(j, 30)])) > 1 and kind_of(first.cell(j - 1)) is not Kind.BAR
    return has_numbers and set(map(kind_of, cells)) <= {Kind.TEXT, Kind.DATE, Kind.EMPTY}


def _role(table: Table, j: int, follows_data: bool, precedes_bar: bool, source: Source) -> Role:
    top = table.rows[0].cell(j)
    if (follows_data and top[-1:].isdigit() and kind_of(top) is Kind.NUMBER) or (j == table.width - 1 and top != "|"):
        return Role.DATA
    cells = table.column(j)
    kinds = set(map(kind_of, cells))
    if kinds == {Kind.EMPTY}:
        return Role.SPACER
    if sum(map(bool, cells)) == 1 and BLOCK_NAME.fullmatch(max(cells)):
        return Role.BAR if follows_data else Role.SPACER
    if Kind.BAR in kinds:
        odd = next((row for row in table.rows if kind_of(row.cell(j)) is not Kind.BAR), None)
        if odd or j == table.width - 1 or not j:
            raise (odd or table.rows[0]).fault(MISPLACED_BAR)
        return Role.BAR if follows_data else Role.SPACER
    if not follows_data:
        return Role.LABELS if are_labels(table, j, cells, kinds, source) else Role.DATA
    return _inner_role(table, j, cells, kinds, precedes_bar)


def _inner_role(table: Table, j: int, cells: list[str], kinds: set[Kind], precedes_bar: bool) -> Role:
    """Judge a column between coefficients, where a sheet may spell out its equations."""
    first, different = table.rows[0], set(cells)
    if precedes_bar and kinds <= {Kind.PLUS, Kind.DASH} and NAME.fullmatch(first.cell(j - 1)):
        return Role.SIGNS
    if kinds == {Kind.TEXT} and all(map(NAME.fullmatch, cells)):
        follows_a_name = any(kind_of(cell) is Kind.TEXT for cell in reversed(first.cells[1:j]))
        is_among_terms = follows_a_name or kind_of(first.cell(j + 1)) in (Kind.PLUS, Kind.DASH)
        if len(different) == 1 and precedes_bar and is_among_terms:
            return Role.UNKNOWN
        is_set_apart = precedes_bar or not first.cell(j - 1)
        before = sum(map(is_numeric, first.cells[: min(j, 2 * len(cells) + 30)]))
        if is_set_apart and len(different) == len(cells) == before:
            return Role.UNKNOWNS
    is_times_sign = precedes_bar and "" in different and different <= {"", "*", "x"}
    return Role.LABELS if is_times_sign else Role.DATA


def _groups(table: Table, roles: list[Role], source: Source) -> list[list[int]]:
    """Return the columns of [A | b], or those of A and those of b."""
    data = [j for j, role in enumerate(roles) if role is Role.DATA]
    bars = [j for j, role in enumerate(roles) if role is Role.BAR]
    if len(bars) > 1:
        raise table.rows[0].fault(MISPLACED_BAR)
    for j in range(data[0] + 1, data[-1]):  # An empty column with a name of its own is a column of empty cells.
        if roles[j] is Role.SPACER and NAME.match(table.name(j)) and Role.DATA is roles[j - 1] and table.name(j - 1):
            roles[j] = Role.DATA

    def parted(columns: list[int]) -> list[list[int]]:
        return [list(part) for _, part in groupby(columns, lambda j: bool(bars) and j > bars[0])]

    joining = (Role.DATA, Role.SIGNS, Role.UNKNOWN)
    runs = groupby(range(table.width), lambda j: roles[j] in joining)
    groups = [kept for _, run in runs if (kept := [j for j in run if roles[j] is Role.DATA])]
    if len(groups) > 2 and all(len(group) == 1 for group in groups):  # Every column is set apart.
        return parted(data)
    if len(groups) == 3 and len(groups[1]) == 1 and len(groups[0]) == table.height:
        is_x = source.doubt(questions.MIDDLE_COLUMN, *table.rows[0].span(groups[1][0])) == "unknowns"
        return [groups[0] if is_x else groups[0] + groups[1], groups[2]]
    is_parted = Role.UNKNOWNS in roles or (bars and groups[0][-1] < bars[0] < groups[1][0])
    is_headed = len(groups) == 2 and len(groups[1]) == 1 and table.name(groups[1][0])
    if len(groups) == 1 or (len(groups) == 2 and (is_parted or is_headed or len(groups[0]) == table.height > 1)):
        return groups
    gap = next((j for j in range(data[0], data[-1]) if roles[j] is Role.SPACER), None)
    if gap is None:
        raise Misread(*table.rows[0].span(groups[0][-1] + 1), STRAY_CELL)
    if source.doubt(questions.empty_column(len(groups) == 2), *table.rows[0].span(gap)) == "bar":
        return groups
    for row in table.rows:
        row.cells = [cell or "0" * (role is Role.SPACER) for cell, role in zip(row.cells, roles, strict=False)]
    return parted([j for j in range(data[0], data[-1] + 1) if roles[j] in (Role.DATA, Role.SPACER)])


def _names(table: Table, roles: list[Role], layout: Layout) -> list[str] | None:
    if Role.UNKNOWNS in roles:
        names = table.column(roles.index(Role.UNKNOWNS))
    elif Role.UNKNOWN in roles:
        names = [table.rows[0].cell(j + 1) if Role.UNKNOWN in roles[j + 1 : j + 2] else "" for j in layout.columns]
    elif table.header:
        names = [table.name(j) for j in layout.columns]
    else:
        return None
    return names + [""] * (len(layout.columns) - len(names))


def _pass_over_notes(table: Table, layout: Layout, are_terse: bool, source: Source) -> None:
    """Words after the last numbers are notes, unless they may stand for b. Terse ones, such as k, always may."""
    noted = [row for row in table.rows if len(row.cells) > table.width]
    if not noted:
        return
    starts = [next(j for j in range(table.width, len(row.cells)) if row.cells[j]) for row in noted]
    spans = [(row.span(j)[0], row.whole[1]) for row, j in zip(noted, starts, strict=True)]
    name, note = table.name(starts[0]), noted[0].cells[starts[0]]
    has_side = layout.split or ends_with_side(table.names[: table.width]) or NOTES_NAME.match(name)
    looks_whole = len(noted) < len(table.rows) or len(layout.columns) > table.height or len(layout.columns) == 1
    may_be_side = are_terse or MEASURE.fullmatch(note) or not (looks_whole or table.header)
    if SIDE_NAME.fullmatch(name) or (may_be_side and not has_side):
        is_worded = looks_whole and WORD.search(note[:200]) and not SIDE_NAME.fullmatch(name)
        source.doubt(questions.notes_last(bool(has_side or is_worded)), *spans[0])
    for k, span in enumerate(spans):
        pass_over_note(source, span, "column" if k else None)
