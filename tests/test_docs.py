"""The docs' examples run, and their tables are complete."""

import json
import re

import pytest

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import answer
from app.reading import File, Request, read, read_files
from app.reading.values.entry import EntryReader
from app.web.settings import Settings
from tests.server import ROOT

INPUT, API, LIBRARY, DEPLOYMENT = (
    (ROOT / f"docs/{name}.md").read_text() for name in ("input", "api", "library", "deployment")
)


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", page, re.S)
    assert found
    return found


def rows(heading):
    found = re.findall(r"^\| `(.*?)` \| `?(.*?)`? ?\|", INPUT.split(f"## {heading}\n")[1].split("\n## ")[0], re.M)
    assert found
    return found


@pytest.mark.parametrize("text", blocks(INPUT, "text"))
def test_systems(text):
    system = read(text)
    assert answer(system, Options()).x.tolist() == [2, -1]
    assert not any(each.choices for each in system.warnings)


@pytest.mark.parametrize("text", blocks(INPUT, "equation"))
def test_matrix_equations(text):
    assert answer(read(text), Options()).x.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(("entry", "value"), rows("Entries"))
def test_entries(entry, value):
    irrational = {"cos(pi/6)": 3**0.5 / 2, "5∠30°": 2.5 * 3**0.5 + 2.5j}
    reader = EntryReader(DEFAULT_LIMITS)
    assert str(reader.value(entry)) == value if value else reader.double(entry) == pytest.approx(irrational[entry])


@pytest.mark.parametrize(("text", "task"), rows("Questions"))
def test_what_is_found(text, task):
    assert read(text.replace("⏎", "\n")).tasks == (task,)


def solved(fields):
    request = Request(**fields)
    return answer(request.problem(DEFAULT_LIMITS), request)


def test_the_calibration():
    found = solved(json.loads(blocks(INPUT, "calibration")[0]))
    assert found.x.tolist() == [0.008, 0.198]
    assert found.fit.standard_errors == pytest.approx([0.01 * 0.7**0.5, 0.01 * 0.2**0.5])
    assert (found.fit.chi_squared, found.fit.degrees_of_freedom) == (pytest.approx(0.8), 2)
    assert found.fit.predictions[0].value == pytest.approx(0.503)


def test_the_network():
    assert solved({"text": blocks(INPUT, "network")[0]}).x.tolist() == [100, 101.202, 101.702]


def test_the_mixture():
    found = solved(json.loads(blocks(INPUT, "mixture")[0]))
    assert (found.x.tolist(), found.active) == ([0.6, 0.4, 0], [2])


def test_the_file():
    upload = File("system.json", blocks(INPUT, "json")[0].encode())
    system, _ = read_files(upload, None, Request(), DEFAULT_LIMITS)
    assert answer(system, Options()).x.tolist() == [2, -1]


@pytest.mark.parametrize("text", [text for text, _ in rows("What is asked")])
def test_questions(text):
    try:
        questions = [each for each in read(text.replace("⏎", "\n")).warnings if each.code == "ambiguous"]
    except GivensError as refusal:
        questions = [refusal]
    assert any(each.choices for each in questions)


@pytest.mark.parametrize(("text", "words"), rows("What is refused"))
def test_refusals(text, words):
    with pytest.raises(GivensError, match=words):
        read(text.replace("⏎", "\n"))


@pytest.mark.parametrize("code", blocks(LIBRARY, "python"), ids=lambda code: "example")
def test_the_library_examples(code):
    exec(code, {})


@pytest.mark.parametrize("name", Settings.model_fields)
def test_every_setting_is_documented_with_its_default(name):
    default = Settings.model_fields[name].default
    shown = f"{str(default).lower()} " if isinstance(default, int) else ""
    assert f"| `GIVENS_{name.upper()}` | {shown}|" in DEPLOYMENT


def test_every_warning_is_documented():
    source = "".join(path.read_text() for path in (ROOT / "app").rglob("*.py"))
    questions = "".join(path.read_text() for path in (ROOT / "app/reading/ambiguity").glob("*.py"))
    codes = re.findall(r'Notice\(\s*"(\w+)"', source) + re.findall(r'code(?:=|: str = )"(\w+)"', questions)
    assert set(codes) == set(re.findall(r"^\| `(\w+)`", API.split("| Warning |")[1].split("\n\n")[0], re.M))
