"""Written equations are read as they were meant, or asked about, or refused for the true reason."""

import random

import numpy as np
import pytest

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS
from app.reading import read
from app.reading.request import Request
from app.reading.source import Source
from app.reading.text.dialects import COMMON
from app.reading.text.lexer import tokens_in
from tests.reading.test_text import rows_of

SYSTEM = "2 1 | 3; 1 -3 | 5"


def tokenise(text):
    return tokens_in(Source(text, DEFAULT_LIMITS), COMMON)


def questions(system):
    return [warning for warning in system.warnings if warning.code == "ambiguous"]


@pytest.mark.parametrize(
    "layout",
    [
        "Solve the simultaneous equations <1> and <2> using elimination.",
        "Solve <1> and <2> graphically.",
        "Q3. Solve for x and y: <1>, <2> [4 marks]",
        "If <1> and <2>, find the value of x + y.",
        "If <1> and <2>, then x + y = ?",
        "We know that <1>. We also know that <2>. What are x and y?",
        "Let x = number of adults\nLet y = number of children\n<1>\n<2>",
        "Use Gauss-Jordan on this 2x2 system.\n<1>\n<2>\nWe'll add them to get x + y.",
        "Solve:-\n<1>\n<2>\nx = ?, y = ?",
        "Löse das Gleichungssystem:\nI <1>\nII <2>",
        "Résoudre le système <1> et <2>.",
        "解方程组 <1>，<2>。",
        "a) <1>\nb) <2>",
        "(i) <1>\n(ii) <2>",
        "① <1>\n② <2>",
        "Eq1 <1>\nEq2 <2>",
        "Equation 1 <1>\nEquation 2 <2>",
        "eq1 := <1>;\neq2 = x - 3*y == 5",
        "The line <1> meets the line <2> at P.",
        "• <1>\n• <2>",
        "- $<1>$\n- $<2>$",
        "<1>   (i)\n<2>   (ii)",
        "<1>----(1)\n<2>----(2)",
        "<1> — (1)\n<2> — (2)",
        "<1> ....... 1\n<2> ....... 2",
        "<1> (Eq1)\n<2> ...eq(2)",
        "<1>, (2.1)\n<2>. (2.2)",
        "<1>     supply\n<2> (demand)",
        "ΣFx = 0: <1>\n+↑ ΣFy = 0; <2>",
        "ΣFx = <1>\n<2>",
        "1. **First:** \\( <1> \\)\n2. **<2>**\n\n---",
        "`<1>`\n*<2>*",
        "$<1>$ $<2>$",
        '"<1>"\n"<2>"',
        "{ <1>\n{ <2>",
        "{█(<1>@<2>)┤",
        "\uf8f1\uf8f2\n\uf8f3\n<1>\n<2>",
        r"\begin{cases} <1> & \text{(i)} \\ <2> \quad (2) \end{cases}",
        r"\begin{equation}\label{a} <1> \end{equation}\begin{equation} <2> \tag{2} \end{equation}",
        r"<1> <2> {\displaystyle {\begin{cases}<1>\\<2>\end{cases}}}",
        "kx + y = 3\n<2>\nwhere k = 2",
        "a = 2\nb = 3\nax + y = b\nx - b*y = 5",
        "$2x + $1y = $3\nx - 3y = 5€",
        "200% of x + y = 3\n<2>",
        "Resuelve <1> y <2>",
        "<1>  I\n<2>  II",
        "(1) <1> (2) <2>",
        "<1> (1) <2> (2)",
        "1.- <1>\n2.- <2>",
        "👉 <1> ✓\n👉 <2> ✓",
        "<1> {1}\n<2> {2}",
        "<1> ... eq 1\n<2> ⋯㉡",
        "<1> | ·3\n<2> (×2)",
        "|<1>|\n|<2>|",
        "| No | Equation |\n|---|---|\n| 1 | <1> |\n| 2 | <2> |",
        "<1>\n<2>\nA) (1, 2)  B) (2, -1)",
        "<1>\n<2>\nx = ___  y = ___",
        "Where do the lines <1> and <2> intersect?",
        "<p><1></p><p>x &minus; 3y = 5</p>",
        "2**x** + **y** = 3\n_<2>_",
        "2x + y = Rs. 3\nx - 3y = R$ 5",
        r"\left\lbrace {4x \over 1 + 1} + \textcolor{red}{y} = 3 \\ <2> \right.",
        r"\begin{itemize} \item $<1>$ \item $<2>$ \end{itemize}",
        "<1> (R1)\n<2> (R2)",
        "<1>   (L₁)\n<2>   (L₂)",
        "t = 0: <1>\nt = 1/2: <2>",
        "At t = 0, <1>\nAt t = -1, <2>",
        "n = 1 → <1>\nn = 2 → <2>",
        "f(1) = 3 ⇒ <1>\ng(2) = 5 ⇒ <2>",
        "<1> for t = 1\n<2>   (t = 2)",
        "∑Fx = 0 ⇒ <1>\nΣM(A) = 0 → <2>",
        "Q.5 <1>; <2>",
        "hi can someone help, <1> and <2>, thanks!",
        "I am stuck on homework, <1>, <2>",
        "2x + y = 0.003 x 10^3\nx - 3y = 50x10⁻¹",
        "[2  1] [x]   [3]\n[1 -3] [y] = [5]",
        "| 2  1 |   | x |   | 3 |\n| 1 -3 | * | y | = | 5 |",
        "⎡2  1⎤ ⎡x⎤ = ⎡3⎤\n⎣1 -3⎦ ⎣y⎦   ⎣5⎦",
        "(S) <1>\n<2>",
        "x^1: <1>\nx^0: <2>",
        "f'(1) = <1>\nf''(0) = <2>",
        "eqs = [<1>, <2>]",
        "<1>, <2>, x, y ∈ ℝ",
        "For (x, y) ∈ ℝ², solve <1> and <2>.",
        r"S = \begin{cases} <1> \\ <2> \end{cases} \quad (x, y \in \mathbb{R})",
        "[\n\\begin{cases} <1> \\\\ <2> \\end{cases}\n]",
        r"\underbrace{2x + y}_{\text{supply}} = 3 \\ <2>",
        r"\begin{alignedat}{3} 2x &{}+{}& y &= 3 \\ x &{}-{}& 3y &= 5 \end{alignedat}",
    ],
)
def test_what_stands_around_equations_does_not_change_them(layout):
    system = read(layout.replace("<1>", "2x + y = 3").replace("<2>", "x - 3y = 5"))
    assert (rows_of(system), system.unknowns, questions(system)) == (SYSTEM, ["x", "y"], [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x + y = 2x - y = 6", "-1 2 | 0; 2 -1 | 6"),
        ("x : y = 2 : 4", "1/2 -1/4 | 0"),
        ("x = 1 and x + (1/2) y = 2", "1 0 | 1; 1 1/2 | 2"),
        ("2C = 1\nA + B = 2", "0 0 2 | 1; 1 1 0 | 2"),
        ("y = x_1", "-1 1 | 0"),
        ("x = 5 - (3)", "1 | 2"),
        ("x = 2 (y + 1)", "1 -2 | 2"),
        ("- x + y = 1\nx = 2", "-1 1 | 1; 1 0 | 2"),
        ("k = 2\nx + k = 3", "1 0 | 2; 1 1 | 3"),
        ("R1 = 10\nV = 12\nR1*I1 = V", "10 | 12"),
        ("V/j2 = 1", "-i/2 | 1"),
        ("π1 = 0.5π2", "1 -1/2 | 0"),
        ("R + r = 5\nR - r = 1", "1 1 | 5; 1 -1 | 1"),
        ("3m + 2n = 7", "3 2 | 7"),
        ("men = 2 women\nmen + women = 30", "1 -2 | 0; 1 1 | 30"),
        ("in + out = 5", "1 1 | 5"),
        ("Fx + Fy = 1", "1 1 | 1"),
        ("Ay = 7 By, Ay + By = 8", "1 -7 | 0; 1 1 | 8"),
        ("9 = adults - children and adults = 2 children", "-1 1 | -9; 1 -2 | 0"),
        ("3L = 9K\nL + 11 = 2K", "-9 3 | 0; -2 1 | -11"),
        ("8 men = 6 women + 2\n8 men = 30 - 5 women", "8 -6 | 2; 8 5 | 30"),
        ("Node 1: 22 T1 = 1\nSolve: 1 - T2 = 3", "22 0 | 1; 0 -1 | 2"),
        ("1. -6 p + 22 q = 36\n2. 4 p - 5 q = 27", "-6 22 | 36; 4 -5 | 27"),
        ("I x = 1\nII y = 2\nIII 2x = 2\nIV -y = -2", "1 0 | 1; 0 1 | 2; 2 0 | 2; 0 -1 | -2"),
        ("a - b = 1\nb - c = 2", "1 -1 0 | 1; 0 1 -1 | 2"),
        ("1 - x = y\n3 - y = 2x", "-1 -1 | -1; -2 -1 | -3"),
        (r"2\hat{\beta}_0 + \beta_1 = 1", "1 2 | 1"),
        ("Δx + \\Delta y = 1", "1 1 | 1"),
        ("bucks = 2 does\nbucks = 10", "1 -2 | 0; 1 0 | 10"),
        ("z = 1, x + y = 3", "0 0 1 | 1; 1 1 0 | 3"),
        ("If z = 1, x + y = 3", "0 0 1 | 1; 1 1 0 | 3"),
        ("x + y = 3\nWe also know that y = 1", "1 1 | 3; 0 1 | 1"),
        ("k*x + y = 3\nk*x - y = 1\nx = 1\nNow suppose that k = 2", "2 1 | 3; 2 -1 | 1; 1 0 | 1"),
        ("x + iy = 1\nix - y = 2i", "1 i | 1; i -1 | 2i"),
        ("R1 = 2\nR2 = 3\n(R1)(I1) + I2 (R2) = 6", "2 3 | 6"),
        ("x_{1,1} + x_{1,2} = 0.5", "1 1 | 1/2"),
    ],
)
def test_clean_equations_get_no_question(text, expected):
    system = read(text)
    assert (rows_of(system), questions(system)) == (expected, [])


@pytest.mark.parametrize(
    ("text", "usual", "choice", "chosen"),
    [
        ("5. x = 10", "5 | 10", "label_before=label", "1 | 10"),
        ("x = 7 (2)", None, "label_after=label", "1 | 7"),
        ("x = 7 - (1)", "1 | 6", "label_after=label", "1 | 7"),
        ("- 3x = 6", "-3 | 6", "dash=bullets", "3 | 6"),
        ("x : 2 = 3", None, "colon=division", "1/2 | 3"),
        ("x = 20 litres", "-20 1 | 0", "unit:litres=unit", "1 | 20"),
        ("I1 = 10mA", "1 -10 | 0", "unit:mA=scaled", "1 | 1/100"),
        ("V1 = 6m", "-6 1 | 0", "unit:m=scaled", "1 | 3/500"),
        ("x = 10 m/s", None, "units=unit", "1 | 10"),
        ("x = l2", "-1 1 | 0", "digits=digits", "1 | 12"),
        ("V1/4.7k = 1", None, "unit:k=scaled", "1/4700 | 1"),
        ("R = 2 Ω\nR*I = 6", None, "unit:Ω=unit", "2 | 6"),
        ("x = 1O", "-1 1 | 0", "unit:O=digits", "1 | 10"),
        ("X + x = 2", "1 1 | 2", "case=same", "2 | 2"),
        ("х + x = 2", "1 1 | 2", "alphabet=same", "2 | 2"),
        ("pears + a = 2\n2 paers = a\npears = 1 + b", None, "spelling:paers=same", "1 0 1 | 2; -1 0 2 | 0; 0 -1 1 | 1"),
        ("2e+3f = 5\ne = f", None, "exponent=terms", "2 3 | 5; 1 -1 | 0"),
        ("I1(10) = 5", "1 | 5", "index=factor", "10 | 5"),
        ("x = adults\nx = 2", "-1 1 | 0; 0 1 | 2", "legend=note", "1 | 2"),
        ("x = ($7.00)", None, "brackets=negative", "1 | -7"),
        ("x = 90°", None, "degree_sign=unit", "1 | 90"),
        ("x = 2 y = 4", None, "chain=chain", "1 -2 | 0; 0 2 | 4"),
        ("kx + y = 1\ny = 2", "1 1 | 1; 0 1 | 2", "glued=name", "1 1 | 1; 0 1 | 2"),
        ("x = 3!", "1 | 3", "ending=stop", "1 | 3"),
        ("x = 1/3...", "1 | 1/3", "ending=stop", "1 | 1/3"),
        ("x + y = 3 => y = 3 - x", "1 1 | 3", "arrow=equations", "1 1 | 3; 1 1 | 3"),
        ("x + y = 3     x + y = 4\nx - y = 1     y = 2", None, "part=2", "1 1 | 4; 0 1 | 2"),
        ("x + y = k", "-1 1 1 | 0", "letters=unknowns", "-1 1 1 | 0"),
        ("1 - 2x = 4\n2 - y = 3", "-2 0 | 3; 0 -1 | 1", "label_before=label", "2 0 | 4; 0 1 | 3"),
        ("x = 2 3y = 4", None, "chain=apart", "1 0 | 2; 0 3 | 4"),
        ("x = 2 / 3y = 4", "1 -2/3 | 0; 0 2/3 | 4", "chain=apart", "1 0 | 2; 0 3 | 4"),
        ("x = 2   ×3", "1 | 6", "operation=note", "1 | 2"),
        ("y = 2   x3", "-2 1 | 0", "operation=note", "1 | 2"),
        ("2x = 4\nI keep getting x = 3", "2 | 4", "values=note", "2 | 4"),
        ("Start from the guess x0 = 0:\n2x = 4", "2 | 4", "values=note", "2 | 4"),
        ("2x = 4\nWe also know that x = 3", "2 | 4", "values=equations", "2 | 4; 1 | 3"),
        ("Find real x and y: x + 2i*y = 3", "1 2i | 3", "real=complex", "1 2i | 3"),
        ("x + 2i*y = 3, x, y ∈ ℝ", "1 2i | 3", "real=complex", "1 2i | 3"),
        ("Solve the homogeneous system\n2 3 1", "2 3 | 1", "b=zero", "2 3 1 | 0"),
        ("V/2×10^3 = 1", "500 | 1", "scaled_divisor=whole", "1/2000 | 1"),
        (r"\begin{array}{cc|c} x & y & b \\ \hline 2 & 3 & 8 \end{array}", "2 3 | 8", "header=header", "2 3 | 8"),
        (r"\begin{array}{cc|c} x & y & \\ 2 & 3 & 8 \end{array}", "2 3 | 8", "header=header", "2 3 | 8"),
        ("x + iy = 1", "1 1 | 1", "imaginary_factor=product", "1 i | 1"),
        ("2x = 4\n(a) x = 1\n(b) x = 2", "2 | 4; 1 | 1; 1 | 2", "part=1", "2 | 4"),
        ("2x = 4\nAnswer: x = 3", "2 | 4; 1 | 3", "part=1", "2 | 4"),
        ("1. x = 1, y = 2\n2. 2x = 1, y = 3", None, "part=2", "2 0 | 1; 0 1 | 3"),
        ("2kΩ*I1 = 12V", None, "units=scaled", "2000 | 12"),
        ("x = 3 cm²", None, "units=unit", "1 | 3"),
        ("x = 3元", "1 -3 | 0", "unit:元=unit", "1 | 3"),
        ("x = RM13", "-1 1 | 0", "amount=money", "1 | 13"),
        ("x = 7 - cost", "1 1 | 7", "remark=note", "1 | 7"),
        ("2 pens + a = 3\npen = a", None, "spelling:pen=same", "1 2 | 3; -1 1 | 0"),
        ("x + y = 3\nx is twice y", "1 1 | 3", "words=note", "1 1 | 3"),
    ],
)
def test_two_readings_are_asked_about(text, usual, choice, chosen):
    try:
        system = read(text)
        choices = [each for question in questions(system) for each in question.choices]
        assert usual is None or rows_of(system) == usual
    except GivensError as refusal:
        choices = refusal.choices
        assert usual is None
    assert {"assume": [choice]} in [each.request for each in choices]
    settled = Request(text=text, assume=[choice]).problem(DEFAULT_LIMITS)
    assert (rows_of(settled), questions(settled)) == (chosen, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3x ≡ 2 (mod 7)", "modulus"),
        ("3x = 2\nWork modulo 7.", "modulus"),
        ("z + 2z* = 3", "conjugate"),
        (r"\overline{z} + 2z = 3", "conjugate"),
        ("|x| + y = 3", "absolute value"),
        ("x + y = 3, x > y", "inequality"),
        ("x + y = 3, x ≠ 0", "inequality"),
        ("x + ky = 3, k ≠ 2y", "inequality"),
        ("x1 + 3x10^2 = 1", "not linear"),
        ("x = 0.333...", "recurring"),
        ("x = 0.(3)", "recurring"),
        ("x1 + ... + x9 = 1", "leaves terms out"),
        ("twice x + y = 3", "in words"),
        ("the sum of x and y = 10", "in words"),
        ("total cost - 2x = 5", "not linear"),
        ("x*y + y = 3\nx = 1", "not linear"),
        ("2(x + y = 3)", "equals sign in brackets"),
        (r"$\int x = 3$", "LaTeX command"),
    ],
)
def test_refusals_give_the_true_reason(text, words):
    with pytest.raises(GivensError, match=words):
        read(text)


@pytest.mark.parametrize("term", [" {:+}x{}", " + {}*x_{}", "{:+} x_{{{}}}", " {:+}*x({})"])
def test_long_sums_are_read_in_bulk_and_exactly(term):
    rows = np.random.default_rng(0).integers(-999, 999, (3, 400)) / 100
    lines = ["".join(term.format(value, j) for j, value in enumerate(row, 1)) for row in rows]
    text = f"{lines[0]} = 1\n{lines[1]} = x1\n{lines[2]} + x2 = 0"
    rows[1, 0] -= 1
    rows[2, 1] += 1
    assert sum(token.kind == "terms" for token in tokenise(text)) == 3
    system = read(text)
    assert (system.a.doubles == rows.round(2)).all()
    assert ((system.a.exact * 100).astype(int) == (rows * 100).round()).all()


def test_long_sums_of_words_and_fractions_are_read_in_bulk_and_exactly():
    names = [first + second + "qqq" for first in "abcdfghklmnopqrstuvw" for second in "abcdfghklmnopqrstuvw"]
    text = " ".join(f"{'+-'[k % 2]} {k}/7 {name}" for k, name in enumerate(names)) + " = 1"
    assert any(token.kind == "terms" for token in tokenise(text))
    system = read(text)
    assert system.unknowns == names
    assert (system.a.exact * 7).astype(int).tolist() == [[k * (-1) ** k for k in range(400)]]
    assert system.a.doubles.tolist() == [[k * (-1) ** k / 7 for k in range(400)]]


def test_a_fault_in_nothing_but_markup_is_still_a_refusal():
    with pytest.raises(GivensError, match="one column"):
        read('"";"x";"y";"b"\nA =3;2;  "2";2024-101;-4;-7')


def test_any_jumble_is_read_or_refused():
    pieces = (
        r"x y 2 1. = = + - ( ) { } [ ] , : ; * $ ** _ ^ ° and Solve (1) V k j2 \\ \frac \text \begin{cases} \end{cases}"
    )
    more = r"| / II ✓ \over \hat \textcolor <sub> a) Rs"
    pieces = [*pieces.split(), *more.split(), " ", " ", "\n"]
    chance, solved = random.Random(0), 0
    for _ in range(1500):
        before, after = ("".join(chance.choices(pieces, k=chance.randrange(4))) for _ in range(2))
        text = f"{before}x + y = 3{after}"
        try:
            solved += bool(read(text).unknowns)
        except GivensError as refusal:
            assert refusal.message
    assert solved > 100
