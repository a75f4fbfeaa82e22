"""A set of values of the parameters: where some polynomials are zero, and some others are not."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

from flint import fmpq_mpoly_ctx, nmod_mpoly_ctx

from app.numbers.elimination import Swelling
from app.numbers.formula import Polynomial, Ring, primitive
from app.solver.exact.letters.groebner import Budget, groebner, remainder

LARGE, SMALL = 300_000, 400
"""About how many digits one polynomial of a basis may have: at all, and where the basis is only a convenience."""
PRIME = 2**61 - 1


@dataclass(frozen=True)
class Region:
    """`solved` gives some parameters in terms of the rest. `basis` is a Gröbner basis of the other conditions.

    It always holds the squares of the roots. Every polynomial in `nonzero` is irreducible, and in normal form.
    The parts of a region share its budget.
    """

    ring: Ring
    budget: Budget
    basis: tuple[Polynomial, ...]
    solved: dict[int, Polynomial] = field(default_factory=dict)
    nonzero: tuple[Polynomial, ...] = ()

    @staticmethod
    def everywhere(ring: Ring, budget: Budget) -> "Region":
        return Region(ring, budget, tuple(ring.relations))

    @property
    def conditions(self) -> list[Polynomial]:
        """The part of the basis that concerns the parameters."""
        return [each for each in self.basis if self.ring.has_names(each)]

    def normal(self, polynomial: Polynomial) -> Polynomial:
        """Return the simplest polynomial that has the same values here."""
        if any(polynomial.degrees()[k] > 0 for k in self.solved):
            polynomial = polynomial.compose(*(self.solved.get(k, v) for k, v in enumerate(self.ring.context.gens())))
        return remainder(polynomial, self.basis, self.budget)  # type: ignore[no-any-return]

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """Return the distinct factors of a nonzero polynomial that hold a parameter, the simplest first."""
        if not self.ring.has_names(polynomial):
            return []
        found = (primitive(factor)[1] for factor, _ in polynomial.factor()[1] if self.ring.has_names(factor))
        return sorted(
            found, key=lambda each: (each.total_degree(), len(each), [abs(c) for c in each.coeffs()], str(each))
        )

    def avoiding(self, polynomials: Iterable[Polynomial]) -> "Region | None":
        """Return the part where none of these is zero either, or None if that is plainly empty."""
        nonzero: list[Polynomial] = []
        for each in map(self.normal, (*self.nonzero, *polynomials)):
            if not each:
                return None
            nonzero += [factor for factor in self.factors(each) if factor not in nonzero]
        return replace(self, nonzero=tuple(nonzero))

    def where_zero(self, polynomial: Polynomial) -> list["Region"]:
        """Return the part where a polynomial is zero, in disjoint pieces of which none is empty."""
        polynomial = self.normal(polynomial)
        if not polynomial:
            return [self]
        if solution := self._solution(polynomial):
            return self._with_solved(*solution)
        return replace(self, basis=self._basis([*self.basis, polynomial]))._in_pieces()

    def split(self, factors: list[Polynomial]) -> Iterator["Region"]:
        """Yield the pieces where some of these is zero. A point belongs to the first that is zero there."""
        for k, factor in enumerate(factors):
            if rest := self.avoiding(factors[:k]):
                yield from rest.where_zero(factor)

    def is_empty(self) -> bool:
        """With a new letter t, 1 - t·(the product of `nonzero`) has no zero in common with the basis (Rabinowitsch)."""
        if not self.nonzero or len(self.basis) <= 1 or not self.conditions:  # The ideal is prime.
            return False
        wider = ("v", self.ring.context.nvars() + 1)
        product = reduce(lambda product, each: self.normal(product * each), self.nonzero)
        if not product:
            return True

        def has_no_zero(context: Any) -> bool:
            *basis, moved = (_moved(each, context) for each in (*self.basis, product))
            return bool(groebner([*basis, 1 - context.gens()[-1] * moved], LARGE, self.budget)[0].is_constant())

        # The test modulo a prime is quick. If it errs, an empty case is listed, which is true but needless.
        return has_no_zero(nmod_mpoly_ctx.get(wider, modulus=PRIME, ordering="degrevlex")) and has_no_zero(
            fmpq_mpoly_ctx.get(wider, "degrevlex")
        )

    def _solution(self, polynomial: Polynomial) -> tuple[int, Polynomial] | None:
        """Solve for the last parameter that appears only as a multiple of itself."""
        for k in reversed(range(len(self.ring.names))):
            slope = polynomial.derivative(k)
            if slope and slope.is_constant():
                return k, self.ring.context.gen(k) - polynomial / slope
        return None

    def _with_solved(self, k: int, value: Polynomial) -> list["Region"]:
        only = Region(self.ring, self.budget, tuple(self.ring.relations), {k: value})
        solved = {j: only.normal(each) for j, each in self.solved.items()} | only.solved
        conditions = [each for each in map(only.normal, self.conditions) if each]
        return replace(self, basis=self._basis([*only.basis, *conditions]), solved=solved)._in_pieces()

    def _in_pieces(self) -> list["Region"]:
        """Substitute what can be solved for, and split along any condition that factors."""
        if (self.basis and self.basis[0].is_constant()) or not (region := self.avoiding(())):
            return []
        for condition in region._consequences():
            if solution := region._solution(condition):
                return region._with_solved(*solution)
            if (factors := region.factors(condition)) != [primitive(condition)[1]] and all(map(region.normal, factors)):
                return list(region.split(factors))
        solved = {k: region.normal(each) for k, each in region.solved.items()}
        return [] if region.is_empty() else [replace(region, solved=solved)]

    def _consequences(self) -> Iterator[Polynomial]:
        """Yield polynomials that are zero here. Those with parameters eliminated are the likeliest to factor."""
        yield from self.conditions
        if len(self.conditions) > 1:
            context = self.ring.context
            by_letters = fmpq_mpoly_ctx.get(context.names(), "lex")
            with suppress(Swelling):
                found = groebner((_moved(each, by_letters) for each in self.basis), SMALL, self.budget)
                yield from filter(self.ring.has_names, (_moved(each, context) for each in found))

    def _basis(self, polynomials: list[Polynomial]) -> tuple[Polynomial, ...]:
        return tuple(primitive(each)[1] for each in groebner(polynomials, LARGE, self.budget))


def _moved(polynomial: Polynomial, context: Any) -> Any:
    """Return a multiple of a polynomial in another order or field, perhaps with more letters."""
    more = (0,) * (context.nvars() - polynomial.context().nvars())
    return context.from_dict({(*powers, *more): each.p for powers, each in primitive(polynomial)[1].terms()})
