"""Where an input has two plausible readings, ask which was meant.

A question has a topic and named readings. Its choices add `topic=reading` to the option `assume`, and a topic that
`assume` names is not asked. So every choice ends its question, for a text and for an upload alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from app.errors import BadInput, Choice, Location, Notice

MOST_QUESTIONS = 8


@dataclass(frozen=True)
class Question:
    """One that depends on the input is a function that returns this."""

    topic: str
    doubt: str
    """Goes on from a quotation of the piece that is in doubt."""
    readings: dict[str, str]
    """A button's label for each."""
    usual: str | None = None
    """With one, the input is read that way and gains a warning. Without one it is refused."""
    more: tuple[Choice, ...] = ()
    """Choices that set other options."""
    code: str = "ambiguous"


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

    def ask(
        self,
        topic: str,
        message: str,
        readings: dict[str, str],
        usual: str | None = None,
        more: tuple[Choice, ...] = (),
    ) -> str:
        """Return the reading to go on with. `readings` has a button's label for each. `more` set other options.

        With a `usual` reading the input is read that way and gains a warning; without one it is refused.
        A topic is asked once, so one that concerns a single name or row holds it, as in `unit:mA`.
        """
        if (chosen := self.settled(topic)) in readings:
            return str(chosen)
        others = [each for each in self.assume if each.rpartition("=")[0] != topic]
        choices = tuple(Choice(label, {"assume": [*others, f"{topic}={name}"]}) for name, label in readings.items())
        choices += more
        if usual is None or sum(notice.code == "ambiguous" for notice in self.notices) == MOST_QUESTIONS:
            raise BadInput(message, self.loc, "ambiguous", choices)
        self.notices.append(Notice("ambiguous", message, choices))
        self._settled[topic] = usual
        return usual
