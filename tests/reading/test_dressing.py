"""Random systems, dressed as people dress them. Each reads as the clean system, asks, or is refused."""

import os
import random
from dataclasses import dataclass
from fractions import Fraction

import pytest

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS
from app.numbers.formula import Formula
from app.reading import File, Request, read_files

SEEDS = int(os.environ.get("GIVENS_TEST_SEEDS", 400))
ROMAN = ["i", "ii", "iii", "iv"]

NAMES = ["w x y z", "a b c d", "x1 x2 x3 x4", "I1 I2 I3 I4", "p q r s", "V_a V_b V_c V_d", "α β γ δ", "T1 T2 T3 T4"]
BEFORE = [
    *("{n}. ", "{n}) ", "({n}) ", "[{n}] ", "{letter}) ", "({letter}) ", "({roman}) ", "{roman}) ", "{ROMAN}: "),
    *("Eq. {n}: ", "Equation {n}: ", "Node {n}: ", "• ", "* ", "{circled} ", "> "),
]
AFTER = [
    *("   ({n})", " ...({n})", " ----({n})", " --- ({roman})", "  [{n}]", "   ({roman})", " (Eq{n})", " {circled}"),
    *(" … ({n})", " — ({n})", " → ({n})", "  # line {n}", "\t({n}a)", "  (Eq. {n})", ",", ";"),
]
MARKUP = ["${}$", "$${}$$", "\\({}\\)", "\\[ {} \\]", "**{}**", "`{}`", "{{\\displaystyle {}}}"]
LEAD_IN = [
    *("Solve the system:\n", "Exercise 4.2\n\n", "Find all the unknowns if\n", "Question 3 (5 marks)\n", "Solve "),
    *("Use elimination to solve these equations.\n", "Löse das Gleichungssystem:\n", "## Homework\n", "Given that "),
]
LEAD_OUT = ["\nShow your work.", "\n(4 marks)", "\n\nGive exact answers.", " by substitution.", " graphically.", "."]
UNITS = [" litres", " kg", " V", "V", " mA", " dollars", " N", " (hours)", " m", " km/h"]
DOUBTFUL_BEFORE = ["- ", "{n} ", "{ROMAN} ", "{letter}. "]


def random_rows(rng):
    size = rng.randint(2, 4)
    return [[rng.choice([-1, 1]) * rng.choice([1, 1, *range(2, 40)]) for _ in range(size + 1)] for _ in range(size)]


def labelled(pattern, k):
    roman = ROMAN[k]
    return pattern.format(n=k + 1, letter="abcd"[k], roman=roman, ROMAN=roman.upper(), circled="①②③④"[k])


def sometimes(rng, options, otherwise=""):
    return rng.choice(options) if rng.random() < 0.5 else otherwise


@dataclass
class Dressed:
    text: str
    rows: list
    is_clear: bool
    """No careful person would ask about it."""


def equations(rng):
    rows, names, times = random_rows(rng), rng.choice(NAMES).split(), rng.choice(["", "", " ", "*", "·"])
    is_clear = rng.random() < 0.6
    before = sometimes(rng, BEFORE if is_clear else BEFORE + 3 * DOUBTFUL_BEFORE)
    after, markup = sometimes(rng, AFTER), sometimes(rng, MARKUP, "{}")
    unit, minus = "" if is_clear else sometimes(rng, UNITS), rng.choice("-−")
    lines = []
    for k, (*coefficients, side) in enumerate(rows):
        terms = [
            f"{'+-'[value < 0]} {'' if abs(value) == 1 else f'{abs(value)}{times}'}{name}"
            for value, name in zip(coefficients, names, strict=False)
        ]
        left = " ".join(terms).removeprefix("+ ")
        left = "-" + left[2:] if left[0] == "-" else left
        equation = f"{left} = {side}{unit if rng.random() < 0.8 else ''}".replace("-", minus)
        lines.append(labelled(before, k) + markup.format(equation) + labelled(after, k))
    lead_in, lead_out = sometimes(rng, LEAD_IN), sometimes(rng, LEAD_OUT)
    runs_on = (before and lead_in.endswith(" ")) or (after and not lead_out.startswith("\n") and lead_out)
    return Dressed(lead_in + "\n".join(lines) + lead_out, rows, is_clear and not runs_on)


def table(rng):
    rows, separator, is_clear = random_rows(rng), rng.choice(["\t", ",", ";", "  "]), rng.random() < 0.5
    styles = [str, "{}.00".format, lambda v: f"{'-' * (v < 0)}${abs(v)}"]
    accounts = [lambda v: f"({-v}.00)" if v < 0 else f"{v}.00", lambda v: f"{-v}-" if v < 0 else str(v)]
    style = rng.choice(styles if is_clear else styles + accounts)
    grid = [list(map(style, row)) for row in rows]
    width = len(rows[0])
    headers = [[*"xyzw"[: width - 1], "b"], [*["Oats", "Rye", "Corn", "Rice"][: width - 1], "Target"]]
    header = sometimes(rng, headers, None)
    labels = [["North", "South", "East", "West"], ["eq1", "eq2", "eq3", "eq4"]]
    if not is_clear:
        labels += [["2024-10", "2024-11", "2024-12", "2025-01"], ["% fat", "# of bags", "% salt", "mass"]]
        labels += [["1", "2", "3", "4"], ["0", "1", "2", "3"]] * bool(header)
    if column := sometimes(rng, labels, None):
        grid = [[label, *row] for label, row in zip(column, grid, strict=False)]
        header = header and [rng.choice(["", "Row"]), *header]
        if not is_clear and rng.random() < 0.3:
            grid.append(["Total", *(style(sum(each)) for each in zip(*rows, strict=True))])
    title = sometimes(rng, ["Feed mix\n\n", "Table 3: loads\n", "# exported on Monday\n"])
    note = sometimes(rng, ["\n\nSource: the lab", "\n"])
    return Dressed(title + "\n".join(map(separator.join, [header] * bool(header) + grid)) + note, rows, is_clear)


def script(rng):
    rows = random_rows(rng)
    a, b, size = [row[:-1] for row in rows], [row[-1] for row in rows], len(rows)

    def listed(values, separator=", "):
        return separator.join(map(str, values))

    def nested(opener, closer):
        return opener + listed(opener + listed(row) + closer for row in a) + closer

    prompt, comment, lines = rng.choice(
        [
            (">> ", "%", [f"A = [{listed((listed(row, ' ') for row in a), '; ')}];", f"b = [{listed(b)}]';", "A\\b"]),
            (">>> ", "#", [f"A = np.array({a})", f"b = np.array({b})", "x = np.linalg.solve(A, b)"]),
            (
                "> ",
                "#",
                [
                    f"A <- matrix(c({listed(v for c in zip(*a, strict=True) for v in c)}), {size})",
                    f"b <- c({listed(b)})",
                ],
            ),
            ("julia> ", "#", [f"A = [{listed((listed(row, ' ') for row in a), '; ')}]", f"b = {b}", "A \\ b"]),
            ("", "//", [f"double[][] A = {nested('{', '}')};", f"double[] b = {{{listed(b)}}};"]),
            ("", "//", [f"const A = {a};", f"const b = {b};"]),
        ]
    )
    lines[:2] = rng.sample(lines[:2], 2)
    prompt = sometimes(rng, [prompt])
    lines = [prompt + line + sometimes(rng, [f"  {comment} step {k}, b = 0"]) for k, line in enumerate(lines)]
    return Dressed(sometimes(rng, ["```\n{}\n```"], "{}").format("\n".join(lines)), rows, True)


def number(value):
    return value if isinstance(value, Formula) else Fraction(str(value))


def outcome(fields, as_file=False):
    """Return the rows that were read or None, and the questions as (message, choices)."""
    try:
        request = Request(**fields)
        if as_file:
            system, _ = read_files(File("pasted.txt", fields["text"].encode()), None, request, DEFAULT_LIMITS)
        else:
            system = request.problem(DEFAULT_LIMITS)
    except GivensError as refusal:
        return None, [(refusal.message, refusal.choices)] * bool(refusal.choices)
    rows = [[number(v) for v in (*row, side)] for row, side in zip(system.a.formulas, system.b.formulas, strict=True)]
    return rows, [(each.message, each.choices) for each in system.warnings if each.code == "ambiguous"]


@pytest.mark.parametrize("dress", [equations, table, script])
def test_no_dress_is_read_as_another_system(dress):
    for seed in range(SEEDS):
        dressed = dress(random.Random(seed))
        rows, questions = outcome({"text": dressed.text})
        assert rows == dressed.rows or rows is None or questions, dressed.text
        assert not dressed.is_clear or (rows and not questions), dressed.text


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize("dress", [equations, table])
def test_every_choice_ends_its_question(dress, as_file):
    followed = 0
    for seed in range(SEEDS):
        fields = {"text": dress(random.Random(seed)).text}
        for message, choices in outcome(fields, as_file)[1]:
            assert choices, message
            for choice in choices:
                assert message not in dict(outcome(fields | choice.request, as_file)[1]), (fields, choice)
                followed += 1
    assert followed > SEEDS / 20
