"""Code, consoles and printouts are read as the system that they mean, ask, or are refused for the true reason."""

import pytest

from app.errors import GivensError
from app.limits import DEFAULT_LIMITS, Limits
from app.reading import System, read
from app.reading.request import Request
from app.reading.text import dialects
from app.solver.matrix_equations.solve import exact_form
from tests.reading.test_text import rows_of

SYSTEM = "4 1 | 6; 2 -3 | -4"
A, B = "A = [4 1; 2 -3]\n", "b = [6; -4]\n"
NP = "import numpy as np\nA = np.array([[4, 1], [2, -3]])\nb = np.array([6, -4])\n"
TEX_A, TEX_X, TEX_B = (
    rf"\begin{{bmatrix}} {rows} \end{{bmatrix}}" for rows in (r"4 & 1 \\ 2 & -3", r"x \\ y", r"6 \\ -4")
)

CLEAN = [
    # MATLAB and Octave.
    ">> A = [4 1; 2 -3]\n\nA =\n\n     4     1\n     2    -3\n\n>> b = [6; -4]\n\nb =\n\n     6\n    -4\n\n"
    ">> x = A\\b\n\nx =\n\n     1\n     2\n",
    "octave:1> A = [4 1; 2 -3];\noctave:2> b = [6 -4]';\noctave:3> A\\b\nans =\n\n   1\n   2\n",
    ">> A\n\nA =\n\n  4  1\n  2  -3\n\n>> b\n\nb =\n\n  6\n  -4\n",
    ">> A = [4 1; 2 -3];\n>> det(A)\n\nans =\n\n   -14\n\n>> b = [6; -4];\n>> x = A\\b",
    A + B + "rref([A b])",
    A + B + "Ab = [A, b];\nR = rref(Ab)",
    "rref([4 1 6; 2 -3 -4])",
    A + "b = [6; 0];\nb(2) = -4;\nx = A\\b",
    "A = zeros(2); A(1,1) = 4; A(1,2) = 1; A(2,1) = 2; A(2,2) = -3;\n" + B,
    A + "b = [3 -2];\nb = 2*b';\nx = A\\b;\nr = A*x - b;\nfprintf('%f [\\n', x(1))",
    A + B + "Ainv = inv(A);\nx = Ainv*b",
    A + B + "x = A^-1*b",
    A + B + "n = length(b);\nx = A\\b",
    "A = [2 1; 1 -3] .* [2 1; 2 1]\n" + B,
    "A = reshape([4 2 1 -3], 2, 2)\n" + B,
    "v = [4 2 1 -3];\nA = reshape(v, 2, 2);\n" + B + "x = A\\b",
    "clear, clc, " + A + "b = [6; 0];\ndisp(A), b(2) = -4",
    "A = [3 1; 2 -4] + eye(2)\n" + B,
    "%{\nold: [1 2\n%}\nA = [4 1 ...\n; 2 -3]; % it's A\n" + B,
    "syms x y\n[A, B] = equationsToMatrix([4*x + y == 6, 2*x - 3*y == -4], [x, y]);\nX = linsolve(A, B)",
    "syms x y\nS = solve(4*x + y == 6, 2*x - 3*y == -4);\nS.x\nS.y",
    "syms x y\neqns = [4*x + y == 6, 2*x - 3*y == -4];\n[p, q] = solve(eqns, [x y])",
    "syms x y\ne1 = 4*x + y == 6;\ne2 = 2*x - 3*y == -4;",
    "A = sparse(diag([4 -3]) + diag([1], 1) + diag([2], -1))\nb = [6 -4];\nx = gmres(A, b(:), [], 1e-8)",
    # Other languages, and what stands around them.
    NP + "def gauss(A, b):\n    for k in range(2):\n        b[k] = 0\n\nx = gauss(A, b)",
    "A, b = np.array([[4, 1], [2, -3]]), np.array([6, -4])",
    "A = np.matrix('4 1; 2 -3')\nb = np.matrix('6; -4')\nx = A.I @ b",
    "const a: number[][] = [[4, 1], [2, -3]];\nconst b: number[] = [6, -4];",
    "vector<vector<double>> A{{4, 1}, {2, -3}};\nvector<double> b{6, -4};\ndouble x[2];",
    "coef.mat <- matrix(c(4, 2, 1, -3), 2)\nrhs <- c(6, -4)\nround(solve(coef.mat, rhs), 3)",
    "real :: A(2,2), b(2)\nA = reshape((/ 4, 2, 1, -3 /), (/ 2, 2 /))\nb = (/ 6d0, -4d0 /)",
    "=MMULT(MINVERSE({4,1;2,-3}),{6;-4})",
    "4x + y = 6\n2x - 3y = -4\n" + NP + "np.linalg.solve(A, b)",
    "(ii) A = (4 1; 2 -3)\n" + B + "Ax = b ... (1)\nx = ?",
    A + B + "[m, n] = size(A);",
    NP + "n = len(b)\nx, y = np.linalg.solve(b=b, a=A)\nprint('x = %d' % x)",
    "A = np.array([[4, 1], [2, -3]])\nb = np.array([[6], [-4]]).flatten()",
    "A <- rbind(c(4, 1), c(2, -3))\nb <- c(5, -6) + c(matrix(1:2))\nsolve(a = A, b = b)",
    "x, y = symbols('x y')\nEq(4*x + y, 6)\nEq(2*x - 3*y, -4)",
    "Coefficient matrix: [[4, 1], [2, -3]]\nConstants: [6, -4]",
    "Löse Ax = b mit A = [4 1; 2 -3] und b = [6; -4]. [4 marks]",
    A + "con = [6; -4]\nx = A \\ con",
    A + B + "x = A\\b\nThis is how Gauss would solve it, with no inverse of A.",
    "- A = [4 1; 2 -3]\n- b = [6; -4]",
    # Printouts.
    "A = 2×2\n  4  1\n  2  -3\n\nb = 2×1\n  6\n  -4",
    "A =\n\n   1.0e-02 *\n\n   400   100\n   200  -300\n\nb =\n\n   6\n  -4\n",
    "   1.0e+01 *\n\n    0.4000    0.1000    0.6000\n    0.2000   -0.3000   -0.4000",
    " Columns 1 and 2:\n\n   4   1\n   2  -3\n\n Column 3:\n\n   6\n  -4\n",
    "2×2 Matrix{Int64}:\n 4   1\n 2  -3\n2-element Vector{Int64}:\n  6\n -4",
    # R.
    "A <- matrix(c(4, 1,\n              2, -3), nrow = 2, byrow = TRUE)\nb <- c(6, -4)\nx <- solve(A, b)",
    "A <- cbind(c(4, 2), c(1, -3))\nb <- c(6, -4)\nsolve(A) %*% b",
    "A = matrix(data = c(4, 2, 1, -3), ncol = 2)\nb = matrix(c(6, -4))",
    "A <- t(matrix(c(4, 1, 2, -3), 2))\nb <- c(6L, -4L)",
    "> A <- matrix(c(4, 2,\n+ 1, -3), 2)\n> b <- c(6, -4)\n> b\n[1]  6 -4\n> solve(A, b)\n[1] 1 2",
    "> A\n     [,1] [,2]\n[1,]    4    1\n[2,]    2   -3\n> b\n[1]  6 -4",
    # Julia.
    "julia> A = [4 1; 2 -3]\n2×2 Matrix{Int64}:\n 4   1\n 2  -3\n\n"
    "julia> b = [6, -4]\n2-element Vector{Int64}:\n  6\n -4\n\n"
    "julia> A \\ b\n2-element Vector{Float64}:\n 1.0\n 2.0",
    "using LinearAlgebra\nA = [8//2 1; 2 -3]\nb = Float64[6, -4]\nx = A \\ b",
    # Python.
    NP + "x = np.linalg.inv(A) @ b\nprint(f'x = {x}')",
    NP + "x = np.linalg.inv(A).dot(b)",
    NP + "x = np.dot(np.linalg.inv(A), b)\nprint(np.allclose(A @ x, b))",
    NP + "x = np.linalg.lstsq(A, b, rcond=None)[0]",
    NP + "print('Solution:', np.linalg.solve(A, b))",
    "A = np.array([[2, 1], [1, -3]]) * np.array([[2, 1], [2, 1]])\nb = np.array([6, -4])",
    "A = np.array([[2, 1], [1, 0]])**2 + np.array([[0, 0], [1, -3]])\nb = 2*np.array([3, -2])",
    "A = np.array([4, 2, 1, -3]).reshape((2, 2), order='F')\nb = np.array([[6, -4]]).T",
    "A = np.column_stack(([4, 2], [1, -3]))\nb = np.array([6, -4], float)",
    "A = np.zeros((2, 2))\nA[0, 0] = 4\nA[0][1] = 1\nA[1, 0] = 2\nA[1, 1] = -3\nb = [6, -4]",
    ">>> A\narray([[ 4,  1],\n       [ 2, -3]])\n>>> b\narray([ 6, -4])",
    ">>> A = np.array([[4, 1],\n...   [2, -3]])\n>>> b = np.array([6, -4])\n>>> np.linalg.solve(A, b)\narray([1., 2.])",
    "In [3]: A\nOut[3]: \narray([[ 4,  1],\n       [ 2, -3]])\n\nIn [4]: b\nOut[4]: array([ 6, -4])",
    "from fractions import Fraction\nA = [[Fraction(8, 2), 1], [complex(2, 0), -3]]\nb = [6, -4]",
    "A = torch.tensor([[4., 1.], [2., -3.]], device='cuda:0')\nb = torch.tensor([6., -4.])",
    # SymPy and Sage.
    "from sympy import *\nx, y = symbols('x y')\nsolve([Eq(4*x + y, 6), Eq(2*x - 3*y, -4)], (x, y), dict=True)",
    "import sympy as sp\nx, y = sp.symbols('x y')\ne1 = sp.Eq(4*x + y, 6)\n"
    "e2 = 2*x - 3*y + 4\nprint(sp.solve((e1, e2), x, y))",
    "linsolve([4*x + y - 6, 2*x - 3*y + 4], x, y)",
    "M = Matrix(2, 3, [4, 1, 6, Rational(4, 2), 3*I**2, -4])\nM.rref()",
    "A = Matrix([[4, 1], [2, -3]])\nb = Matrix([6, -4])\nlinsolve((A, b), x, y)",
    "A = Matrix([[4, 1], [2, -3]])\nb = Matrix([6, -4])\nx = A.inv() * b",
    "sage: A = matrix(QQ, 2, 2, [4, 1, 2, -3])\nsage: b = vector(QQ, [6, -4])\nsage: A.solve_right(b)\n(1, 2)",
    # Maple, Maxima and Mathematica.
    "with(LinearAlgebra):\nA := Matrix([[4, 1], [2, -3]]):\nb := Vector([6, -4]):\nLinearSolve(A, b);",
    "eq1 := 4*x + y = 6;\neq2 := 2*x - 3*y = -4;\nsolve({eq1, eq2}, {x, y});",
    "A: matrix([4, 1], [2, -3])$\nb: [6, -4]$",
    "In[1]:= m = {{4, 1}, {2, -3}}\nOut[1]= {{4, 1}, {2, -3}}\nIn[2]:= LinearSolve[m, {6, -4}]\nOut[2]= {1, 2}",
    "RowReduce[{{4, 1, 6}, {2, -3, -4}}] // MatrixForm",
    "Inverse[{{4, 1}, {2, -3}}].{6, -4}",
    "NSolve[4 x + y == 6 && 2 x - 3 y == -4, {x, y}]",
    "Solve[{{4, 1}, {2, -3}}.{x, y} == {6, -4}, {x, y}]",
    # C and its kin.
    "#include <stdio.h>\nint main(void) {\n  double A[2][2] = {4, 1, 2, -3}; /* rows */\n"
    "  float b[] = {6.0f, -4.0f};\n  return 0;\n}",
    "std::vector<std::vector<double>> A = {{4, 1}, {2, -3}};\nstd::vector<double> b = {6, -4};",
    "static final double[][] A = {{Math.sqrt(16), 1}, {2, -3}};\nstatic final double[] B = {6d, -4d};",
    "let A = [[Math.pow(2, 2), 1], [2, -3]]; // A\nlet b = [6, -4];\nconsole.log(math.lusolve(A, b));",
    # Written mathematics.
    "x[4; 2] + y[1; -3] = [6; -4]",
    "c1*[4, 2] + c2*[1, -3] = [6, -4]",
    "x(4, 2) + y(1, -3) = (6, -4)",
    "u = [4; 2]\nv = [1; -3]\nw = [6; -4]\ns u + t v = w",
    "Solve Ax = b for x, where A = [4 1; 2 -3] and b = [6; -4].",
    "a) Let A = [4 1; 2 -3], b = [6; -4]. Solve Ax = b.",
    A + B + "Ax = b",
    "Augmented matrix:\n[4 1 | 6]\n[2 -3 | -4]",
    "A = [4  1]\n    [2 -3]\nb = [ 6]\n    [-4]",
    "[[4, 1], [2, -3]] x = [6, -4]",
    "[[4,1,6][2,-3,-4]]",
    "={4,1,6;2,-3,-4}",
    "Solve Ax = b for A = [4 1; 2 -3] and b = [6; -4].",
    "Z = [4 1; 2 -3]\nV = [6; -4]\nZ I = V",
    "Find the value(s) of the unknowns in this system.\n" + A + B,
    "[4 1 ⋮ 6; 2 -3 ⋮ -4]",
    "A <- array(c(4, 2, 1, -3), dim = c(2, 2))\nb <- c(first = 6, second = -4)",
    "using LinearAlgebra\n" + A + "b = [6, -4]\nx = lu(A) \\ b",
    "b = [6, 0]\nA = np.zeros((len(b), len(b))) + np.array([[4, 1], [2, -3]])\nb[-1] = -4",
    A + B + "augmented = [A b]",
    A + B + "x = double(A\\b)",
    # LaTeX.
    r"\begin{bmatrix} 4 & 1 & \vline & 6 \\ 2 & -3 & \vline & -4 \end{bmatrix}",
    "$$\n" + TEX_A + "\n" + TEX_X + "\n=\n" + TEX_B + "\n$$",
    TEX_A + "\n" + TEX_X + " = " + TEX_B,
    rf"\underbrace{{{TEX_A}}}_{{A}} \underbrace{{{TEX_X}}}_x = \underbrace{{{TEX_B}}}_{{b}}",
    rf"A = {TEX_A} {{\text{{and}}}} b = {TEX_B}",
    rf"$A = {TEX_A} \in \mathbb{{R}}^{{2 \times 2}}$, $b = {TEX_B}$",
]


@pytest.mark.parametrize("text", CLEAN)
def test_a_clean_script_is_read_with_no_question(text):
    system = read(text)
    assert rows_of(system) == SYSTEM
    assert "ambiguous" not in [warning.code for warning in system.warnings]


def choices_of(text):
    try:
        return next(warning.choices for warning in read(text).warnings if warning.code == "ambiguous")
    except GivensError as refusal:
        return refusal.choices


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("A = [1 0; 0 1]\nb = [i 2]'", {"1 0 | i; 0 1 | 2", "1 0 | -i; 0 1 | 2"}),
        ("A = [i]\nb = [2]\nA' x = b", {"i | 2", "-i | 2"}),
        ("P = [1 2; 3 4]\nQ = [5 6; 7 8]", {"1 2 | 5 6; 3 4 | 7 8", "5 6 | 1 2; 7 8 | 3 4"}),
        ("A = [1 2; 3 4]\nb = [5; 6]\nc = [7; 8]", {"1 2 | 5; 3 4 | 6", "1 2 | 7; 3 4 | 8"}),
        ("A = [[1, 2], [3, 4]]\nb = [5, 6]\nb[1] = 0", {"1 2 | 0; 3 4 | 6", "1 2 | 5; 3 4 | 0"}),
        ("double A[1][1] = {{3/2}};\ndouble b[1] = {1};", {"3/2 | 1", "1 | 1"}),
        ("double k = 1 + 7/2*2.0;\ndouble A[1][2] = {{k, 1}};", {"8 | 1", "7 | 1"}),
        ("A = np.array([[1]])\nA[0, 0] = 2.5\nb = [1]", {"5/2 | 1", "2 | 1"}),
        ("M = np.matrix([[1, 1], [0, 1]])\nx = np.linalg.solve(M*M, [1, 2])", {"1 2 | 1; 0 1 | 2", "1 1 | 1; 0 1 | 2"}),
    ],
)
def test_each_choice_gives_its_reading_and_ends_the_question(text, readings):
    systems = [Request(text=text, **choice.request).problem(DEFAULT_LIMITS) for choice in choices_of(text)]
    assert readings <= set(map(rows_of, systems))
    assert not [warning for system in systems for warning in system.warnings if warning.code == "ambiguous"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (A + B + "b(3) = 1", "outside"),
        (A + B + "for k = 1:2\nb(k) = 0\nend", "loop"),
        (A + B + "x = b/A", "divides by a matrix"),
        (A + B + "b = b + c\nx = A\\b", "not defined"),
        (A + B + "mod 7", "congruence"),
        ("A = [l 1; 2 -3]\n" + B, "“l” is not a number"),
        (NP + "A = A % 3", "Line 4"),
        (A + "c = [1.5; 2]\nb = round(c)", "not a function that is known"),
        (NP + "c = [3] * 2\nnp.linalg.solve(A, c)", "plain list"),
        (NP + "np.linalg.solve(A, c)", "“c” is not defined"),
        ("A = np.array([[5//2]])\nb = [1]", "remainder"),
        ("A = [[4, 2] [1, -3]]\nb = [6, -4]\nA \\ b", "side by side"),
        ("Solve[2 Subscript[x, 1] == 8]", "plain name"),
        ("Solve[{2 x == 1}, {x}, Integers]", "restricts"),
        (A + B + "x = " + "inv(" * 500 + "A" + ")" * 500, "nested"),
        (NP + "C = A\nC[0, 0] = 9\nnp.linalg.solve(A, b)", "may share"),
        (NP + "C = A\nC *= 2\nnp.linalg.solve(A, b)", "may share"),
        ("int A[1][1] = {{1.5}};\nint b[1] = {1};", "whole numbers"),
        (rf"{TEX_A} \otimes x = {TEX_B}", "LaTeX command"),
        ("A = 1/2\n[4 1 6; 2 -3 -4]", "put both on one line"),
        (NP + "np.fill_diagonal(A, 0)\nnp.linalg.solve(A, b)", "not a function that is known"),
        (NP + "np.linalg.solve(A * b, b)", "entry by entry"),
        (NP + "scipy.linalg.solve(A, b, transposed=True)", "transposed"),
        ("A = np.array([[1.5]], dtype=int)\nb = [1]", "whole numbers"),
        ("A <- matrix(c(1, 2, 3), 2, 2)\nb <- c(1, 2)", "do not fill"),
        ("A <- c(1, 2, 3, 4)\ndim(A) <- c(2, 2)\nb <- c(1, 2)", "Line 2"),
        ("double A[2][2] = {{1, 2}};\ndouble b[2] = {1, 2};", "declares a size"),
        ("A := <<4, 2>|<1, -3>>;\nb := <6, -4>;\nLinearSolve(A, b);", "Maple"),
        ("A = matrix(GF(7), [[4, 1], [2, 3]])", "congruence"),
        ("3×3 Matrix{Int64}:\n 4 1 6\n 2 -3 -4", "not 3 by 3"),
        ("Columns 1 through 2\n4 1\n2 -3\nColumn 4\n6\n-4", "does not fit"),
        (">> A = [4 1; 2 -3]\nA =\n 4 1\n 2 3\n>> " + B, "twice"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(GivensError) as refusal:
        read(text)
    assert words in refusal.value.message


@pytest.mark.parametrize(
    "separators", [(" ", "; ", "[{}]"), (", ", "\n", "[{}]"), (", ", "],\n [", "np.array([[{}]])")]
)
def test_a_long_literal_is_read_as_a_short_one(separators):
    between, rows, around = separators
    values = [[(7 * i + 3 * j) % 23 - 11.5 for j in range(61)] for i in range(60)]
    system = read("M = " + around.format(rows.join(between.join(map(str, row)) for row in values)))
    assert system.a.dense.tolist() == [row[:-1] for row in values]
    assert system.b.dense.tolist() == [row[-1] for row in values]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("i = 3; A = [1+2i 2*i]", "1+2i | 6"),
        ("j = 5\nA = np.array([[2j, j]])", "2i | 5"),
        ("i = 3; A = [1]; b = 2i*A; x = A\\b", "1 | 2i"),
        ("using LinearAlgebra\ni = 3\nA = [2i 1]", "6 | 1"),
    ],
)
def test_a_constant_named_i_leaves_an_imaginary_literal_alone(text, rows):
    assert rows_of(read(text)) == rows


@pytest.mark.parametrize("ending", ["Now double b and solve.", "Replace A by its square."])
def test_what_is_not_carried_out_is_asked_about(ending):
    assert choices_of(A + B + ending)


def test_a_long_chain_of_definitions_keeps_its_exact_entries():
    assert rows_of(read("A = [1/3 2]\n" + "A = transpose(A)\n" * 600)) == "1/3 | 2"


def test_a_matrix_is_found_after_thousands_of_tokens():
    assert rows_of(read("".join(f"k{n} = {n};\n" for n in range(900)) + "A = [k1 k899]")) == "1 | 899"


def test_the_named_matrices_are_limited_together():
    with pytest.raises(GivensError, match="MAX_DENSE_ENTRIES"):
        read("".join(f"M{n} = ones(30, 30)\n" for n in range(9)), limits=Limits(max_dense_entries=1000))


def test_a_dialect_is_added_as_data_alone(monkeypatch):
    text = "gp? A = Gitter(2, 2, [4, 1, 2, -3]) -- links\ngp? fest b = [6, minus 4]\ngp? zeige(A)\ngp? loese(A, b)"
    with pytest.raises(GivensError):
        read(text)
    invented = dialects.COMMON.extended(
        r"^gp\?",
        (r"--.*",),
        prompts=(r"gp\?",),
        noise=(r"\bfest\b",),
        spellings={r"\bminus\b": "-"},
        calls=dialects.doing(fill_by_rows="Gitter", solve="loese", show="zeige"),
        has_vectors=True,
    )
    monkeypatch.setattr(dialects, "DIALECTS", (invented, *dialects.DIALECTS))
    system = read(text)
    assert (rows_of(system), system.warnings) == (SYSTEM, [])


def test_an_inverse_times_a_vector_entry_by_entry_is_asked_about():
    assert choices_of(NP + "x = np.linalg.inv(A) * b")


def test_a_dash_before_a_product_is_its_sign():
    equation = read(A + B + "- AX = b")
    assert [term.factor.value for term in equation.terms] == [-1]


@pytest.mark.parametrize(
    "text",
    [
        "Solve Ax = 0, where A = [1 2 3].",
        "A = [1 2 3]\nb = 0",
        "A = [1 2 3]\nAv = 0",
        "null([1 2 3])",
        "Matrix([[1, 2, 3]]).nullspace()",
        "NullSpace[{{1, 2, 3}}]",
        "A = [1 2 3];\nA*x = 0",
    ],
)
def test_a_zero_on_the_right_keeps_every_column_in_the_matrix(text):
    found = read(text)
    a, b = (found.a, found.b) if isinstance(found, System) else exact_form(found, DEFAULT_LIMITS)
    assert (a.dense.tolist(), b.dense.any(), found.warnings) == ([[1, 2, 3]], False, [])


def test_a_product_in_place_of_a_solve_is_asked_about():
    _, solve = choices_of(A + B + "x = A*b")
    assert rows_of(Request(text=A + B + "x = A*b", **solve.request).problem(DEFAULT_LIMITS)) == SYSTEM


@pytest.mark.parametrize("opening", [r"\begin{array}{cc|cc}", r"\begin{array}{*2r|*2r}"])
def test_the_bar_in_the_columns_of_an_array_marks_the_right_hand_sides(opening):
    assert rows_of(read(opening + r"1 & 2 & 3 & 4 \\ 5 & 6 & 7 & 8 \end{array}")) == "1 2 | 3 4; 5 6 | 7 8"
