"""What each language writes, as data. To add one, extend `COMMON` and put it in `DIALECTS`.

Patterns are regular expressions over the text. The calls that all languages may share are in the lexicon.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from app.reading.lexicon.functions import CALLS, OWN_SOLVER, doing
from app.reading.lexicon.signs import CONGRUENCE


@dataclass(frozen=True, eq=False)
class Dialect:
    signs: str
    """What gives the language away."""
    comments: tuple[str, ...] = ()
    prompts: tuple[str, ...] = ()
    """At the start of a line."""
    noise: tuple[str, ...] = ()
    """What changes no value: declarations, module prefixes, suffixes of numbers, continuation marks."""
    spellings: dict[str, str] = field(default_factory=dict)
    """The usual signs for a pattern."""
    refused: dict[str, str] = field(default_factory=dict)
    """The complaint about a pattern that is not read."""
    calls: dict[str, str] = field(default_factory=dict)
    options: tuple[str, ...] = ()
    """The names of keyword arguments, and the whole of other arguments, that change no value."""
    imaginary: tuple[str, ...] = ()
    """Names of the imaginary unit, besides i, j and im."""
    suffixes: str = "ij"
    """The letters that make a number imaginary, whatever value they have as names."""
    in_names: str = ""
    """Signs that may stand inside a name."""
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
    shares: bool = False
    """Two names may stand for one array, and a call may change its arguments."""
    is_code: bool = False
    """Ax is a new name, and not A times x."""

    def operation(self, name: str) -> str:
        return self.calls.get(name) or ("iterate" if OWN_SOLVER.fullmatch(name) else "")

    def extended(self, signs: str, comments: tuple[str, ...] = (), **more: Any) -> "Dialect":
        """Return a dialect with its own signs and comments, whose other tables add to these."""
        more = {"is_code": True} | more
        for name, value in more.items():
            if isinstance(value, tuple):
                more[name] = value + getattr(self, name)
            elif isinstance(value, dict):
                more[name] = getattr(self, name) | value
        return replace(self, signs=signs, comments=comments or self.comments, **more)


HASH, PERCENT, SLASHES = r"#.*", r"%\{[ \t]*\n(?s:.*?)(?:%\}|\Z)|%.*", r"//(?!\d).*|/\*(?s:.*?)(?:\*/|\Z)"
STARRED, DOCSTRING = r"\(\*(?![*)])(?s:.{0,500}?)\*\)", r'"""(?s:.*?)(?:"""|\Z)'
WRITTEN_COMMENTS = (
    r"(?<![^\s;\]])(?:#(?!\d+[.)]? .*=|[^\s#][^#\n]*=[^#\n]*#)|//).*",
    r"(?<![\d\\])(?<!\d )%.*|(?<=\d )%(?= *(?!of\b)[^\W\d]{2}).*",
)
"""Among equations, #1 may be a label and 4% a number."""
PYTHON_FUNCTION = r"^def \w+\(\w.*(?:\n+[ \t].*)+"
"""Its body has names of its own, and does nothing until it is called."""
MODULES = (
    "np|numpy|jnp|scipy|sp|sym|sympy|linalg|la|LA|sla|sparse|torch|tf|math|cmath|Math|fractions|numeric|LinearAlgebra"
    "|plt|console"
)
MODULE = rf"(?<![\w.])(?:(?:{MODULES})\.)+(?!T\b)(?=[^\W\d])"
TYPES = r"(?:double|float|int|long|decimal|f64|f32)"
NUMBER_TYPES = ("double", "float32", "float64", "complex128")

ENTRY = Dialect("", noise=(MODULE,), calls=doing(array="float32 float64 int32 int64 complex128"))
"""For one cell of a table, or a model."""
COMMON = Dialect(
    signs="",
    comments=(*WRITTEN_COMMENTS, STARRED),
    prompts=(r">>>?", r"(?:octave|julia)[:\d]*>", r"sage:", r"-->", r"In ?\[\d+\]:=?", r"\(%i\d+\)"),
    noise=(
        r"(?<![\d.])[ \t]*\.\.\.[ \t]*(?:%.*)?\n|(?<=[\d.])[ \t]+\.\.\.[ \t]*(?:%.*)?\n|^ *\.\.\.:|^\.\.\.(?= +\S)",
        r"^ *Out ?\[\d+\](?://\w+)?[:=]|// *(?:\w+Form|N|(?:Full)?Simplify|Flatten|First)\b|^ *=(?= *\{)",
        MODULE,
        r"\b(?:const|var)\b(?= +\w+ *[=:])|(?<=\d\.\d)[fF]\b(?= *[,}\]])",
    ),
    spellings={r"(?<=[\d.])\*\^(?=-?\d)": "*10^", r"\b[Rr]ow[ -]reduce(?=\s*[\[{(])": "rref"},
    refused={r"\b(?:Modulus|GF|Zmod)(?=[ (\[]*(?:\d|->))": CONGRUENCE},
    calls=CALLS,
    options=("dtype", "rcond", "float", "complex"),
)
CODE = COMMON.extended(
    "",
    (PERCENT, HASH, SLASHES, STARRED),
    noise=(r"(?<!\\)\\\n|(?<=[\d.])[fF]\b(?= *[,}\]])",),
    spellings={r"\*?\b_\b(?= *[,=])|~(?= *[,\]])": "unused"},
)
ONE_BASED = CODE.extended("", first_index=1, has_vectors=True)
ZERO_BASED = CODE.extended("", first_index=0, has_vectors=True, shares=True)
BRACKETS = CODE.extended(r"\w *= *\[[^\]=]*[;\n]|\] *; *(?:%|$)", is_code=False)
"""Matrices as MATLAB writes them, in a text that may as well be written mathematics."""
MATLAB = CODE.extended(
    r"^ *(?:>>(?!>)|octave|syms |clc\b|clear(?: all|;|$))|\b(?:disp|fprintf|equationsToMatrix)\(|(?<![.\w])reshape\(",
    calls=doing(reshape_by_columns="reshape"),
)
SCILAB = MATLAB.extended(
    r"(?i:\bscilab\b)|\A(?=(?s:.*)^ *(?://|-->))(?=(?s:.*)= *\[.*;.*\])",
    refused={r"\blinsolve(?=\()": "solves A x + b = 0 in Scilab, but A x = b elsewhere. Write A\\b or A\\(-b)."},
)
PYTHON = ZERO_BASED.extended(
    r"^ *(?:>>>|import \w+(?:[.,]| as |$)|from [\w.]+ import|print\()|\bFraction\(",
    (DOCSTRING, HASH, PYTHON_FUNCTION, r"""(?<![\w)\]"'] )(?<![\w)\]"'])%.*|(?<!["'] )% *[^\W\d]{2}.*"""),
    noise=(
        r"^def main\(\).*:|^if __name__ *==.*:|^ *main\(\)",
        r"(?<=\w) *: *(?:[lL]ist|float|np\.ndarray|NDArray)\b[\w\[\]<>., ]*(?==)",
    ),
    spellings={r"(?<=[\w)\]])\.I\b": "^-1"},
    refused={r"(?<=[\d)\]]) ?(?://|%)(?= ?\d)": "divides with a remainder, which is not worked out. Write the result."},
    suffixes="j",
    joins_lists=True,
)
NUMPY = PYTHON.extended(
    r"\b(?:np|numpy|scipy|torch|jnp)\.|\b(?:array|tensor|cs[rc]_matrix)\(|\bimport numpy\b",
    calls=doing(entrywise="multiply"),
    options=("device", "requires_grad", "assume_a", "check_finite", "lower", *NUMBER_TYPES),
    fraction_signs=r"\d[.eEj]|\.\d|/|float|double|complex|sqrt|sin|cos|(?:zeros|ones|eye|identity)(?!.*int)",
    star="entries",
)
NUMPY_MATRIX = NUMPY.extended(
    r"\b(?:np|numpy)\.(?:matrix|mat)\(",
    spellings={r"""(?:(?<=matrix\()|(?<=mat\())['"]""": "[", r"""(?<=[\d.j ])['"](?= *[,)])""": "]"},
    star="either",
)
SYMPY = PYTHON.extended(
    r"\bsympy\b|\b(?:symbols|Symbol|Rational|Matrix|LUsolve)\(|\bEq\((?!\w+\))",
    calls=doing(fill_by_rows="Matrix", array="S"),
    options=("dict",),
    imaginary=("I",),
)
SYMPY_AND_NUMPY = SYMPY.extended(r"\A(?=(?s:.*)\b(?:sympy\b|Matrix\())(?=(?s:.*)\barray\()", star="either")
SAGE = SYMPY.extended(
    r"^ *sage:|\((?:QQ|ZZ|RR|CC|RDF|CDF|SR),|\.solve_right\(|\bvar\(['\"]",
    calls=doing(fill_by_rows="matrix"),
    options=("QQ", "ZZ", "RR", "CC", "RDF", "CDF", "SR", "subdivide", "solution_dict"),
)
R = ONE_BASED.extended(
    r"\w *<- *[^\W\d][\w.]*\(|%\*%|\b[rc]bind\(|[(=] *c\([^()]*,|^> *[\w.]+\n.*\[,?1\]",
    (HASH,),
    prompts=(r">(?!>)",),
    noise=(r"^\+ ", r"\b\w+::|(?<=\d)L\b"),
    spellings={r"%\*%": "@", "<-": ":=", r"\$(?=\w)": "."},
    calls=doing(list="c", fill_by_columns="matrix", transpose="t", reshape_by_columns="array"),
    options=("dimnames", "tol", "verbose", "fractions"),
    suffixes="i",
    in_names=".",
    star="entries",
)
JULIA = ONE_BASED.extended(
    r"^ *(?:julia>|using Linear)|\b(?:Float|Int|ComplexF)(?:32|64)[\[}]|\dim\b|\bprintln\((?<!\.println\()",
    (r"#=(?s:.*?)(?:=#|\Z)", HASH),
    noise=(r"\b(?:(?:Float|Int|ComplexF)(?:32|64)?|BigFloat|Rational(?:\{\w+\})?)(?=\[)", r"@show\b"),
    spellings={"//": "/"},
    calls=doing(reshape_by_columns="reshape", factors="lu factorize cholesky"),
    suffixes="",
    shares=True,
)
JULIA_BY_OPERATORS = JULIA.extended(r"\A(?!(?s:.*)\],)(?s:.*?)\d//\d|= *\[\[[^\]\n]*,[^\]\n]*\] +\[(?s:.*)\\")
MAPLE = ONE_BASED.extended(
    r"^>? *restart[;:]|^> *\w+ *:=|\bwith\(\w+\)|\w *:= *(?:Matrix|Vector|<)|\bLinearSolve\(",
    (HASH,),
    prompts=(r">(?!>)",),
    spellings={r":(?=\s|\Z)": ";"},
    refused={r"<(?= *[-<\w])": "opens Maple's short form, which is not read. Write Matrix([[1, 2], [3, 4]])."},
    calls=doing(fill_by_rows="Matrix", solve="fsolve"),
    imaginary=("I",),
)
MAXIMA = ONE_BASED.extended(
    r"\(%i\d+\)|\w *: *matrix\( *\[|%i\b(?<=[-+*]%i)",
    (SLASHES,),
    spellings={r"%i\b": "sqrt(-1)", r"%pi\b": "pi", r"\$": ";", ":": ":="},
    calls=doing(rows="matrix"),
    star="entries",
)
MATHEMATICA = CODE.extended(
    r"^ *In\[\d+\]:=|\b(?:N?Solve|Reduce|LinearSolve|LeastSquares|RowReduce|Inverse|Transpose|Sqrt|Matrix[A-Z]\w+|Det"
    r"|Eigen\w+|NullSpace|\w+Decomposition)\[",
    (STARRED,),
    spellings={r"\bDegree\b": "°"},
    refused={
        r"\b(?:Integers|Primes|(?:Non)?(?:Positive|Negative)[A-Z]\w+)\b": (
            "restricts the unknowns. Only real and complex systems can be solved, so remove it."
        ),
        r"\bSubscript(?=\[)": "is not read. Write a plain name, such as x1.",
    },
    suffixes="",
    options=("Reals", "Complexes"),
    imaginary=("I",),
    star="entries",
    has_vectors=True,
)
C_FAMILY = ZERO_BASED.extended(
    rf"\b{TYPES}(?: *\[[, ]*\]| +\w+\[|>)|\bnew +{TYPES}|\]float(?:32|64)\{{",
    (SLASHES, r"^ *# *(?:include|pragma).*"),
    noise=(
        rf"\b{TYPES}(?:\[\])* +\w+(?:\[\w*\])*(?: *, *\w+(?:\[\w*\])*)*(?= *;)",
        r"\b(?:Matrix|Vector)<\w+>\.Build\.|(?:\[\d*\])+float(?:32|64)\b",
        rf"\bnew\b *{TYPES}?(?: *\[[\w, ]*\])+|\b(?:std::)?(?:vector|array) *<[\w<>:, ]*>",
        rf"\b(?:static|final|const|public|private|readonly|auto|{TYPES})\b(?: *\[[, ]*\])*(?= +[^\W\d])",
        r"(?<=[\d.])[fFdDLmM]\b|\b(?:System\.out|Console)\.|\bstd::|\bM_(?=PI)",
    ),
    fraction_signs="double|float|decimal|f64|f32",
    divides_integers=True,
)
JAVASCRIPT = ZERO_BASED.extended(
    r"^ *(?:const|let|var) +\w+(?: *:.{1,30})? *= *(?:math\.\w+\()?\[ *[\[\n].*|\bconsole\.log\(",
    (SLASHES,),
    spellings={r"\bconsole\.log\b": "print"},
    noise=(r"\bvec!|\blet\b(?= +\w+ *[=:])", r"(?<=\w) *: *(?:number|Array)\b[\w\[\]<>., ]*(?==)"),
)
FORTRAN_TYPE = r"^ *(?i:real|integer|double precision|complex)\b[^:\n]*::"
FORTRAN = CODE.extended(
    rf"{FORTRAN_TYPE}|[=(] *\(/ *[-\d]",
    (r"!.*",),
    noise=(
        rf"{FORTRAN_TYPE}(?:[^=\n]*$)?|(?<=:: \w)\([\d, ]+\)|(?<=[\d.])(?:[dD]0|_dp|_8)\b|& *\n(?: *&)?",
        r"^ *(?i:(?:end )?program\b.*|implicit none)",
    ),
    spellings={r"\(/": "[", r"/\)": "]"},
    calls=doing(reshape_by_columns="reshape RESHAPE"),
    star="entries",
    has_vectors=True,
    divides_integers=True,
)
SPREADSHEET = CODE.extended(r"\bM(?:MULT|INVERSE|DETERM)\(", noise=(r"^ *=",))
LATEX = COMMON.extended(r"\\begin\{", noise=(r"^#+ (?=.*[$\\])",), suffixes="", is_code=False)

DIALECTS = (
    LATEX, FORTRAN, SPREADSHEET, R, C_FAMILY, MATHEMATICA, MAPLE, MAXIMA, SAGE, JULIA, NUMPY_MATRIX, SYMPY_AND_NUMPY,
    SYMPY, NUMPY, SCILAB, MATLAB, JAVASCRIPT, PYTHON, JULIA_BY_OPERATORS, BRACKETS,
)  # fmt: skip
LONGEST_LINE = 400
"""The middle of a longer line shows nothing new about the form of a text."""
NUMBERS = re.compile(r"([-+\d.,; ]{20})[-+\d.,; ]{20,}([-+\d.,; ]{20})")
"""Nor does the middle of a run of numbers."""


def dialect_of(text: str) -> Dialect:
    """Return the first dialect whose signs are found."""
    half = LONGEST_LINE // 2
    sketch = "\n".join(line if len(line) < LONGEST_LINE else line[:half] + line[-half:] for line in text.split("\n"))
    sketch = NUMBERS.sub(r"\1\2", sketch)
    return next((each for each in DIALECTS if re.search(each.signs, sketch, re.MULTILINE)), COMMON)
