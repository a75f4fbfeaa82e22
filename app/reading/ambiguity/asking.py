"""Where an input has two plausible readings, ask which was meant.

A question has a topic and named readings. Its choices add `topic=reading` to the option `assume`, and a topic that
`assume` names is not asked. So every choice ends its question, for a text and for an upload alike.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import ClassVar, Self

from app.errors import BadInput, Choice, Location, Notice

MOST_QUESTIONS = 8
_LABELS: ContextVar[dict[str, str]] = ContextVar("labels")


@contextmanager
def noting_labels() -> Iterator[dict[str, str]]:
    """Collect the label of each `topic=reading` that settles a question. A link holds only the former."""
    labels: dict[str, str] = {}
    token = _LABELS.set(labels)
    try:
        yield labels
    finally:
        _LABELS.reset(token)


@dataclass(frozen=True)
class Question:
    """One that depends on the input is a function that returns this."""

    topic: str
    doubt: str
    """Goes on from a quotation of the piece that is in doubt. Where there is no such piece, it is a whole sentence."""
    readings: dict[str, str]
    """A button's label for each. A warning that offers no other reading has none."""
    usual: str | None = None
    """With one, the input is read that way and gains a warning. Without one it is refused."""
    more: tuple[Choice, ...] = ()
    """Choices that set other options."""
    code: str = "ambiguous"
    """Of the warning or the refusal."""
    is_per_file: ClassVar[bool] = False
    """Whether the file for b has a topic of its own."""

    @classmethod
    def warning(cls, topic: str, doubt: str, readings: dict[str, str], *more: Choice) -> Self:
        """Return a question whose first reading is the usual one."""
        return cls(topic, doubt, readings, next(iter(readings)), more)


class TableQuestion(Question):
    is_per_file = True


@dataclass
class Questions:
    assume: Sequence[str] = ()
    loc: Location = ()
    notices: list[Notice] = field(default_factory=list)
    _settled: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._settled |= {topic: reading for topic, _, reading in (each.rpartition("=") for each in self.assume)}

    def settled(self, topic: str) -> str | None:
        """Return the reading that was chosen, or that is already in use under a warning."""
        return self._settled.get(topic)

    def topic(self, question: Question) -> str:
        return f"{question.topic}:b" if question.is_per_file and self.loc == ("b",) else question.topic

    def chosen(self, question: Question) -> str | None:
        """Return the settled reading, if it is one of this question's."""
        topic = self.topic(question)
        if (reading := self.settled(topic)) is None or reading not in question.readings:
            return None
        _LABELS.get({})[f"{topic}={reading}"] = question.readings[reading]
        return reading

    def choices(self, question: Question) -> tuple[Choice, ...]:
        topic = self.topic(question)
        others = [each for each in self.assume if each.rpartition("=")[0] != topic]
        own = (Choice(label, {"assume": [*others, f"{topic}={name}"]}) for name, label in question.readings.items())
        return *own, *question.more

    def doubt(self, question: Question, subject: str = "") -> str:
        """Return the reading to go on with. `subject` places and quotes the piece, unless the doubt is a sentence.

        A topic is asked once, so one that concerns a single name or row holds it, as in `unit:mA`.
        """
        if (chosen := self.chosen(question)) is not None:
            return chosen
        notice = Notice(question.code, f"{subject} {question.doubt}".lstrip(), self.choices(question))
        has_room = sum(each.code == question.code for each in self.notices) < MOST_QUESTIONS
        if question.usual is None or (notice.is_question and not has_room):
            raise BadInput(notice.message, self.loc, notice.code, notice.choices)
        if has_room and notice not in self.notices:
            self.notices.append(notice)
        self._settled[self.topic(question)] = question.usual
        return question.usual
