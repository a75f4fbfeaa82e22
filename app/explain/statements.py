"""State the cases of a system as a teacher would."""

from dataclasses import dataclass, replace
from itertools import count, product
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly

from app.errors import Choice, counted
from app.explain.digits import MOST_DIGITS, qualified, written
from app.explain.formulas import combination, number, relation
from app.numbers.formula import Formula, Value, formula_text, letters_of, nearest, parameters_of, square_root
from app.numbers.rational import ONE, ZERO
from app.problem.expression import Expression, Name, Relation, Row, Sum, Words
from app.problem.plain import plain
from app.solver.solution import Case, Parametric, Solution, Symbolic

OUTCOMES = {
    "unique": "one solution",
    "infinite": "infinitely many solutions",
    "inconsistent": "no solution",
    None: "this case is not worked out. Give some of the parameters a value to see it",
}
NOT_REAL = "No real value gives this case."
LONGEST_ROOTS = 160
"""Characters past which a value with roots reads better as a decimal."""


@dataclass(frozen=True)
class Statement:
    """One case in words."""

    case: Case
    unknowns: list[str]
    parameters: list[str]

    def heading(self) -> list[str | Expression]:
        """Return "If k ≠ 1 and k ≠ -2: one solution"."""
        return [*self.premise(), f": {OUTCOMES[self.case.kind]}"]

    def premise(self) -> list[str | Expression]:
        """Return "If k ≠ 1 and k ≠ -2"."""
        if not (conditions := self._conditions()):
            return [f"For {'every value' if len(self.parameters) == 1 else 'all values'}"]
        parts: list[str | Expression] = []
        for k, each in enumerate(conditions):
            parts += ["If " if k == 0 else " and " if k == len(conditions) - 1 else ", ", each]
        return parts

    def _conditions(self) -> list[Expression]:
        case = self.case
        given = case.values if len(case.zero) > 1 else {}
        return [
            *(relation(Name(name), "=", value) for name, value in given.items()),
            *(condition(each, "=") for each in case.zero[len(given) :]),
            *(condition(each, "≠") for each in case.nonzero),
        ]

    @property
    def is_unreal(self) -> bool:
        """Whether it is plain that no real values meet the conditions."""
        is_complex = (-1 in letters_of(value) and not parameters_of([value]) for value in self.case.values.values())
        return any(is_complex) or any(map(_lacks_real_zero, self.case.zero))

    def decimal_roots(self) -> list[Expression]:
        """Return "k ≈ 1.25992" for each root of a condition that is left as a polynomial, the real ones first."""
        found: list[Expression] = []
        for each in self.case.zero:
            if (single := _in_one_letter(each)) is None or single.degree() < 3:
                continue
            (name,) = parameters_of([each])
            balls: list[Any] = single.complex_roots()
            roots = sorted((complex(ball.mid()) for ball, _ in balls), key=lambda z: (bool(z.imag), z.real, -z.imag))
            found += [relation(Name(name), "≈", written(root, 6)) for root in roots if np.isfinite(root)]
        return found

    def lines(self) -> list[Expression]:
        """Return the general solution: a formula for each unknown, and then those that are free."""
        start, basis, free = self.case.particular, self.case.null_space, self.case.free
        if start is None or basis is None:
            return []
        if start.size > len(self.unknowns):
            sides = start.shape[1]
            names = [f"{name}_{k}" for name in self.unknowns for k in range(1, sides + 1)]
            free = free and [j * sides + k for j in free for k in range(sides)]
            basis = np.kron(basis, np.where(np.eye(sides), np.array(ONE), np.array(ZERO))) if len(basis) else basis
        else:
            names = self.unknowns
        taken = {*names, *self.parameters}
        fresh = (name for k in count(len(basis) > 1) if (name := f"t{k or ''}") not in taken)
        letters = [names[j] for j in free] if free else [next(fresh) for _ in basis]
        things = [None, *map(Name, letters)]
        rows = np.vstack([start.reshape(1, -1), basis.reshape(len(basis), start.size)]).T
        fixed: list[Expression] = [
            relation(Name(name), "=", combination(zip(row, things, strict=True)))
            for name, row in zip(names, rows, strict=True)
            if name not in letters
        ]
        return fixed + [is_free(Name(letter)) for letter in letters]

    def choices(self, given: list[str]) -> list[Choice]:
        """Offer each point of a case that fixes its parameters. `given` holds the values that are in force."""
        roots = [_roots(each) for each in self.case.zero[len(self.case.values) :]]
        found = []
        for pairs in product(*roots):
            point = dict(pairs)
            point |= {name: _at(value, point) for name, value in self.case.values.items()}
            if point and not parameters_of(point.values()) and all(_at(each, point) for each in self.case.nonzero):
                label = ", ".join(f"{name} = {plain(number(value))}" for name, value in sorted(point.items()))
                values = [f"{name}={formula_text(value)}" for name, value in sorted(point.items())]
                found.append(Choice(label, {"values": given + values}))
        return found


def statements(symbolic: Symbolic, unknowns: list[str]) -> list[Statement]:
    return [Statement(case, unknowns, symbolic.parameters) for case in symbolic.cases]


def verdict(symbolic: Symbolic) -> str:
    return f"{counted(len(symbolic.cases), 'case')} for {', '.join(symbolic.parameters)}"


def trust_sentence(solution: Parametric) -> str:
    return qualified("The formulas are exact.", solution)


def in_roots(solution: Solution) -> list[Expression]:
    """Return the exact lines of a system with square roots, if they are short. One solution has its decimals too."""
    if not solution.symbolic:
        return []
    (statement,) = statements(solution.symbolic, solution.unknowns)
    lines, values = statement.lines(), statement.case.particular
    if values is None or any(len(plain(line)) > LONGEST_ROOTS for line in lines):
        return []
    if solution.kind != "unique":
        return lines
    return [_with_decimal(line, value) for line, value in zip(lines, values.flat, strict=True)]


def _with_decimal(line: Expression, value: Value) -> Expression:
    if not (isinstance(line, Relation) and isinstance(value, Formula) and np.isfinite(double := nearest(value))):
        return line
    return replace(line, rest=(*line.rest, ("≈", number(written(double, MOST_DIGITS)))))


def is_free(unknown: Expression) -> Expression:
    return Row((Row((unknown, Words(" is free"))),))


def _at(value: Value, point: dict[str, Value]) -> Value:
    return value.substituted(point) if isinstance(value, Formula) else value


def condition(polynomial: Value, sign: str) -> Expression:
    """Solve for a parameter where that is simple: b = 2a, or k = 1 ± √2. Otherwise compare with zero."""
    assert isinstance(polynomial, Formula)
    if solved := _solved(polynomial):
        return relation(Name(solved[0]), sign, solved[1])
    if (roots := _roots(polynomial)) and (sign == "=" or not _lacks_real_zero(polynomial)):
        (name, high), (_, low) = roots
        centre, spread = (high + low) / fmpq(2), ("±", number((high - low) / fmpq(2)))
        return relation(Name(name), sign, Sum((("+", number(centre)), spread) if centre else (spread,)))
    if len(polynomial.top) == 2 and (other := str(-polynomial))[0].isalpha() and other < str(polynomial):
        polynomial = -polynomial  # ad - bc, not bc - ad.
    return relation(polynomial, sign, ZERO)


def _solved(polynomial: Formula) -> tuple[str, Value] | None:
    """Of the parameters that appear only times a number, solve for the one with the shortest formula."""
    found = []
    for name, degree in zip(polynomial.ring.names, polynomial.top.degrees(), strict=False):
        rest = polynomial.substituted({name: ZERO})
        if degree == 1 and not parameters_of([slope := polynomial.substituted({name: ONE}) - rest]):
            found.append((name, -rest / slope))
    return min(found, key=lambda pair: ("/" in (text := formula_text(pair[1])), len(text)), default=None)


def _in_one_letter(polynomial: Value) -> fmpq_poly | None:
    if not isinstance(polynomial, Formula) or len(polynomial.ring.letters) > 1:
        return None
    terms = {power: coefficient for (power,), coefficient in polynomial.top.terms()}
    return fmpq_poly([terms.get(power, 0) for power in range(max(terms) + 1)])


def _roots(polynomial: Value) -> list[tuple[str, Value]]:
    """Return the two roots of a rational quadratic, each with the name of its parameter."""
    if (single := _in_one_letter(polynomial)) is None or single.degree() != 2:
        return []
    (c, b, a), (name,) = single.coeffs(), parameters_of([polynomial])
    root = square_root(b * b - 4 * a * c)
    return [] if root is None else [(name, (each - b) / (2 * a)) for each in (root, -root)]


def _lacks_real_zero(polynomial: Value) -> bool:
    """This is certain in one letter. In more, only a positive number plus squares is recognised."""
    if (single := _in_one_letter(polynomial)) is not None:
        roots: list[Any] = single.complex_roots()
        return not any(root.imag.is_zero() for root, _ in roots)
    terms = dict(polynomial.top.terms()) if isinstance(polynomial, Formula) else {}
    are_squares = all(c > 0 and not any(power % 2 for power in powers) for powers, c in terms.items())
    return are_squares and not all(map(any, terms))
