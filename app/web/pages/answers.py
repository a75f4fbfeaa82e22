"""The choices that a user has taken on the page.

The service keeps no state, so they travel in the hidden field `answers`, with a digest of the input that they are
about. Each submission first undoes them, and then does them again only if that input is still the same.
A model is a control and no answer. It outlives any change to its table that keeps the columns which it uses.
"""

import hashlib
import re
from dataclasses import dataclass, field
from typing import Annotated

import msgspec

from app.errors import BadInput, Choice
from app.options import Options
from app.problem.fit import Regression
from app.reading.fits.offers import MOST_EXAMINED, headings_in
from app.web.forms import Form, as_fields
from app.web.pages.choice_words import in_words
from app.web.pages.columns import picked

OF_FIT = ("model", "weights", "sigma", "predict")
OF_MODEL = (*OF_FIT, "constraints")
"""What goes when a model goes: its constraints name its coefficients."""
ASKING = ("task", *OF_MODEL, "confidence", "nonnegative")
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
    columns: Annotated[list[str], FEW] = field(default_factory=list)
    """Those that it uses."""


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
    columns: list[str] = field(default_factory=list)
    stale_model: Choice | None = None
    """Takes up again the model that was set aside."""

    def note_fit(self, fit: Regression) -> None:
        self.fitted = self.form.get("model"), _first_line(self.form)
        named = set(re.findall(r"\w+", fit.observed_name)).intersection(headings_in(start_of(self.form)))
        self.columns = sorted(named.union(fit.inputs))[:100]

    def note_labels(self, labels: dict[str, str]) -> None:
        """Give a link's answers the words that their buttons had."""
        for answer in self.given:
            if answer.label == in_words("assume", assumed := answer.fields.get("assume", [])):
                answer.label = in_words("assume", assumed, labels)

    def stored(self) -> str:
        stored = Stored(self.about or _digest(self.form), self.given, self.fitted, self.columns)
        return msgspec.json.encode(stored).decode()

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
        choice = choice or picked(form)
        new = [_answer(choice)] if choice else []
    except (msgspec.DecodeError, RecursionError):
        raise BadInput("The answers to earlier questions cannot be read. Solve again without them.") from None
    if choice and stored.about.startswith(OF_FILES) and not (form.files or form.get("fragment")):
        return Answers(
            form, stored.given, about=stored.about, waiting=choice, fitted=stored.fitted, columns=stored.columns
        )
    sent = {name: form.values(name) for name in CONTROLS}
    is_stale = bool(stored.about and (stored.given or choice)) and stored.about != _digest(form)
    given = [answer for answer in reversed(stored.given) if answer.undo(form)][::-1] + _from_link(form) + new
    if is_stale and not form.get("take_back"):
        for name in OF_MODEL if sent["model"] else ():
            form.put(name, sent[name])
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
    return Answers(form, given, is_stale, changes, fitted=fitted, columns=stored.columns, stale_model=stale_model)


def answers_as_sent(form: Form) -> Answers:
    """Pass the answers on unchanged, for a form whose input is not at hand to compare them with."""
    try:
        stored = msgspec.json.decode(form.get("answers") or "{}", type=Stored)
    except (msgspec.DecodeError, RecursionError):
        return Answers(form)
    return Answers(form, stored.given, about=stored.about, fitted=stored.fitted, columns=stored.columns)


def _without_stale_model(form: Form, stored: Stored) -> Choice | None:
    """Clear a model that was fitted to another table, and return the choice that brings it back."""
    model, first_line = stored.fitted
    if not model or form.get("model") != model or _first_line(form) in ("", first_line):
        return None
    if _keeps_columns(start_of(form), stored.columns):
        return None
    again = Choice(f"Fit {model}", {name: form.values(name) or None for name in OF_MODEL} | {"model": model})
    for name in OF_MODEL:
        form.put(name, [])
    return again


def start_of(form: Form) -> str:
    if "a" in form.files:
        return form.files["a"].data[:MOST_EXAMINED].decode("utf-8-sig", "replace")
    return form.get("system")[:MOST_EXAMINED]


def _keeps_columns(start: str, columns: list[str]) -> bool:
    """A workbook's columns cannot be seen from here. If it lacks one, the refusal offers to drop the model."""
    names = set(headings_in(start)).union([] if "=" in start else re.findall(r"\w+", start))
    return "\0" in start or (bool(columns) and names.issuperset(columns))


def _first_line(form: Form) -> str:
    """A table may have no header, so the values of numbers do not count."""
    line = " ".join(start_of(form).lstrip().partition("\n")[0].split())
    line = re.sub(r"(?<![\w.])[-+]?[\d.]+(?:[eE][-+]?\d+)?", "0", line)
    return hashlib.sha256(line.encode(errors="replace")).hexdigest()[:16] if line else ""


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
    return [Answer(in_words(name, values), {name: values}) for name, values in found.items()]


def _digest(form: Form) -> str:
    parts = [file.data for _, file in sorted(form.files.items())] or [form.get("system").strip().encode()]
    digest = hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts))
    return OF_FILES * bool(form.files) + digest.hexdigest()[:32]
