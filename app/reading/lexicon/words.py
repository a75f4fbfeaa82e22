"""The words that the reader knows. Any other is told from a name by where it stands."""

import re


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


DEFINING = _words("where with wobei mit où avec donde con onde com dove waarbij где при")
"""What follows these is a constant, not one more equation."""
INSTRUCTIONS = _words(
    "solve find determine calculate compute evaluate consider suppose assume given let simplify show use please",
    "löse lösen bestimme berechne résoudre résolvez trouver soit resuelve resolver resuelva halla sea resolva",
    "risolvi risolvere los решите решить найдите",
)
CONNECTING = _words(
    "and if when then also that so such for by using via from to in of is are the what how hence thus but while",
    "at on pls thanks get gives have has satisfy be we matrix equations",
    "und nach für wenn et pour par si para por per se en och og ve dan và и для если de di",
)
KNOWN = INSTRUCTIONS | DEFINING | CONNECTING
PLEAS = _words("help anyone someone anybody ideas hints advice")
"""A question with one of these asks nothing of the mathematics."""
PLAIN = (KNOWN | PLEAS) | _words(
    "an this these following linear system equation matrices vector vectors augmented coefficient coefficients",
    "constant constants right hand side gauss gaussian jordan elimination problem exercise example question here",
    "unknown unknowns below its it can me exists value values form space row reduced factorization",
)
"""These cannot change a problem, so no warning tells of them."""
ARITHMETIC = _words(
    "plus minus times over half twice double triple thrice sum difference product ratio quotient third quarter",
    "negative squared cubed percent dozen hundred thousand million billion lakh crore divided multiplied less more",
    "two three four five six seven eight nine ten not or oder ou mal fois moins menos más mas",
)
"""These would change an equation, so none is passed over beside one."""
CHANGING = _words("double triple twice half halve negate transposed replace change instead")
ANSWERS = _words("answer answers ans solution lösung réponse respuesta solución resposta ответ")
OCCASIONS = _words("at for when if put let für pour para")
CONJUNCTIONS = _words("y e i a ו و")
"""These mean "and" only where algebra cannot read them."""
ADVERB = re.compile(r"\w{5,}(?:ly|ment|mente|isch)")
SIDES = _words("b rhs constants")
GUESS = re.compile(r"[xX]_?(?:0|o|old|new|init|guess|true|exact)?|guess|initial\w*")
"""A first guess of an iteration, or the answer, is no part of the system."""
CONGRUENCE = re.compile(r"\b(?:mod(?:ulo|ulus)?|Zmod)\b[ (]*(?:\d+|[a-z]\b)|\bmod\d+", re.IGNORECASE)
WEIGHTY = re.compile(r"\A% *\d+\W*\Z|\b(?:mod|modulo|scaled?|thousands|millions)\b", re.IGNORECASE)
"""A comment by which the numbers may mean something else."""

COMMANDS = _words(
    "import from using clear clearvars clc clf close format syms tic toc figure hold grid pkg restart return package",
    "assert pause warning",
)
"""A line of code that starts with one of these changes no value."""
BLOCK_ENDS = _words("end endfor endif endwhile endfunction endswitch end_try_catch enddo od fi until")
LOOPS = _words("for while do foreach parfor repeat switch")
BRANCHES = _words("if else elif elseif try except catch finally")

PHRASES = {
    "nothing": "non homogeneous, nearest integer, nearest whole number, integers or, integer or, as positive, "
    "is positive, be positive, integer coefficients, positive direction, real world, real life, graph paper, "
    "subject to",
    "other": "singular value*, svd, lu, plu, ldl, cholesky, schur, jordan form, jordan normal, jordan canonical, "
    "trace, norm, condition number, adj, adjoint, adjugate, cofactor*, minors, permanent, transpose, exponential, "
    "diagonali*, orthonormal*, gram schmidt, row space, left null*, positive definite, minimal polynomial, "
    "spectral radius, cross product, dot product, area of, perimeter of, distance between, angle between, maximi*, "
    "minimi*, iteration*",
    "solve": "solv*, löse, lösen, résoudre, résolvez, résous, resuelv*, resolver, resolva, risolv*, решите, решить, "
    "nach, 解方程, 求解",
    "inverse": "invers, inverse, inverses, invert, invertible, inversa, inverso, invertiere*, обратн*, 逆矩阵, 逆行列",
    "determinant": "det, determinant, determinants, determinante, déterminant, determinan, определител*, 行列式",
    "rank": "rank, rang, rango, posto, ранг, 秩, linearly independent, linearly dependent",
    "qr": "qr, givens rotation*",
    "rref": "rref, echelon, row reduce, row canonical, *stufenform, échelonnée, escalonada, ступенчат*",
    "null_space": "null space, nullspace, nul, nullity, kernel, ker, kern, nullraum, noyau, núcleo, nucleo, ядро",
    "column_space": "column space, columnspace, col, spaltenraum, espacio columna",
    "eigenvalues": "eigen*, characteristic polynomial, characteristic equation, characteristic roots, "
    "charakteristische* polynom, valeur* propre*, vecteur* propre*, polynôme caractéristique, autovalor*, "
    "autovet*, autovector*, valor* propio*, собственн*, 特征值, 特征向量, 固有値",
    "request": "find, determine, calculate, compute, evaluate, simplify, what, which, give, get, obtain, state, write, "
    "work out, multiply, add, subtract, factor*, decompose, express, prove, show that, bestimme*, berechne*, ermittle, "
    "trouve*, calcul*, détermine*, halla*, determina*, encuentr*, encontr*, calcola*, trova*, bereken, bepaal, "
    "tentukan, hitung*, найдите, найти, вычисли*, 求, 计算",
    "check": "check, verify, confirm, substitute, plot, graph, sketch, draw, prüfe*, überprüfe*, vérifie*, "
    "comprueba, verifi*, проверьте",
    "using": "using, use, by, with, via, through, apply, mit, mittels, mithilfe, par, avec, utilisant, por, con, com, "
    "usando, mediante, методом, помощью",
    "homogeneous": "homogeneous system*, homogeneous equation*, homogeneous linear",
    "system": "system*, equation*, solution*, unknown*, augmented, consistent, intersect*, lösung*, *gleichung*, "
    "sistema*, système*, solución, систем*",
    "condition": "integer, integers, whole number*, natural number*, positive, nonnegative, non negative, primes, "
    "prime number*, diophantine, ganzzahlig*, ganze* zahl*, natürliche* zahl*, entier*, entero*, inteiro*, "
    "целых, натуральных, finite field, galois field",
    "real": "real",
}
"""What the words of a sentence mean for its question. A star stands for any letters, and a space also for a hyphen."""
SIGN_CONDITION = re.compile(r"\b(?:non[- ]?|not (?:be )?|never )negative|\bpositive", re.IGNORECASE)
"""Words that the option `nonnegative` meets."""
BOUNDING = re.compile(r"\b(?:is|are|be) (?:not |never )?(?:positive|negative|at least|at most|between)\b")
SETS = {
    "condition": r"(?:∈|\bin\b|\b[oO]ver\b) ?(?-i:[ZF] ?[_/{ ]*[\d₀-₉p]+|GF ?\(\d+\))|∈ ?(?-i:[ZNQ]|R ?[⁺+])",
    "real": r"∈ ?(?-i:R)",
}
"""The same in signs."""
