"""The parameters of one input: which letters may be one, which are, and the values that some were given."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

from flint import acb

from app.errors import Choice
from app.limits import DEFAULT_LIMITS, Limits
from app.numbers.formula import Value, named
from app.reading.lexicon.letters import LATIN, ONE_LETTER, SURE_PARAMETER, USUAL_UNKNOWN

Given: TypeAlias = dict[str, Value | acb]

MOST_OFFERED = 8


class Habit(IntEnum):
    """What a name is by custom. Of two that multiply, the later in this order is the parameter."""

    UNKNOWN = 0
    EITHER = 1
    PARAMETER = 2


def habit(name: str) -> Habit:
    if USUAL_UNKNOWN.fullmatch(latin := name.translate(LATIN)):
        return Habit.UNKNOWN
    return Habit.PARAMETER if SURE_PARAMETER.fullmatch(latin) else Habit.EITHER


def is_letter(name: str, beside: Collection[str] = ()) -> bool:
    """Tell whether a name is one letter, perhaps with an index. e may be Euler's number, unless d or f is beside it."""
    return bool(ONE_LETTER.fullmatch(name.translate(LATIN))) and (name != "e" or "d" in beside or "f" in beside)


@dataclass
class Letters:
    declared: tuple[str, ...] = ()
    """The parameters that the options name, with a value or without."""
    given: Given = field(default_factory=dict)
    limits: Limits = DEFAULT_LIMITS
    used: set[str] = field(default_factory=set)
    """Those that were read, whether the options or the text made them parameters."""

    def value(self, name: str) -> Value | acb:
        self.used.add(name)
        if name in self.given:
            return self.given[name]
        return named(name)

    def offer(self, names: Iterable[str]) -> tuple[Choice, ...]:
        """Return the choice that makes parameters of some more names, if there are any."""
        new = sorted(set(names) - set(self.declared))
        if not 0 < len(new) <= MOST_OFFERED or max(map(len, new)) > 40:
            return ()
        label = f"{new[0]} is a parameter" if len(new) == 1 else f"{', '.join(new)} are parameters"
        return (Choice(label, {"parameters": [*(name for name in self.declared if name not in self.given), *new]}),)
