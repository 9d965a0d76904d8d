"""The rows that were found, in words."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.recognition.penalties.squares import Penalties, Square, without

_MOST_ROWS, _MOST_TERMS, _MOST_VIOLATED = 50, 20, 2
_PATIENCE = 10


def rows_found(
    penalties: Penalties, labels: Sequence[Hashable], is_over_spins: bool
) -> Iterator[str]:
    squares = penalties.squares
    kinds = Counter(map(_kind, squares))
    found = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items())
    yield f"found in the penalties: {found}" + "; x is 1 where a spin is 1" * is_over_spins
    for square in squares[:_MOST_ROWS]:
        yield f"{_row(square, labels)}, with the penalty {float(square.cost_at(1)):.6g}"
    if len(squares) > _MOST_ROWS:
        yield f"and {len(squares) - _MOST_ROWS} more rows"


def rows_violated(
    penalties: Penalties, labels: Sequence[Hashable], x: Bits, run: Run
) -> Iterator[str]:
    """For a point that is at least as good as any that meets them."""
    violated = penalties.violated_by(x)
    if not violated:
        return
    rows = " and ".join(_row(square, labels) for square in violated[:_MOST_VIOLATED])
    more = len(violated) - _MOST_VIOLATED
    if not len(penalties.rest.magnitudes):
        verdict = "no point meets all the rows"
    else:
        doubt = "" if _can_be_met(penalties, x, run) else ", or no point meets all the rows"
        verdict = f"the penalty is too weak{doubt}"
    yield f"{verdict}: the solution violates {rows}" + f" and {more} more" * (more > 0)


def _can_be_met(penalties: Penalties, x: Bits, run: Run) -> bool:
    """Whether a short search on the squares alone shows it."""
    own = np.empty(0, np.int64)
    nothing = Polynomial.from_terms(len(x), own, own, own, Fraction(1), Fraction(0))
    points = improvements(-without(nothing, penalties.squares), x, _PATIENCE, run)
    return any(not penalties.violated_by(point) for point in points)


def _kind(square: Square) -> str:
    if square.is_product:
        return "product"
    if (square.weights != 1).any():
        return "weighted row"
    return {1: "at-most-one row", 2: "one-hot row"}.get(square.twice_target, "cardinality row")


def _row(square: Square, labels: Sequence[Hashable]) -> str:
    names = [f"x[{_name(labels[v])}]" for v in square.variables[:_MOST_TERMS].tolist()]
    if square.is_product:
        return "{2} = {0} {1}".format(*names)
    terms = (
        f"{'-' if a < 0 else '+'} {f'{abs(a)} ' * (abs(a) != 1)}{name}"
        for a, name in zip(square.weights.tolist(), names, strict=False)
    )
    body = " ".join(terms).removeprefix("+ ")
    if len(square.variables) > _MOST_TERMS:
        body += f" + ... ({len(square.variables)} terms)"
    if square.low == square.high:
        return f"{body} = {square.low}"
    is_bounded_below = square.low > np.minimum(square.weights, 0).sum()
    return f"{square.low} <= " * bool(is_bounded_below) + f"{body} <= {square.high}"


def _name(label: Hashable) -> str:
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
