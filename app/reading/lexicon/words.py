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
JOINING = DEFINING | _words(
    "and if when then also that so such for by using via from to in of is are the what how hence thus but while",
    "at on please pls thanks get gives have has satisfy",
    "und nach für wenn et pour par si para por per se en och og ve dan và и для если",
)
KNOWN = INSTRUCTIONS | JOINING
ABOUT_MATRICES = _words(
    "an this following linear system equation equations matrix matrices vector vectors augmented coefficient we be",
    "coefficients constant constants right hand side gauss gaussian jordan elimination problem exercise example",
    "question here unknown unknowns",
)
"""These cannot change a matrix, so no warning tells of them."""
AUXILIARIES = _words("does will would should must can")
"""Some of these also name things, so they count as words only inside a question."""
ARITHMETIC = _words(
    "plus minus times over half twice double triple thrice sum difference product ratio quotient third quarter",
    "negative squared cubed percent dozen hundred thousand million billion lakh crore divided multiplied less more",
    "two three four five six seven eight nine ten not or oder ou mal fois moins menos más",
)
"""These would change an equation, so none is passed over beside one."""
CHANGING = _words("double triple twice half halve negate transpose transposed replace change instead")
SCALING = _words("mod modulo scale scaled thousands millions")
ANSWERS = _words("answer answers ans solution lösung réponse respuesta solución resposta ответ")
OCCASIONS = _words("at for when if put let für pour para")
AND = _words("and und et")
CONJUNCTIONS = _words("y e i a ו و")
"""These mean "and" only where algebra cannot read them."""
FILLERS = _words(
    "the all of out me value values matrix matrices product products sum difference expression vector number numbers",
    "sie die das den la le les el los las il o os матрицу",
)
"""These may stand between a request and its formula."""
MODULUS = re.compile(r"mod(ulo|ulus)?\d*", re.IGNORECASE)
FINITE_FIELD = re.compile(r"\b(?i:in|over) ?[ZF][_/{ ]*[\d₀-₉]|GF\(\d|(?i:\b(?:finite|galois) field)")
ADDRESS = re.compile(r"\b(?:https?://|www\.)[^\s<>\"$]+|\b[\w.]{1,64}@[a-z][\w.]*\.(?:com|org|net|edu)\b")

CONTROLS = _words("for while if def function switch try do with foreach parfor repeat")
BRANCHES = _words("else elif elseif except finally catch case otherwise")
ENDS = _words("end endfor endif endwhile endfunction endswitch end_try_catch enddo od fi until")
BARE_COMMANDS = _words("clear clc close format tic figure hold grid")
"""A comma ends these. It does not end an import."""

PHRASES = {
    "solve": "solve, löse, lösen, résoudre, résolvez, résous, resuelv*, resolver, resolva, risolv*, решите, решить, "
    "nach, 解方程, 求解",
    "request": "find, determine, calculate, compute, evaluate, simplify, what, what s, which, give, get, obtain, "
    "state, list, write down, work out, need, want, put, bring, reduce, multiply, add, subtract, factor, factorize, "
    "factorise, decompose, express, bestimme*, berechne*, ermittle, trouve*, calcul*er, calculez, détermine*, halla*, "
    "calcul, calcula, calcular, calcule, determina*, encuentr*, encontr*, calcola*, trova*, bereken, bepaal, "
    "tentukan, hitung*, найдите, найти, вычисли*, 求, 计算",
    "check": "check, verify, confirm, substitute, plot, graph, sketch, draw, prüfe*, überprüfe*, vérifie*, "
    "comprueba, verifi*, проверьте",
    "using": "using, use, by, with, via, through, from, whose, apply, mit, mittels, mithilfe, par, avec, utilisant, "
    "por, con, com, usando, mediante, методом, помощью",
    "method": "method, rule, approach, technique, test, methode, verfahren",
    "system": "system*, equation*, solution*, unknown*, augmented, simultaneous, intersect*, lösung*, *gleichung*, "
    "sistema*, système*, solución, систем*",
    "matrix": "matrix, matrices, matrice, matriz, matriks, матриц*, 矩阵",
    "inverse": "invers, inverse, inverses, invert, inversa, inverso, invertiere*, обратн*, 逆矩阵, 逆行列",
    "determinant": "det, determinant, determinants, determinante, déterminant, determinan, определител*, 行列式",
    "rank": "rank, rang, rango, posto, ранг, 秩",
    "qr": "qr",
    "rref": "rref, echelon, row reduce, row canonical, *stufenform, échelonnée, escalonada, ступенчат*",
    "null_space": "null space, nullspace, nul, nullity, kernel, ker, kern, nullraum, noyau, núcleo, nucleo, ядро",
    "column_space": "column space, columnspace, col, spaltenraum, espacio columna",
    "eigenvalues": "eigen*, characteristic polynomial, characteristic equation, characteristic roots, "
    "charakteristische* polynom, valeur* propre*, vecteur* propre*, polynôme caractéristique, autovalor*, "
    "autovet*, autovector*, valor* propio*, собственн*, 特征值, 特征向量, 固有値",
    "other": "singular value*, svd, lu, plu, ldl, cholesky, schur, jordan form, jordan normal, jordan canonical, "
    "trace, norm, condition number, adj, adjoint, adjugate, cofactors, cofactor matrix, minors, permanent, "
    "transpose, pseudo inverse, pseudoinverse, exponential, diagonali*, orthonormal*, gram schmidt, row space, "
    "left null space, left nullspace, positive definite, minimal polynomial, spectral radius, cross product, "
    "dot product, area, perimeter, distance between, angle between, maximi*, minimi*",
    "condition": "integer, integers, whole number*, natural number*, positive, nonnegative, non negative, primes, "
    "prime number*, diophantine, ganzzahlig*, ganze* zahl*, natürliche* zahl*, entier*, entero*, inteiro*, "
    "целых, натуральных",
    "real": "real",
    "homogeneous": "homogeneous system*, homogeneous equation*, homogeneous linear",
    "nothing": "non homogeneous, nearest integer, nearest whole number, an integer or, integers or, integer or, "
    "as positive, is positive, integer coefficients, positive direction, real world, real life",
}
"""What the words of a sentence mean for its question. A star stands for any letters, and a space also for a hyphen."""
REQUESTS = frozenset(PHRASES["request"].split(", "))
