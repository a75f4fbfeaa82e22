"""Each spelling is read as exactly the system that it means, or refused by its place."""

import pytest

from app.errors import GivensError
from app.reading import read


def rows_of(system):
    """Return [A | b] as one string of exact entries."""
    b = system.b.exact.reshape(system.b.shape[0], -1)
    return "; ".join(
        f"{' '.join(map(str, row))} | {' '.join(map(str, side))}" for row, side in zip(system.a.exact, b, strict=True)
    )


SAME = [
    # Tables.
    "2 1 3\n1 -3 5",
    "2 1 3\r1 -3 5\r",
    "\ufeff2\u00a01\u00a03\n1\u00a0−3\u00a05",
    "2, 1, 3\n1, -3, 5",
    "2 , 1 , 3\n1 , -3 , 5",
    "2,1,3,,\n,,,,\n1,-3,5,,",
    ",,2,1,3\n,,1,-3,5",
    "2;1;3;\n1;-3;5;",
    "2 1 3;\n1 -3 5;",
    "2 1 3; 1 -3 5",
    "2,1,3;1,-3,5",
    '"2","1","3"\n"1","-3","5"',
    "2 1\t3\n1 -3\t5",
    "2\t1\t\t3\n1\t-3\t\t5",
    "2|1|3\n1|-3|5",
    "2,1|3\n1,-3|5",
    "2,1,|,3\n1,-3,|,5",
    "| 2 1 | 3 |\n| 1 -3 | 5 |",
    "2 1 = 3\n1 -3 = 5",
    "| x | y | b |\n|---|---|---|\n| 2 | 1 | 3 |\n| 1 | -3 | 5 |",
    "sep=;\n2;1;3\n1;-3;5",
    "# made today\n2 1 3 # first\n1 -3 5 % second",
    "Problem 3\n2 1 3\n1 -3 5\nUnits are kN.",
    "Truss, joint 4\n2 1 3\n1 -3 5",
    "Truss, joint 4\n2,1,3\n1,-3,5",
    "2x2 system,,\n,,\nx,y,b\n2,1,3\n1,-3,5\nExported 2024-01-05 10:30,,",
    "Load case F = 10 kN\n2 1 3\n1 -3 5",
    "Data [kN, m]\n2 1 3\n1 -3 5",
    ",x,y,b\n0,2,1,3\n1,1,-3,5",
    ",0,1,2\n0,2,1,3\n1,1,-3,5",
    "   x  y  b\n0  2  1  3\n1  1 -3  5",
    '"u" "v" "w"\n"1" 2 1 3\n"2" 1 -3 5',
    "id,x,y,b\n1,2,1,3\n2,1,-3,5",
    "x y b\nR1 2 1 3\nR2 1 -3 5",
    "first row,2,1,3\nsecond row,1,-3,5",
    "1) 2 1 3\n2) 1 -3 5",
    "A: 2 1 3\nB: 1 -3 5",
    "i j b\n2 1 3\n1 -3 5",
    "x\ty\tb\n(m)\t(m)\t(kN)\n2\t1\t3\n1\t-3\t5",
    "$2\t$1\t3 €\n1\t-$3\t5",
    "200%\t1\t3\n1\t-3\t500 %",
    "２ １ ３\n１ －３ ５",
    "2,0 1 3\n1 -3,0 5",
    "x,y,b,note\n2,1,3,checked\n1,-3,5,not yet",
    "```matlab\n[2 1 3; 1 -3 5]\n```",
    "(2 1 | 3)\n(1 -3 | 5)",
    "⎡2 1 3⎤\n⎣1 -3 5⎦",
    '{"a": [[2, "1"], [1, -3]], "b": [3, 5]}',
    "[[2, 1], [1, -3]], [3, 5]",
    "{{2, 1}, {1, -3}}.{x, y} == {3, 5}",
    "\\[ 2x + y = 3 \\] \\[ x - 3y = 5 \\]",
    "(x + y/2)2 = 3 // a\nx - 3y\n = 5",
    # Named tables.
    "A =\n\n  2  1\n  1  -3\n\nb =\n\n  3\n  5\n",
    "A = 2 1\n    1 -3\nb = 3 5",
    "A = 2 1; 1 -3\nb = 3; 5",
    "A:\n2 1\n1 -3\nb: 3 5",
    "A,\n2,1\n1,-3\nb,\n3,\n5,",
    "b =\n3\n5\nA =\n2 1\n1 -3",
    "Coefficients\n2 1\n1 -3\nRight-hand side\n3\n5",
    # Code.
    "[2 1 3; 1 -3 5]",
    "[2 1 | 3; 1 -3 | 5]",
    "[2 1 3]\n[1 -3 5]",
    "[2 1; 1 -3]\n[3; 5]",
    "[2 1; 1 -3] \\ [3; 5]",
    "[[2, 1, 3],\n [1, -3, 5],\n]",
    "[[ 2.  1.  3.]\n [ 1. -3.  5.]]",
    "array([[ 2.,  1.,\n  3.],\n       [ 1., -3.,  5.]], dtype=float32)",
    "A = [3 - 1, 1\n 1 -3]; b = [3, 5];",
    "clear; clc\nK = [2 ...\n 1; 1 -3] % 1st\nf = [3 5].'\nu = K\\f\ndisp(u)",
    ">> A = [2 1; 1 -3], b = [3; 5]\n>> x = inv(A)*b",
    "A = [2 1; 1 -3]'\nb = [6; 10]/2\nx = A'\\b",
    "k = 2\nA = [k 1; 1 -3]\nb = [3; 5]",
    "A = [2 1; 1 -3]\nb = [3 5]\nA x = b",
    "import numpy as np\nA = np.array([[2, 1],  # first\n  [1, -3]], dtype=float)\nb = np.array([3,\n 5])\n"
    "x = np.linalg.solve(A, b)\nprint(x)",
    ">>> A = np.matrix('2 1; 1 -3')\n>>> b = np.array([3, 5]).reshape(-1, 1)\n>>> print(np.linalg.solve(A, b))",
    "x, *_ = np.linalg.lstsq([[2, 1], [1, -3]], [[3], [5]], rcond=None)",
    "A = [[np.sqrt(4), np.float64(1.0)], [1, -3]]\nb = (3, 5)",
    "A = ((2, 1), (1, -3))\nb = np.array((3, 5))",
    "LinearSolve[{{2, 1}, {1, -3}}, {3, 5}]",
    "m = {{Sqrt[4], 1}, {1, 3 I^2}}; (* note *) v = {3, 0.5*^1};",
    # LaTeX.
    r"$$\begin{pmatrix} 2 & 1 \\ 1 & -3 \end{pmatrix}\begin{pmatrix} x \\ y \end{pmatrix}"
    r" = \begin{pmatrix} 3 \\ 5 \end{pmatrix}$$",
    r"A = \begin{bmatrix}2&1\\1&-3\end{bmatrix}, \quad \mathbf{b} = \begin{bmatrix}3\\5\\\end{bmatrix}",
    "\\left(\\begin{array}{rr|r}\n\\dfrac42 & 1 & \\sqrt[3]{27} \\\\[2pt]\n1 & -3 & 5{,}0\n\\end{array}\\right)",
    r"\begin{align*} 2x_{1} + x_2 &= 3 \\ x_1 - 3 \cdot x_2 &= 5 \end{align*}",
    r"\left\{\begin{array}{rcl} 2\alpha + \beta & = & 3 \\ \alpha - 3\beta & = & 5 \end{array}\right.",
    r"\systeme{2x + y = 3, x - 3y = 5}",
    r"$2x + y = 3$",
    # Equations.
    "2x+y=3,x-3y=5",
    "2x+y=3,1x-3y=5.",
    "2,0x + y = 3; x - 3,0y = 5",
    "2x + y = 3 and x - 3y = 5",
    "{2x + y = 3, x - 3y = 5}",
    "Solve[{2 x + y == 3, x - 3 y == 5}, {x, y}]",
    "solve 2x + y = 3, x - 3y = 5 for x, y",
    "Solve the system:\n(1) 2x + y = 3\n(2) x - 3y = 5",
    "2x + y = 3   (4)\nx - 3y = 5   (5)",
    "I: 2x + y = 3\nII: x - 3y = 5",
    "2*x(1) + x[2] = 3\nx_1 - 3x₂ = 5",
    "2 apples + pears = 3\napples - 3 pears = 5",
    "2[x + 1/2y] = 3\n-(3y - x) = 5",
    "2x +\n y = 3\n𝑥 – 3𝑦 = 5",
    "2x + y = 3 # first\n½·2x - 3y = 5 % second",
]


@pytest.mark.parametrize("text", SAME)
def test_spellings_of_one_system(text):
    expected = "2 1 | 3" if text == "$2x + y = 3$" else "2 1 | 3; 1 -3 | 5"
    assert rows_of(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 1/2\t2\n-2 3/4\t1½", "3/2 | 2; -11/4 | 3/2"),
        ("1 1/2 2", "1 1/2 | 2"),
        ("1 1/2, 2", "3/2 | 2"),
        ("1,5 2,5\n3 4", "3/2 | 5/2; 3 | 4"),
        ("1,5;2,5", "3/2 | 5/2"),
        ("1.234;2,5;1.000.000", "1234 5/2 | 1000000"),
        ("1.234 2 3", "617/500 2 | 3"),
        ("0,234\t1,234", "117/500 | 617/500"),
        ('"1,200.5",2,"1,000,000"', "2401/2 2 | 1000000"),
        ("1\u00a0200,5 2 3", "2401/2 2 | 3"),
        ("1 200;1'000;3", "1200 1000 | 3"),
        ("1 200 300", "1 200 | 300"),
        ("1,5E-1;2;3", "3/20 2 | 3"),
        ("1.5×10^2 10⁻² 1.0D+02", "150 1/100 | 100"),
        ("-2^2 2^-1 2^3^2", "-4 1/2 | 512"),
        ("1 + 2i 3 - i 2+j3", "1+2i 3-i | 2+3i"),
        ("[1 -2 - 3 +4]", "1 -5 | 4"),
        ("[1 -2i 3]", "1 -2i | 3"),
        ("[[1. +2.j  3.5-1.j ]]", "1+2i | 7/2-i"),
        ("A = [1 0; 0 1]\nb = [i 2]'", "1 0 | -i; 0 1 | 2"),
        ("1 2\n3 4\n5 6\n\n7 8 9", "1 2 | 7; 3 4 | 8; 5 6 | 9"),
        ("1 2\n3 4\n\n1,5\n2,5", "1 2 | 3/2; 3 4 | 5/2"),
        ("A = [[1],[2],[3]]\nb = [1. 2.\n 3.]", "1 | 1; 2 | 2; 3 | 3"),
        (r"\begin{bmatrix} 1\frac{1}{2} & -\frac{1}{2} + 1 \end{bmatrix}", "3/2 | 1/2"),
        ("x = 1,5\ny = 2 1/2", "1 0 | 3/2; 0 1 | 5/2"),
        ("a = 1\nb = 2", "1 0 | 1; 0 1 | 2"),
        ("A = 1\nB = 2A", "1 0 | 1; -2 1 | 0"),
        ("0 = 0\nx = 1", "0 | 0; 1 | 1"),
        ("A = [1 2; 3 4]\nb = ones(2, 1)", "1 2 | 1; 3 4 | 1"),
        ("A = np.array([[1], [3]])\nb = np.zeros(2)", "1 | 0; 3 | 0"),
        ("0x + y = 1", "0 1 | 1"),
        ("i + j = 3", "1 1 | 3"),
        ("x + 2i = 3", "1 | 3-2i"),
        ("3ix + y = 1; x = y", "3i 1 | 1; 1 -1 | 0"),
        ("(2+j3)I1 = 4", "2+3i | 4"),
        ("i1 + i2 = 3", "1 1 | 3"),
        ("1e-2x + 2e3y = 1", "1/100 2000 | 1"),
        ("5%x = 1 000", "1/20 | 1000"),
    ],
)
def test_values(text, expected):
    assert rows_of(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2 3\n4 5o 6", ["Line 2, column 3", "“5o”"]),
        ("l 2 3\n4 5 6\n7 8 9", ["Line 1, column 1", "“l”"]),
        ("one 2 3\n4 5 6", ["Line 1", "“one”"]),
        ("1 2 3\n4 5 6\n7 8 nine", ["Line 3, column 5"]),
        ("1O 2O 3O\n4 5 6", ["“1O”"]),
        ("1,2,3\n4,5,6\nx7,8,9", ["“x7”"]),
        ("NaN NaN NaN\n1 2 3", ["“NaN”"]),
        ("#N/A\t2\t3\n4\t5\t6", ["“#N/A”"]),
        ("1\t2\t#DIV/0!\n4\t5\t#DIV/0!", ["“#DIV/0!”"]),
        ("1 2 3\nsome words\n4 5 6", ["Line 2", "between two rows"]),
        ("a 1 2\na 3 4", ["“a”"]),
        ("1,2,3\n4,,6", ["Line 2, column 3", "empty"]),
        ("1,2,3\n4,5,", ["Line 2", "empty"]),
        (",2,3\n4,5,6", ["Line 1, column 1", "empty"]),
        ("1 2 3\n4 5\n7 8 9", ["Line 2", "2 entries", "line 1 has 3"]),
        ("1 2 | 3\n4 | 5 6", ["Line 2", "|"]),
        ("x,y,b\n2,1,\n1,-3,", ["Line 1, column 5", "no numbers"]),
        ("1\n2", ["one column"]),
        ("1,234\t2\t3", ["1.234 or 1234"]),
        ("1.5;2,5;3", ["“2,5”", "same mark"]),
        ("1,000,2\n3,000,4", ["thousands"]),
        ("1,5 1/2", ["decimal mark"]),
        ("2 - 1 3\n4 - 5 6", ["one entry or two"]),
        ("1 -2;3\n4;5", ["one entry or two"]),
        ("(5)\t1\n2\t3", ["negative"]),
        ("2024-01-05\t1\n2\t3", ["date"]),
        ("1e400 1", ["range of doubles"]),
        ("1e-400 1", ["range of doubles"]),
        ("1e99999999999 1", ["range of doubles"]),
        ("9^9^9^9 1", ["range of doubles"]),
        ("exp(exp(exp(9))) 1", ["range of doubles"]),
        ("1/sin(pi) 1", ["zero"]),
        ("log(10) 1", ["ln or log10"]),
        ("1" * 2001 + " 1", ["GIVENS_MAX_ENTRY_CHARACTERS"]),
        ("(" * 51 + "1+1" + ")" * 51 + " 1", ["GIVENS_MAX_NESTING"]),
        ("[1 2; 3]", ["column 7", "1 entry"]),
        ("A = [1 2; 3 4\nb = [1; 2]", ["never closed"]),
        ("[[1, 2], [3, , 4]]", ["3 entries"]),
        ("[[1 2 ... 3]\n [4 5 ... 6]]", ["left out"]),
        ("[[[1, 2]], [[3, 4]]]", ["two dimensions"]),
        ("A = [1 2; 3 4]\nb = [1 2 3]", ["b has 3 entries"]),
        ("A = [1 2; 3 4]\nA = [1 2; 3 5]\nb = [1; 2]", ["twice"]),
        ("A = [[__import__('os'), 1]]\nb = [1]", ["column 7"]),
        ("X [1 2; 3 4] = [1 2 3]", ["“[1 2 3]” is 1 by 3"]),
        ("xy + x = 3\nx - y = 1", ["“xy”", "not linear"]),
        ("x^2 = 4", ["“x^2”", "not linear"]),
        ("x² = 4", ["not linear"]),
        ("1/x = 4", ["not linear"]),
        ("sin(x) = 0", ["not linear"]),
        ("sinx + x = 0", ["not linear"]),
        ("sqr(2) + x = 0", ["function"]),
        ("x + y = 3 x - y = 1", ["own line"]),
        ("x + y = 3\nx - y", ["Line 2", "equals sign"]),
        ("apples + pears = 3\napples - pears 1", ["Line 2", "equals sign"]),
        ("x + y <= 3", ["inequality"]),
        ("2 3x = 1", ["operator"]),
        ("2d + 3e-1 = 0\nd - e = 0", ["3e-1", "3*e - 1"]),
        ("2e+3f = 5\n3e-2f = 1", ["2e+3"]),
        ("x = 5∠30", ["degrees or radians"]),
        ("just words", ["no numbers"]),
    ],
)
def test_refusals(text, words):
    with pytest.raises(GivensError) as refusal:
        read(text)
    assert [word for word in words if word not in refusal.value.message] == [], refusal.value.message


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("width,height,total\n2,1,3\n1,-3,5", ["width", "height"]),
        ("Title\n\n\tu\tv\tb\neq1\t2\t1\t3\neq2\t1\t-3\t5", ["u", "v"]),
        ("p q\n2 1 3\n1 -3 5", ["p", "q"]),
        ("p,q\n2,1\n1,-3\n\n3\n5", ["p", "q"]),
        ("Solve this system\n2 1 3\n1 -3 5", None),
        ("x10 + x2 + X1 = 1", ["X1", "x2", "x10"]),
        ("[2 1; 1 -3] [u; v] = [3; 5]", ["u", "v"]),
    ],
)
def test_names(text, names):
    assert read(text).unknowns == names


def test_warnings():
    assert [w.code for w in read("1 2\n3 4").warnings] == ["last_column_is_b"]
    assert [w.code for w in read("1 2\n3 4\n\n5 6").warnings] == ["last_column_is_b"]
    assert [w.code for w in read("total,x,y\n3,2,1\n5,1,-3").warnings] == ["ambiguous"]
    assert read("a,b,c\n2,1,3\n1,-3,5").warnings == []
    assert rows_of(read("A = [2]\nb = [4]\nx = 1")) == "2 | 4"
    (warning,) = read("Problem 3\n2 1 3\n1 -3 5").warnings
    assert warning.code == "skipped_text" and "“Problem 3”" in warning.message
    assert read("x,y,b\n2,1,3\n1,-3,5").warnings == []


def test_the_decimal_option_settles_an_ambiguity():
    assert rows_of(read("1,234\t2", decimal=",")) == "617/500 | 2"
    assert rows_of(read("1,234\t2", decimal=".")) == "1234 | 2"
    assert rows_of(read("1.234\t2", decimal=",")) == "1234 | 2"
    assert rows_of(read("[1,5 2,5]", decimal=",")) == "3/2 | 5/2"


def test_irrational_entries_are_rounded_correctly():
    system = read("sqrt(2)/2 cos(pi/3) sin(pi) sin(30°) 2∠90° 1")
    assert system.a.doubles.tolist() == [[0.7071067811865476, 0.5, 0, 0.5, 2j]]
    assert system.a.exact is None
