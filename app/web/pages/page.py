"""The work of the solver's page: read the form, solve, and render the answer or a download."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import urlencode

from app.errors import BadInput, Choice, GivensError
from app.explain.report import Report
from app.explain.typed import typed_pieces
from app.limits import Limits
from app.options import Options
from app.pipeline import report
from app.problem import Problem
from app.problem.fit import Regression
from app.problem.system import System
from app.reading import read, read_files
from app.reading.ambiguity.asking import noting_labels
from app.reading.fits.letters import letters_for
from app.reading.fits.offers import headings_in, usual_fits
from app.render.exports import FORMATS, Export, as_text, formats_for
from app.web.forms import Form, as_fields, read_form, short_fields
from app.web.pages.answers import ASKING, OF_FIT, OF_MODEL, Answers, answers_as_sent, start_of, take_answers
from app.web.pages.assets import templates
from app.web.pages.columns import Picker, picker
from app.web.pages.display import chosen, display_of
from app.web.pages.examples import EXAMPLES
from app.web.service.jobs import Call, Job, Reply
from app.web.service.reply_size import require_short_reply

LONGEST_LINK = 6000
"""Proxies commonly refuse a request line past 8 kB."""
MOST_PREVIEWED = 6
"""Rows and columns past which the exports, which hold all the working, are only offered as downloads."""
DRAFT_LIMITS = {"max_dense_entries": 10_000, "max_sparse_dimension": 1000, "max_equation_size": 100}
"""The page's script asks for a `draft` while the user types. Even a short text, as eye(4000), can be much work."""
MOST_RETURNED_BYTES = 300_000
"""Of a form whose work was stopped or never begun."""
NOT_RETURNED = "Your text is too long to show here again. The browser’s Back button leads to it."
JOINTS = {"constraints": "; ", "predict": "; ", "sigma": ", ", "weights": ", "}
"""The lists that one box or one field of a link holds whole, and what stands between their members."""
NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?:/\d+)?"
NUMBERS = re.compile(rf"{NUMBER}(?:(?:[,;]?\s+|;){NUMBER})+")
"""A comma with no space after it may be a decimal mark, so it is left to the reader."""


class Offers(NamedTuple):
    """The models that a table could be given."""

    choices: Sequence[Choice] = ()
    picker: Picker | None = None


NO_OFFERS = Offers()


class Shown(NamedTuple):
    """An answer, and the ways to take it along."""

    report: Report
    link: str
    exports: list[tuple[str, str, str | None]]
    """Each format's key and label, and its text if that is short."""


def solve_page(call: Call, limits: Limits) -> Reply:
    answers = take_answers(form := _submitted(call))
    if answers.waiting:
        message = "The browser has not kept your file. Choose it again under “From a file”, and then answer."
        raise BadInput(message, choices=(answers.waiting,))
    text = form.get("system")
    if form.get("draft"):
        limits = limits.model_copy(update={key: min(most, getattr(limits, key)) for key, most in DRAFT_LIMITS.items()})
    if not (text.strip() or form.files):
        if call.content_type and not form.get("draft"):
            raise BadInput("There is no system yet. Type or paste one, or choose an example.")
        return _rendered(answers, "page")
    with noting_labels() as labels:
        problem, options = _read(form, limits)
    answers.note_labels(labels)
    answered = report(problem, options, limits, display_of(problem, options, form))
    export = Export(answered, None if form.files else text, call.base_url)
    if form.get("download") in FORMATS:
        require_short_reply(answered.outcome, limits)
        return _downloaded(export, form.get("download"))
    shared = export.text or as_text(problem, LONGEST_LINK, answered.display.spelling) or ""
    link = shared and _link(shared, export.request_options(), form)
    offers = _offers(form, problem, options.model)
    goes_on = problem.parameters or options.values or (offers.choices and not isinstance(problem, Regression))
    is_open = any(notice.comes_first for notice in answered.warnings)
    if link and not (text.strip() or goes_on or form.get("fragment") or answers.given or is_open):
        # The browser will not keep the file, so the text stands in for it, unless that would hide a question.
        _put_text_for_files(form, shared, export.request_options())
        offers = _offers(form, None, form.get("model"))
    if isinstance(problem, Regression):
        answers.note_fit(problem)
    asked = [choice.request for notice in answered.outcome.warnings for choice in notice.choices]
    unasked = [each for each in offers.choices if each.request not in asked]
    offers = Offers() if problem.parameters else offers._replace(choices=unasked)
    return _rendered(answers, answered.outcome.kind, Shown(answered, link, _exports(export, link)), offers)


def _read(form: Form, limits: Limits) -> tuple[Problem, Options]:
    options = form.options()
    if "a" in form.files:
        problem, options = read_files(form.files["a"], form.files.get("b"), options, limits)
    elif form.files:
        raise BadInput("A file was chosen for b, but none for A. Choose both, or neither.")
    else:
        problem = read(form.get("system"), None, limits, options=options)
    return problem, options


def _put_text_for_files(form: Form, text: str, options: dict[str, Any]) -> None:
    form.put("system", [text])
    form.put("decimal", [])
    form.files.clear()
    fields = as_fields(options)
    for name in ASKING:
        form.put(name, fields.get(name, []))


def _exports(export: Export, link: str) -> list[tuple[str, str, str | None]]:
    answered = export.report
    is_short = link and answered.is_whole and max(answered.outcome.shape) <= MOST_PREVIEWED
    return [(key, each.label, each.write(export) if is_short else None) for key, each in formats_for(answered).items()]


def _offers(form: Form, problem: Problem | None, model: str | None) -> Offers:
    """Offer the usual models for a table of data, though it may have been refused as a system."""
    is_tall = isinstance(problem, System) and problem.a.shape[0] > max(2, problem.a.shape[1])
    if problem and not (is_tall or isinstance(problem, Regression)):
        return Offers()
    headings = headings_in(start_of(form)) or (problem.headings if isinstance(problem, System) else [])
    usual = usual_fits(headings)
    if model or form.get("weights") or form.get("sigma"):  # How the rows are weighted has been settled.
        usual = [Choice(each.label, {"model": each.request["model"]}) for each in usual]
    others = [each for each in usual if each.request["model"] != model]
    return Offers(others + _without_fit(form), picker(letters_for(headings), problem, usual, form))


def _without_fit(form: Form) -> list[Choice]:
    if form.get("model"):
        return [Choice("Solve without a model", dict.fromkeys(OF_MODEL))]
    return [Choice("Solve without weights or predictions", dict.fromkeys(OF_FIT))] * any(map(form.get, OF_FIT))


def _downloaded(export: Export, key: str) -> Reply:
    if not (download := formats_for(export.report).get(key)):
        raise BadInput(f"The {FORMATS[key].label} export holds only numbers. Give each parameter a value first.")
    headers = {"Content-Disposition": f'attachment; filename="{download.file_name}"'}
    return Reply(download.write(export).encode(download.encoding), "download", 200, download.media_type, headers)


def _submitted(call: Call) -> Form:
    """A browser changes the line endings of a text on its way through the form."""
    form = read_form(call)
    form.put("system", [form.get("system").replace("\r\n", "\n").replace("\r", "\n")])
    for name in ("constraints", "predict"):
        form.put(name, [each.strip() for text in form.values(name) for each in re.split("[;\n]", text) if each.strip()])
    for name in ("sigma", "weights"):
        if len(form.values(name)) == 1 and NUMBERS.fullmatch(text := form.get(name).strip(" []")):
            form.put(name, re.split(r"[,;\s]+", text))
    return form


def _link(text: str, options: dict[str, Any], form: Form) -> str:
    fields = as_fields({"system": text} | options)
    fields |= {name: [joint.join(fields[name])] for name, joint in JOINTS.items() if name in fields}
    link = "./?" + urlencode(fields | chosen(form), doseq=True)
    return link if len(link) <= LONGEST_LINK else ""


def refused_page(error: GivensError, call: Call) -> Reply:
    answers = _recovered(call)
    return _refused(error, answers, _offers(answers.form, None, answers.form.get("model")))


def briefly_refused_page(error: GivensError, call: Call) -> Reply:
    """Give back the fields that are short, and read none of them as a system."""
    call, left_out = short_fields(call, MOST_RETURNED_BYTES)
    answers = _recovered(call, is_whole=not left_out)
    form = answers.form
    if "system" in left_out and not form.get("fragment"):
        error = type(error)(f"{error.message} {NOT_RETURNED}", error.loc, error.code)
        return _refused(error, answers, Offers())
    return _refused(error, answers, Offers(_without_fit(form)))


def _recovered(call: Call, is_whole: bool = True) -> Answers:
    """Return as much of a refused form as can be read."""
    answers = Answers(Form())
    with suppress(GivensError):
        answers = Answers(_submitted(call))
        answers = (take_answers if is_whole else answers_as_sent)(answers.form)
    return answers


def _refused(error: GivensError, answers: Answers, offers: Offers) -> Reply:
    if answers.form.get("draft") and not isinstance(error, BadInput):
        return Reply(b"", error.code, 204)  # The text is not at fault, and waits for Solve.
    return _rendered(answers, error.code, error=error, offers=offers)


def _can_constrain(problem: Problem) -> bool:
    if not isinstance(problem, System) or problem.parameters or len(problem.b.shape) > 1:
        return False
    return all(each.doubles.dtype.kind != "c" for each in (problem.a, problem.b))


def _rendered(
    answers: Answers,
    outcome: str,
    shown: Shown | None = None,
    offers: Offers = NO_OFFERS,
    error: GivensError | None = None,
) -> Reply:
    """The page's script asks for a `fragment`, which leaves out the form that the browser still has."""
    form = answers.form
    template = templates.get_template("result.html" if form.get("fragment") else "index.html")
    context: dict[str, Any] = {
        "form": form,
        "answers": answers,
        "error": error,
        "offers": offers.choices,
        "picker": offers.picker,
        "examples": EXAMPLES,
        "report": None,
        "can_constrain": False,
    }
    if shown:
        context |= shown._asdict() | {"unit": shown.report.display.spelling.unit}
        context["can_constrain"] = _can_constrain(shown.report.problem)
        context["typed"] = typed_pieces(form.get("system"), shown.report.problem.skipped or ())
    html = template.render(context)
    status = error.status if error and not form.get("fragment") else 200
    return Reply(html.encode(), outcome, status, "text/html", {"Cache-Control": "private, no-cache"})


PAGE = Job(solve_page, refused_page, briefly_refused_page)
