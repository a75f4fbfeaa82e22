"""The pieces of an explanation. The page, LaTeX and the terminal each write all of them, so they say the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from app.errors import Choice
from app.explain.pictures.turn import Turn
from app.problem.expression import Expression


@dataclass(frozen=True)
class Strong:
    text: "Text"


@dataclass(frozen=True)
class Link:
    """A pointer to another part of the site. Only the page shows it, so it is a sentence of its own."""

    words: str
    address: str


@dataclass(frozen=True)
class Digits:
    """A decimal in full, parted where its digits stop being right."""

    right: str
    wrong: str = ""
    exponent: str = ""


Text: TypeAlias = str | Sequence["str | Expression | Strong | Link | Digits"]
"""Words with formulas among them. Strings are always plain text, which each writer escapes."""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    is_quiet: bool = False
    is_warning: bool = False


@dataclass(frozen=True)
class Formulas:
    lines: Sequence[Expression]
    label: str
    """What they are, for a screen reader."""
    style: Literal["lines", "inline", "result"] = "lines"
    """One under another; side by side while there is room; or large, as the answer is."""
    caption: Text = ""


@dataclass(frozen=True)
class Table:
    """The first cell of each row names the row. With no head and no total, it is a list of terms and their values."""

    head: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    label: str
    has_total: bool = False
    """The last row sums the others."""


@dataclass(frozen=True)
class Stage:
    title: Text
    parts: Sequence[Formulas]
    turn: Turn | None = None
    """The picture of a rotation."""


@dataclass(frozen=True)
class Stages:
    """Steps that the page lets a reader go through one by one."""

    stages: Sequence[Stage]


@dataclass(frozen=True)
class Offer:
    choices: Sequence[Choice]
    lead: str = ""
    """The words before each label, such as `Solve with `."""


@dataclass(frozen=True)
class Section:
    title: Text
    blocks: Sequence["Block"]
    key: str = ""
    """Its id on the page."""
    is_folded: bool = False
    is_case: bool = False
    """It is one of several that hold under different conditions."""


@dataclass(frozen=True)
class Method:
    """One way to the answer, step by step. Where there are several, the page shows the one whose `label` is pressed."""

    label: str
    section: Section


Block: TypeAlias = Paragraph | Formulas | Table | Stages | Offer | Section
