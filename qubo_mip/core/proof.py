"""When the rounding margin that a finished floating-point search leaves still counts as a proof."""

from fractions import Fraction

RELATIVE_TOLERANCE = Fraction(1, 10**9)
ABSOLUTE_TOLERANCE = Fraction(1, 10**6)
SHARE_OF_SMALLEST_COEFFICIENT = Fraction(1, 100)

IMPRECISE_NOTE = (
    "the search finished, but the coefficients span more digits than floating point resolves: "
    "the gap is the margin for rounding"
)


def is_negligible(
    gap: Fraction, objective: Fraction, smallest: Fraction, largest: Fraction, whole: bool
) -> bool:
    """Whether `gap` is too small to matter, given the range of the coefficients.

    With whole coefficients a gap of one could hide a better solution, however large the objective.
    """
    if whole and gap >= 1:
        return False
    return gap <= max(
        RELATIVE_TOLERANCE * abs(objective),
        SHARE_OF_SMALLEST_COEFFICIENT * smallest,
        min(ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE * largest),
    )
