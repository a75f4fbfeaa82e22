"""One tree in MathML, LaTeX and plain text."""

import random
import re

import pytest
import sympy
from flint import fmpq
from sympy.parsing.sympy_parser import convert_xor, implicit_multiplication, parse_expr, standard_transformations

from app.explain.digits import Uncertain
from app.explain.formulas import combination, inverted, matrix, number, relation, transposed
from app.numbers.formula import formula_text, named, square_root
from app.problem.expression import Call, Name, Number, Power, Product, Quotient, Row, Sign, Words
from app.problem.plain import plain
from app.render.typesetting.latex import latex
from app.render.typesetting.mathml import mathml, pieces

k, x, y = named("k"), Name("x"), Name("y")


@pytest.mark.parametrize(
    ("tree", "as_plain", "as_latex"),
    [
        (number(-(k - 1) * (k - 1) / (k * 2)), "-(k - 1)^2/(2k)", r"-\frac{(k - 1)^{2}}{2k}"),
        (number((-k + 1) / (k + 2)), "(1 - k)/(k + 2)", r"\frac{1 - k}{k + 2}"),
        (number(square_root(fmpq(4, 5))), "2√5/5", r"\frac{2\sqrt{5}}{5}"),
        (number("1/2-3i/4"), "1/2 - (3/4)i", r"\frac{1}{2} - \frac{3}{4}i"),
        (number(Uncertain("-1.5e-08")), "-1.5e-08 ?", r"-1.5 \times 10^{-8}\,?"),
        (combination([(3, None), (-1, x), (0, x), ("1+i", y)]), "3 - x + (1 + i)y", "3 - x + (1 + i)y"),
        (combination([(0, x)]), "0", "0"),
        (Product((number(2), number(-3), number(4))), "2(-3)·4", r"2(-3) \cdot 4"),
        (Product((number(2), number(fmpq(1, 2)))), "2·(1/2)", r"2 \cdot \frac{1}{2}"),
        (Quotient(x, Quotient(y, number(2))), "x/(y/2)", r"\frac{x}{\frac{y}{2}}"),
        (Power(number(-2), Number("2")), "(-2)^2", "(-2)^{2}"),
        (transposed(inverted(Name("G1"))), "(G1^(-1))^T", r"(G_{1}^{-1})^{\text{T}}"),
        (Product((Name("rate"), Call("ln", x))), "rate·ln(x)", r"\text{rate} \cdot \operatorname{ln}(x)"),
    ],
)
def test_brackets_and_signs(tree, as_plain, as_latex):
    assert (plain(tree), latex(tree)) == (as_plain, as_latex)


@pytest.mark.parametrize("seed", range(40))
def test_the_tree_of_a_formula_has_its_value(seed):
    rng = random.Random(seed)
    atoms = [k, named("a"), *(square_root(fmpq(n)) for n in (2, 3, -1)), fmpq(-1), fmpq(2, 3)]

    def polynomial():
        return sum(rng.choice(atoms) * rng.choice(atoms) for _ in range(rng.randint(1, 2))) or fmpq(1)

    value = polynomial() * polynomial() / polynomial()
    written = re.sub(r"([aik])", r" \1 ", re.sub(r"√(\d+)", r" sqrt(\1)", plain(number(value)))).replace("·", "*")
    rules = (*standard_transformations, implicit_multiplication, convert_xor)
    point = {"i": sympy.I, "k": sympy.pi, "a": sympy.E}
    found, true = (complex(parse_expr(text.strip(), point, rules)) for text in (written, formula_text(value)))
    assert found == pytest.approx(true)


def test_mathml():
    fraction = "<mfrac><mrow><mn>2</mn><msqrt><mn>5</mn></msqrt></mrow><mn>5</mn></mfrac>"
    assert mathml(number(-square_root(fmpq(4, 5)))) == f"<mrow><mo>−</mo>{fraction}</mrow>"
    assert mathml(number("1.5e-08")) == "<mrow><mn>1.5</mn><mo>×</mo><msup><mn>10</mn><mn>−8</mn></msup></mrow>"
    assert '<mtd class="bar zero"><mi>j</mi></mtd>' in mathml(matrix([[1, "i"]], 1, {(0, 1): "zero"}), "j")


@pytest.mark.parametrize("kind", [Name, Words, Sign, lambda text: Call(text, x)])
def test_a_users_text_stays_text(kind):
    tree = kind("<b>\\input{x}$\n\x1b")
    assert "&lt;b&gt;" in mathml(tree) and "<b>" not in mathml(tree)
    assert r"\textbackslash{}input\{x\}\$" in latex(tree) and plain(tree).isprintable()


def test_a_line_wraps_before_a_sign_and_between_matrices():
    def parts(line):
        return [re.sub("<[^>]*>", "", piece) for piece in pieces(line)]

    assert parts(relation(x, "=", combination([(1, None), (-2, y)]), "≈", "0.5")) == ["x=1", "−2y", "≈0.5"]
    assert parts(relation(Product((matrix([1]), matrix([2]))), "=", matrix([2]))) == ["1", "2", "=2"]
    assert parts(Row((x, Sign(","), y))) == ["x,", "y"]


def test_a_matrix_in_plain_text_has_aligned_rows():
    line = relation(Name("A"), "=", matrix([[1, "-1/2"], [10, 0], [3, 4]], bar=1))
    assert plain(line).splitlines() == ["    [  1  |  -1/2 ]", "A = [ 10  |     0 ]", "    [  3  |     4 ]"]
