"""The solver's warnings, in words that hold on the page, in the API and on the command line."""

from app.errors import Notice

ILL_CONDITIONED = 1e10
ILL_IN_SINGLE = 1e5

AGREEMENT = Notice(
    "rank_estimated",
    "There are more equations than independent unknowns, and doubles cannot tell whether they agree exactly or only "
    "nearly. x is the best fit either way; check the residual of each equation.",
)
ROUNDED_RANK = Notice(
    "rank_estimated",
    "The rank is an estimate: the rounding of the entries is large enough to change it. "
    "Write irrational entries so that they do not cancel, or give a noise tolerance (rank_tolerance).",
)
NOT_UNIQUE = Notice(
    "not_unique",
    "Other values of the unknowns may meet the constraints and fit just as well. This is one of them. "
    "Add an equation or a constraint to tell them apart.",
)


def about_condition(scaled_condition: float) -> list[Notice]:
    if scaled_condition <= ILL_CONDITIONED:
        return []
    size = "above 1e15" if scaled_condition > 1e15 else f"about {scaled_condition:.0e}".replace("e+", "e")
    message = (
        f"The matrix is nearly singular (its condition number after scaling is {size}), so the last digits of the "
        "input move the answer. If the entries are rounded or measured, give their relative noise as the noise "
        "tolerance (rank_tolerance)."
    )
    return [Notice("ill_conditioned", message)]


def about_single_precision(scaled_condition: float) -> list[Notice]:
    if not ILL_IN_SINGLE < scaled_condition <= ILL_CONDITIONED:
        return []
    message = (
        "The matrix was saved in single precision, with 7 digits, and is nearly singular for so few (its condition "
        f"number after scaling is about {scaled_condition:.0e}), so their rounding moves the answer. Save it in "
        "double precision, or give 1e-6 as the noise tolerance (rank_tolerance)."
    )
    return [Notice("ill_conditioned", message.replace("e+0", "e").replace("e+", "e"))]


def about_rank(rank: int, shape: tuple[int, int], truncated: bool) -> list[Notice]:
    if rank in (0, min(shape)):
        return []
    if truncated:
        why = "directions weaker than the noise tolerance count as zero. Lower it to keep more of them."
    else:
        why = (
            "doubles cannot tell zero from nearly zero. Exact arithmetic settles it for a small rational system; "
            "for noisy data, give a noise tolerance (rank_tolerance)."
        )
    return [Notice("rank_estimated", f"The rank, {rank}, is an estimate: {why}")]


def about_bound(bound: float | None, full_rank: bool) -> list[Notice]:
    if bound is not None:
        return []
    why = "refinement did not confirm the answer" if full_rank else "the answer depends on the estimated rank"
    message = f"There is no error bound, because {why}. Check the residual, or solve a small rational system exactly."
    return [Notice("unverified", message)]
