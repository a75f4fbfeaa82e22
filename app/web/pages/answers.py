"""The choices that a user has taken on the page.

The service keeps no state, so they travel in the hidden field `answers`, with a digest of the input that they are
about. Each submission first undoes them, and then does them again only if that input is still the same.
A model is a control and no answer. It outlives a change to the data, but not a change to the line that heads them.
"""

import hashlib
from dataclasses import dataclass, field
from typing import Annotated

import msgspec

from app.errors import BadInput, Choice, quote
from app.options import Options
from app.web.forms import Form, as_fields

OF_FIT = ("model", "weights")
ASKING = ("task", *OF_FIT)
"""The controls that say what is asked. A choice that sets only these is no answer, and outlives a change of input."""
SETTINGS = ("exact", "prove", "rank_tolerance", "decimal", "include", "convention", "order", "parameters")
CONTROLS = ("system", *SETTINGS, *ASKING)
"""The fields that the form shows. The user may change these after a choice has set them."""
VALUE = "value:"
"""Starts the name of the box for a parameter's value."""
OF_FILES = "files:"
FEW = msgspec.Meta(max_length=100)
Fields = Annotated[dict[str, Annotated[list[str], FEW]], FEW]


@dataclass
class Answer:
    label: str
    fields: Fields
    before: Fields = field(default_factory=dict)

    def do(self, form: Form) -> None:
        self.before = {name: form.values(name) for name in self.fields if name in CONTROLS}
        for name, values in self.fields.items():
            form.put(name, values)
        if "system" in self.fields:
            form.files.clear()

    def undo(self, form: Form) -> bool:
        """Restore the controls that the user has not changed since, and tell whether that is all of them."""
        untouched = [name for name in self.before if set(form.values(name)) == set(self.fields.get(name, ()))]
        for name in untouched:
            form.put(name, self.before[name])
        return len(untouched) == len(self.before)


@dataclass
class Stored:
    about: str = ""
    given: Annotated[list[Answer], FEW] = field(default_factory=list)
    fitted: tuple[str, str] = ("", "")
    """The model that was last fitted, and the digest of its table's first line."""


@dataclass
class Answers:
    form: Form
    given: list[Answer] = field(default_factory=list)
    set_aside: bool = False
    """Answers were sent with an input other than theirs."""
    changes: Fields = field(default_factory=dict)
    """The controls that now differ from what was sent, for the page's script."""
    about: str = ""
    """The digest of files that the browser no longer holds."""
    waiting: Choice | None = None
    """A choice that cannot be taken until those files are chosen again."""
    fitted: tuple[str, str] = ("", "")
    stale_model: Choice | None = None
    """Takes up again the model that was set aside."""

    def note_fit(self) -> None:
        self.fitted = self.form.get("model"), _first_line(self.form)

    def stored(self) -> str:
        return msgspec.json.encode(Stored(self.about or _digest(self.form), self.given, self.fitted)).decode()

    def labels(self) -> list[str]:
        """Return the labels of the answers, but for those whose controls a later one has set anew."""
        return [
            answer.label
            for k, answer in enumerate(self.given, 1)
            if not any(answer.before.keys() & later.before.keys() - {"system"} for later in self.given[k:])
        ]

    def fields(self) -> Fields:
        return {name: values for answer in self.given for name, values in answer.fields.items() if name != "system"}


def take_answers(form: Form) -> Answers:
    """Bring the form's fields in line with its answers, and with the button that was pressed."""
    try:
        stored = msgspec.json.decode(form.get("answers") or "{}", type=Stored)
        choice = msgspec.json.decode(form.get("choose") or "null", type=Choice | None) or _typed_values(form, stored)
        new = [_answer(choice)] if choice else []
    except (msgspec.DecodeError, RecursionError):
        raise BadInput("The answers to earlier questions cannot be read. Solve again without them.") from None
    if choice and stored.about.startswith(OF_FILES) and not (form.files or form.get("fragment")):
        return Answers(form, stored.given, about=stored.about, waiting=choice, fitted=stored.fitted)
    sent = {name: form.values(name) for name in CONTROLS}
    is_stale = bool(stored.about and (stored.given or choice)) and stored.about != _digest(form)
    given = [answer for answer in reversed(stored.given) if answer.undo(form)][::-1] + _from_link(form) + new
    if is_stale or form.get("take_back"):
        given = []
    if form.get("cases"):
        given = [answer for answer in given if "values" not in answer.fields]
    stale_model = _without_stale_model(form, stored)
    for answer in given:
        answer.do(form)
    given = [answer for answer in given if answer.fields.keys() - ASKING]
    changes = {name: form.values(name) for name in CONTROLS if form.values(name) != sent[name]}
    fitted = ("", "") if stale_model else stored.fitted
    return Answers(form, given, is_stale, changes, fitted=fitted, stale_model=stale_model)


def answers_as_sent(form: Form) -> Answers:
    """Pass the answers on unchanged, for a form whose input is not at hand to compare them with."""
    try:
        stored = msgspec.json.decode(form.get("answers") or "{}", type=Stored)
    except (msgspec.DecodeError, RecursionError):
        return Answers(form)
    return Answers(form, stored.given, about=stored.about, fitted=stored.fitted)


def _without_stale_model(form: Form, stored: Stored) -> Choice | None:
    """Clear a model that was fitted to another table, and return the choice that brings it back."""
    model, first_line = stored.fitted
    if not model or form.get("model") != model or _first_line(form) in ("", first_line):
        return None
    again = Choice(f"Fit {model}", {name: form.get(name) or None for name in OF_FIT})
    for name in OF_FIT:
        form.put(name, [])
    return again


def _first_line(form: Form) -> str:
    data = form.files["a"].data if "a" in form.files else form.get("system").encode()
    line = b" ".join(data[:10_000].lstrip().partition(b"\n")[0].split())
    return hashlib.sha256(line).hexdigest()[:16] if line else ""


def _typed_values(form: Form, stored: Stored) -> Choice | None:
    """The boxes for values count as a choice, unless a button for something else was pressed."""
    typed = {
        key.removeprefix(VALUE): text.strip() for key, text in form.pairs if key.startswith(VALUE) and text.strip()
    }
    if not typed or any(map(form.get, ("take_back", "cases", "download"))):
        return None
    earlier = Answers(form, stored.given).fields().get("values", [])
    label = ", ".join(f"{name} = {text}" for name, text in typed.items())
    return Choice(label, {"values": earlier + [f"{name}={text}" for name, text in typed.items()]})


def _answer(choice: Choice) -> Answer:
    request = {"system" if name == "text" else name: value for name, value in choice.request.items()}
    return Answer(choice.label, msgspec.convert(as_fields(request), Fields))


def _from_link(form: Form) -> list[Answer]:
    """Take a link's answers out of the form: its decimal mark, and the options that have no control."""
    controls = set(CONTROLS) - (set() if form.get("answers") else {"decimal"})
    found = {name: values for name in Options.model_fields if name not in controls and (values := form.values(name))}
    for name in found:
        form.put(name, [])
    return [
        Answer(f"{name} {', '.join(quote(value, 120) for value in values)}", {name: values})
        for name, values in found.items()
    ]


def _digest(form: Form) -> str:
    parts = [file.data for _, file in sorted(form.files.items())] or [form.get("system").strip().encode()]
    digest = hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts))
    return OF_FILES * bool(form.files) + digest.hexdigest()[:32]
