"""What each language writes, as data. To add one, extend `COMMON` and put it in `DIALECTS`.

Patterns are regular expressions over the text of a script. What no dialect names is refused by its place.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal

Operation = Literal[
    "array", "fill_by_rows", "fill_by_columns", "list", "rows", "columns", "beside", "above",
    "zeros", "ones", "identity", "reshape_by_rows", "reshape_by_columns", "copy", "transpose", "product", "inverse",
    "diagonal", "flatten", "count", "solve", "iterate", "reduce", "null_space",
]  # fmt: skip
"""What a call can do. `calls.py` carries them out."""


@dataclass(frozen=True)
class Dialect:
    signs: str
    """What gives the language away."""
    comments: tuple[str, ...] = ()
    prompts: tuple[str, ...] = ()
    """At the start of a line."""
    noise: tuple[str, ...] = ()
    """What changes no value: declarations, module prefixes, suffixes of numbers, continuation marks."""
    spellings: dict[str, str] = field(default_factory=dict)
    """The usual sign for a pattern."""
    refused: dict[str, str] = field(default_factory=dict)
    """The complaint about a pattern that is not read."""
    calls: dict[str, Operation] = field(default_factory=dict)
    """Functions and methods. A.f(b) is taken as f(A, b)."""
    solvers: str = ""
    """What people call their own function that solves A x = b, in any case."""
    helpers: dict[str, str] = field(default_factory=dict)
    """Calls that stand for plain mathematics, with {0} and {1} for their arguments."""
    options: tuple[str, ...] = ()
    """The names of keyword arguments, and the whole of other arguments, that change no value."""
    no_effect: tuple[str, ...] = ()
    """The first words of statements that change nothing."""
    imaginary: tuple[str, ...] = ()
    """Names of the imaginary unit, besides i, j and im."""
    suffixes: str = "ij"
    """The letters that make a number imaginary, whatever value they have as names."""
    star: Literal["matrix", "entries", "either"] = "matrix"
    """What * and ** work on."""
    first_index: int | None = None
    """In square brackets. Round ones count from 1."""
    has_vectors: bool = False
    """[1, 2] has one dimension, and acts as a column."""
    divides_integers: bool = False
    """1/2 is 0."""
    fraction_signs: str = ""
    """If given, an array of whole numbers can hold no others unless its definition has one of these."""
    joins_lists: bool = False
    """[1] + [2] and 2 * [1] have two entries."""
    is_code: bool = True
    """Ax is a new name, and not A times x."""

    def operation(self, name: str) -> Operation | None:
        is_solver = name not in self.calls and name and re.fullmatch(self.solvers, name, re.IGNORECASE)
        return "iterate" if is_solver else self.calls.get(name)

    def extended(self, signs: str, comments: tuple[str, ...] = (), **more: Any) -> "Dialect":
        """Return a dialect with its own signs and comments, whose other tables add to these."""
        more = {"is_code": True} | more
        for name, value in more.items():
            if isinstance(value, tuple):
                more[name] = value + getattr(self, name)
            elif isinstance(value, dict):
                more[name] = getattr(self, name) | value
        return replace(self, signs=signs, comments=comments or self.comments, **more)


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def doing(**names: str) -> dict[str, Any]:
    """Turn operation="name name" round, to the operation of each name."""
    return {name: operation for operation, listed in names.items() for name in listed.split()}


HASH, PERCENT, SLASHES = r"#.*", r"%\{[ \t]*\n(?s:.*?)(?:%\}|\Z)|%.*", r"//(?!\d).*|/\*(?s:.*?)(?:\*/|\Z)"
STARRED, DOCSTRING = r"\(\*(?s:.{0,500}?)\*\)", r'"""(?s:.*?)(?:"""|\Z)'
QUOTIENT, COMPLEX, POWER, SAME = "(({0})/({1}))", "(({0})+({1})*sqrt(-1))", "(({0})^({1}))", "({0})"
PYTHON_FUNCTION = r"^def \w+\(\w.*(?:\n+[ \t].*)+"
"""Its body has names of its own, and does nothing until it is called."""
MODULES = "np|numpy|jnp|scipy|sp|sym|sympy|linalg|la|LA|torch|tf|math|cmath|Math|fractions|numeric|LinearAlgebra"
TYPES = r"(?:double|float|int|long|decimal|f64|f32)"

COMMON = Dialect(
    signs="",
    comments=(PERCENT, HASH, SLASHES, STARRED),
    prompts=(r">>>?", r"(?:octave|julia)[:\d]*>", r"sage:", r"-->", r"In ?\[\d+\]:=?", r"\(%i\d+\)"),
    noise=(
        r"(?<=\S)[ \t]*\.\.\.[ \t]*(?:%.*)?\n|(?<!\\)\\\n|^ *\.\.\.:|^\.\.\.(?= +\S)",
        r"^ *Out ?\[\d+\](?://\w+)?[:=]|// *(?:\w+Form|N|(?:Full)?Simplify|Flatten|First)\b|^ *=(?= *\{)",
        rf"(?<![\w.])(?:(?:{MODULES})\.)+(?!T\b)(?=[^\W\d])",
        r"\b(?:const|let|var)\b(?= +\w+ *[=:])|(?<=[\d.])[fF]\b(?= *[,}\]])",
        r"(?<=\w) *: *(?:[lL]ist|number|float|np\.ndarray|NDArray|Array)\b[\w\[\]<>., ]*(?==)",
        r"\b\w *= *\?",
    ),
    spellings={r"(?<=[\d.])\*\^(?=-?\d)": "*10^", r"\b[Rr]ow[ -]reduce(?=\s*[\[{(⟦])": "rref"},
    is_code=False,
    refused={
        r"■": "is Word's own form of a matrix, which is not read. Convert it to LaTeX, or type [1 2; 3 4].",
        r"\b(?:mod|modulo|Modulus|GF|Zmod)\b": "asks for a congruence. Only real and complex systems can be solved.",
    },
    calls=doing(
        array="array asarray matrix mat Matrix tensor vector Vector sym sparse full double",
        zeros="zeros",
        ones="ones",
        identity="eye",
        diagonal="diag",
        reshape_by_rows="reshape",
        transpose="transpose Transpose",
        inverse="inv pinv inverse Inverse",
        product="dot",
        solve="solve Solve NSolve linsolve lusolve lstsq mldivide LinearSolve LeastSquares simult",
        iterate="gmres pcg bicgstab lsqr",
        reduce="rref RowReduce",
        null_space="null nullspace null_space NullSpace",
    ),
    solvers=r"(?:my|naive)?_?(?:gauss(?:ian)?_?(?:elim[a-z]*|jordan|seidel|pivot|naive|solver?)?|cramers?(?:_?rule)?"
    r"|jacobi|lsolve|solve_?(?:linear_?)?(?:system|equations?))",
    helpers={"Fraction": QUOTIENT, "Rational": QUOTIENT, "complex": COMPLEX, "pow": POWER}
    | dict.fromkeys(words("float float32 float64 int32 int64 complex128 sym"), SAME),
    options=words("dtype rcond float complex"),
    no_effect=words(
        "import from using clear clc close format syms print println disp display fprintf printf tic toc "
        "det rank cond size length norm round vpa rats"
    ),
)

MATLAB = COMMON.extended(
    r"^ *(?:>>(?!>)|octave|syms |clc\b)|\b(?:disp|fprintf|equationsToMatrix)\(|(?<![.\w])reshape\(",
    calls=doing(
        reshape_by_columns="reshape",
        array="simplify",
        beside="horzcat",
        above="vertcat",
        solve="vpasolve equationsToMatrix lsqminnorm",
    ),
    no_effect=words("clearvars pkg"),
)

PYTHON = COMMON.extended(
    r"^ *(?:>>>|import |from \w+ import|print\()|\bFraction\(",
    (DOCSTRING, HASH, PYTHON_FUNCTION, r"""(?<![\w)\]"'] )(?<![\w)\]"'])%.*|(?<!["'] )% *[^\W\d]{2}.*"""),
    noise=(r"^def main\(\).*:|^if __name__ *==.*:|^ *main\(\)",),
    spellings={r"(?<=[\w)\]])\.I\b": "^-1"},
    refused={r"(?<=[\d)\]]) ?(?://|%)(?= ?\d)": "divides with a remainder, which is not worked out. Write the result."},
    calls=doing(count="len"),
    no_effect=words("len assert"),
    suffixes="j",
    joins_lists=True,
    first_index=0,
    has_vectors=True,
)

NUMPY = PYTHON.extended(
    r"\b(?:np|numpy|scipy|torch|jnp)\.|\b(?:array|tensor)\(|\bnumpy\b",
    calls=doing(
        array="constant astype csr_matrix csc_matrix csr_array csc_array toarray",
        flatten="flatten ravel",
        solve="spsolve",
        identity="identity",
        copy="copy",
        product="matmul",
        columns="column_stack",
        beside="hstack",
        rows="vstack",
    ),
    options=words("device requires_grad assume_a check_finite double float32 float64 complex128"),
    no_effect=words("set_printoptions allclose matrix_rank"),
    fraction_signs=r"\d[.eEj]|\.\d|/|float|double|complex|sqrt|sin|cos|(?:zeros|ones|eye|identity)(?!.*int)",
    star="entries",
)
NUMPY_MATRIX = NUMPY.extended(r"\b(?:np|numpy)\.(?:matrix|mat)\(", star="either")

SYMPY = PYTHON.extended(
    r"\bsympy\b|\b(?:symbols|Symbol|Eq|Rational|Matrix|LUsolve)\(",
    calls=doing(
        fill_by_rows="Matrix",
        solve="LUsolve QRsolve gauss_jordan_solve solve_least_squares linear_eq_to_matrix",
        reduce="solve_linear_system",
        beside="row_join",
        above="col_join",
        copy="copy",
    ),
    helpers={"Eq": "{0}={1}", "S": SAME, "Integer": SAME},
    options=words("dict"),
    no_effect=words("symbols Symbol var init_printing pprint"),
    imaginary=("I",),
)
SYMPY_AND_NUMPY = SYMPY.extended(r"\A(?=(?s:.*)\b(?:sympy\b|Matrix\())(?=(?s:.*)\barray\()", star="either")

SAGE = SYMPY.extended(
    r"^ *sage:|\((?:QQ|ZZ|RR|CC|RDF|CDF|SR)\b|\.solve_right\(|\bvar\(['\"]",
    calls=doing(fill_by_rows="matrix", solve="solve_right", columns="augment", identity="identity_matrix"),
    options=words("QQ ZZ RR CC RDF CDF SR subdivide solution_dict"),
    no_effect=words("show"),
)

R = COMMON.extended(
    r"\w *<- *[^\W\d][\w.]*\(|%\*%|\b[rc]bind\(|[(=] *c\([^()]*,|^> *[\w.]+\n.*\[,?1\]",
    (HASH,),
    prompts=(r">(?!>)",),
    noise=(r"^\+ ", r"\b(?:MASS|base)::|\bqr\.(?=solve)|(?<=\d)L\b"),
    spellings={r"%\*%": "@", r"(?<=[A-Za-z])\.(?=[A-Za-z])": "_"},
    calls=doing(
        list="c", fill_by_columns="matrix", rows="rbind", columns="cbind", transpose="t", inverse="ginv",
        array="as_matrix", reshape_by_columns="array", reduce="echelon gaussianElimination",
    ),
    options=words("dimnames tol verbose fractions"),
    no_effect=words("library require nrow ncol cat colnames rownames showEqn plotEqn fractions"),
    suffixes="i",
    star="entries",
    first_index=1,
    has_vectors=True,
)  # fmt: skip

JULIA = COMMON.extended(
    r"^ *(?:julia>|using Linear)|\b(?:Float|Int|ComplexF)(?:32|64)[\[}]|\dim\b|\bprintln\((?<!\.println\()",
    (r"#=(?s:.*?)(?:=#|\Z)", HASH),
    noise=(r"\b(?:(?:Float|Int|ComplexF)(?:32|64)?|BigFloat|Rational(?:\{\w+\})?)(?=\[)", r"@show\b"),
    spellings={"//": "/"},
    refused={r"(?<=\]) +(?=\[)": "sets vectors side by side, as columns. Write hcat(u, v), or [1 2; 3 4]."},
    suffixes="",
    calls=doing(reshape_by_columns="reshape", columns="hcat", above="vcat", copy="copy lu qr factorize"),
    imaginary=("im",),
    first_index=1,
    has_vectors=True,
)
JULIA_BY_OPERATORS = JULIA.extended(r"\A(?!(?s:.*)\],)(?s:.*?)\d//\d|= *\[\[[^\]\n]*,[^\]\n]*\] +\[(?s:.*)\\")

MAPLE = COMMON.extended(
    r"^>? *restart[;:]|^> *\w+ *:=|\bwith\(\w+\)|\w *:= *(?:Matrix|Vector|<)|\bLinearSolve\(",
    (HASH,),
    prompts=(r">(?!>)",),
    refused={
        r"<(?= *[-<\w])": "opens Maple's short form of a matrix, which is not read. Write Matrix([[1, 2], [3, 4]])."
    },
    calls=doing(fill_by_rows="Matrix", solve="fsolve", reduce="ReducedRowEchelonForm", inverse="MatrixInverse"),
    no_effect=words("with restart"),
    imaginary=("I",),
    first_index=1,
    has_vectors=True,
)

MAXIMA = COMMON.extended(
    r"\(%i\d+\)|\w *: *matrix\( *\[|%i\b(?<=[-+*]%i)",
    (SLASHES,),
    spellings={r"%i\b": "sqrt(-1)", r"%pi\b": "pi", r"\$": ";"},
    calls=doing(rows="matrix", inverse="invert", solve="linsolve_by_lu"),
    star="entries",
    first_index=1,
    has_vectors=True,
)

MATHEMATICA = COMMON.extended(
    r"^ *In\[\d+\]:=|\b(?:N?Solve|Reduce|LinearSolve|LeastSquares|RowReduce|Inverse|Transpose|Sqrt|MatrixForm)\[",
    (STARRED,),
    spellings={r"\bDegree\b": "°"},
    refused={
        r"\b(?:Integers|Primes|(?:Non)?(?:Positive|Negative)[A-Z]\w+)\b": (
            "restricts the unknowns. Only real and complex systems can be solved, so remove it."
        ),
        r"\bSubscript\[": "is not read. Write a plain name, such as x1.",
    },
    suffixes="",
    calls=doing(solve="Reduce SolveValues", identity="IdentityMatrix", inverse="PseudoInverse", product="Dot"),
    options=words("Reals Complexes"),
    no_effect=words("Clear ClearAll Print MatrixForm N Det MatrixRank"),
    imaginary=("I",),
    star="entries",
    has_vectors=True,
)

C_FAMILY = COMMON.extended(
    rf"\b{TYPES}(?: *\[[, ]*\]| +\w+ *\[|>)|\bnew +{TYPES}|\]float(?:32|64)\{{",
    (SLASHES, r"^ *# *(?:include|pragma).*"),
    noise=(
        rf"\b{TYPES}(?:\[\])* +\w+(?:\[\w*\])*(?: *, *\w+(?:\[\w*\])*)*(?= *;)",
        r"\b(?:Matrix|Vector)<\w+>\.Build\.|(?:\[\d*\])+float(?:32|64)\b",
        rf"\bnew\b *{TYPES}?(?: *\[[\w, ]*\])+|\b(?:std::)?(?:vector|array) *<[\w<>:, ]*>",
        rf"\b(?:static|final|const|public|private|readonly|auto|{TYPES})\b(?: *\[[, ]*\])*(?= +[^\W\d])",
        r"(?<=[\d.])[fFdDLmM]\b|\b(?:System\.out|Console)\.|\bstd::|\bM_(?=PI)",
    ),
    calls=doing(array="DenseOfArray Dense"),
    fraction_signs="double|float|decimal|f64|f32",
    no_effect=words("WriteLine return package"),
    first_index=0,
    has_vectors=True,
    divides_integers=True,
)

JAVASCRIPT = COMMON.extended(
    r"^ *(?:const|let|var) +\w+(?: *:.{1,30})? *= *\[ *[\[\n].*|\bconsole\.log\(",
    (SLASHES,),
    spellings={r"\bconsole\.log\b": "print"},
    noise=(r"\bvec!",),
    no_effect=words("require"),
    first_index=0,
    has_vectors=True,
)

FORTRAN_TYPE = r"^ *(?i:real|integer|double precision|complex)\b[^:\n]*::"
FORTRAN = COMMON.extended(
    rf"{FORTRAN_TYPE}|[=(] *\(/",
    (r"!.*",),
    noise=(
        rf"{FORTRAN_TYPE}(?:[^=\n]*$)?|(?<=:: \w)\([\d, ]+\)|(?<=[\d.])(?:[dD]0|_dp|_8)\b|& *\n(?: *&)?",
        r"^ *(?i:(?:end )?program\b.*|implicit none)",
    ),
    spellings={r"\(/": "[", r"/\)": "]"},
    calls=doing(reshape_by_columns="reshape RESHAPE", product="matmul"),
    star="entries",
    has_vectors=True,
    divides_integers=True,
)

SPREADSHEET = COMMON.extended(
    r"\bM(?:MULT|INVERSE)\(", noise=(r"^ *=",), calls=doing(product="MMULT", inverse="MINVERSE", transpose="TRANSPOSE")
)

LATEX = COMMON.extended(
    "⟦",
    refused={
        r"\\(?!frac|sqrt|rhs)[a-zA-Z]{3,}": "is a LaTeX command that is not understood. Write it in plain signs.",
        r"(?<=⟧)\s*[→⇒](?=\s*⟦)": "leads from one matrix to another. Keep only the first.",
    },
    suffixes="",
    is_code=False,
)

DIALECTS = (
    FORTRAN,
    SPREADSHEET,
    R,
    C_FAMILY,
    MATHEMATICA,
    MAPLE,
    MAXIMA,
    SAGE,
    JULIA,
    NUMPY_MATRIX,
    SYMPY_AND_NUMPY,
    SYMPY,
    NUMPY,
    MATLAB,
    JAVASCRIPT,
    PYTHON,
    JULIA_BY_OPERATORS,
    LATEX,
)


def dialect_of(text: str) -> Dialect:
    """Return the first dialect whose signs are found."""
    return next((each for each in DIALECTS if re.search(each.signs, text, re.MULTILINE)), COMMON)
