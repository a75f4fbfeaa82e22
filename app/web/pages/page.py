"""The work of the solver's page: read the form, solve, and render the answer or a download."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from app.errors import BadInput, Choice, GivensError, OutOfRange
from app.explain.digits import is_doubted
from app.limits import Limits
from app.options import Options
from app.pipeline import answer
from app.reading import Problem, Regression, System, read, read_files
from app.reading.fits.offers import MOST_EXAMINED, headings_in, usual_models
from app.render.exports import CASE_FORMATS, FORMATS, Export, as_text
from app.solver import Parametric, Solution
from app.solver.by_hand.rotations import MOST_STEPS
from app.web.forms import Form, as_fields, read_form
from app.web.pages.answers import OF_FIT, Answers, take_answers
from app.web.pages.assets import templates
from app.web.pages.display import chosen, display_of
from app.web.pages.examples import EXAMPLES
from app.web.pages.view import View
from app.web.pages.view_cases import CasesView
from app.web.pages.view_fit import FitView
from app.web.service.jobs import Call, Job, Reply
from app.web.service.reply_size import require_short_reply

LONGEST_LINK = 6000
"""Proxies commonly refuse a request line past 8 kB."""
DRAFT_LIMITS = {"max_dense_entries": 10_000, "max_sparse_dimension": 1000, "max_equation_size": 100}
"""The page's script asks for a `draft` while the user types. Even a short text, as eye(4000), can be much work."""
NO_MODEL = Choice("Solve without a model", dict.fromkeys(OF_FIT))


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
    options = form.options()
    if "a" in form.files:
        problem, options = read_files(form.files["a"], form.files.get("b"), options, limits)
    elif form.files:
        raise BadInput("A file was chosen for b, but none for A. Choose both, or neither.")
    else:
        problem = read(text, None, limits, options=options)
    limits.expect_work(400 * max(problem.a.shape) + 20 * problem.b.doubles.size if isinstance(problem, System) else 0)
    is_download = form.get("download") in FORMATS
    solution = (answer if is_download or problem.parameters else _with_steps)(problem, options, limits)
    display, typed = display_of(problem, options, form), None if form.files else text
    export: Export[Any] = Export(problem, solution, options, typed, call.base_url, display.spelling)
    if is_download:
        require_short_reply(solution, limits)
        return _downloaded(export, form.get("download"))
    shared = typed or as_text(problem, LONGEST_LINK, display.spelling)
    link = shared and _link(shared, export.request_options(), form)
    offers = _offers(form, problem, options.model)
    goes_on = problem.parameters or options.values or (offers and not isinstance(problem, Regression))
    if link and not (text.strip() or goes_on or form.get("fragment") or answers.given or is_doubted(solution)):
        # The browser will not keep the file, so the text stands in for it, unless that would hide a question.
        form.put("system", [shared or ""])
        form.put("decimal", [])
        form.files.clear()
        for name in OF_FIT:
            form.put(name, [export.request_options().get(name, "")])
        offers = _offers(form, None, form.get("model"))
    if isinstance(solution, Parametric):
        return _rendered(answers, solution.kind, view=CasesView(export, display, link or None))
    if isinstance(problem, Regression):
        answers.note_fit()
    view = (FitView if solution.fit else View)(export, display, link or None, limits)
    asked = [choice.request for notice in solution.warnings for choice in notice.choices]
    return _rendered(answers, solution.kind, view=view, offers=[each for each in offers if each.request not in asked])


def _offers(form: Form, problem: Problem | None, model: str | None) -> list[Choice]:
    """Offer the usual models for a table of data, though it may have been refused as a system."""
    is_tall = isinstance(problem, System) and problem.a.shape[0] > max(2, problem.a.shape[1])
    if problem and not (is_tall or isinstance(problem, Regression)):
        return []
    start = (
        form.files["a"].data[:MOST_EXAMINED].decode("utf-8-sig", "replace") if "a" in form.files else form.get("system")
    )
    headings = headings_in(start) or (problem.headings if isinstance(problem, System) else [])
    usual = [Choice(label, {"model": each}) for label, each in usual_models(headings).items() if each != model]
    return usual + [NO_MODEL] * bool(model or form.get("weights"))


def _downloaded(export: Export[Any], key: str) -> Reply:
    if not (download := (CASE_FORMATS if export.problem.parameters else FORMATS).get(key)):
        raise BadInput(f"The {FORMATS[key].label} export holds only numbers. Give each parameter a value first.")
    headers = {"Content-Disposition": f'attachment; filename="{download.file_name}"'}
    return Reply(download.write(export).encode(download.encoding), "download", 200, download.media_type, headers)


def _submitted(call: Call) -> Form:
    """A browser changes the line endings of a text on its way through the form."""
    form = read_form(call)
    form.put("system", [form.get("system").replace("\r\n", "\n").replace("\r", "\n")])
    return form


def _with_steps(problem: Problem, options: Options, limits: Limits) -> Solution | Parametric:
    """The page shows the rotations unasked, wherever it can."""
    if isinstance(problem, System):
        is_small = max(*problem.a.shape, *problem.b.shape) <= MOST_STEPS
    else:
        shapes = (problem.shape, problem.constant.shape)
        is_small = all((max(shape) if problem.is_one_sided else shape[0] * shape[1]) <= MOST_STEPS for shape in shapes)
    if is_small:
        with suppress(OutOfRange):
            return answer(problem, options.model_copy(update={"include": [*options.include, "steps"]}), limits)
    return answer(problem, options, limits)


def _link(text: str, options: dict[str, Any], form: Form) -> str:
    fields = as_fields({"system": text} | options)
    link = "./?" + urlencode(fields | chosen(form), doseq=True)
    return link if len(link) <= LONGEST_LINK else ""


def refused_page(error: GivensError, call: Call) -> Reply:
    answers = Answers(Form())
    with suppress(GivensError):
        answers = Answers(_submitted(call))
        answers = take_answers(answers.form)
    if answers.form.get("draft") and not isinstance(error, BadInput):
        return Reply(b"", error.code, 204)  # The text is not at fault, and waits for Solve.
    return _rendered(answers, error.code, error=error, offers=_offers(answers.form, None, answers.form.get("model")))


def _rendered(
    answers: Answers,
    outcome: str,
    view: View | CasesView | None = None,
    error: GivensError | None = None,
    offers: Sequence[Choice] = (),
) -> Reply:
    """The page's script asks for a `fragment`, which leaves out the form that the browser still has."""
    form = answers.form
    template = templates.get_template("result.html" if form.get("fragment") else "index.html")
    html = template.render(form=form, answers=answers, view=view, error=error, offers=offers, examples=EXAMPLES)
    status = error.status if error and not form.get("fragment") else 200
    return Reply(html.encode(), outcome, status, "text/html", {"Cache-Control": "private, no-cache"})


PAGE = Job(solve_page, refused_page)
