"""From a QUBO to its squares and their rest. A wrong guess can cost time, but never the answer."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.plan import TINY
from qubo_mip.qubo.stable.graph import stable_form
from qubo_mip.recognition.penalties.cliques import strong_cliques
from qubo_mip.recognition.penalties.couplings import Couplings
from qubo_mip.recognition.penalties.gadgets import product_squares
from qubo_mip.recognition.penalties.noise import without_noise
from qubo_mip.recognition.penalties.squares import Penalties, Square, without
from qubo_mip.recognition.penalties.targets import with_targets
from qubo_mip.recognition.penalties.weighted import weighted_squares

_PASSES = 3
"""Taking some squares away can lay others bare, such as those with a smaller penalty."""
_HINT_PATIENCE, _HINT_SHARE = 10, 0.1
_LEFT_BY_PRODUCTS = Fraction(2, 3)
"""Of the pairs' mass. Lighter gadgets turn up by chance in any dense matrix."""
_NEARLY_ALL = 0.9
_LEAST_PENALTY, _LEFT_BY_WEIGHTS = Fraction(1, 16), Fraction(1, 3)
"""The digits of an integer look like slack bits, but their square is a pivot of the objective."""


def find_penalties(f: Polynomial, run: Run, hint: Bits | None = None) -> Penalties | None:
    """None unless the squares make up much of f. The hint is a good point, if one is known."""
    if not len(f.first):
        return None
    # Among the edges of a cut, only one square over all the vertices is likely to be a penalty.
    is_cut = not f.fields().any()
    if is_cut and len(f.first) < 0.45 * f.size * (f.size - 1):
        return None

    couplings, squares = Couplings(f), list[Square]()
    for _ in range(_PASSES):
        if run.stop or not (found := weighted_squares(couplings)):
            break
        if min(square.cost_at(1) for square in found) < _LEAST_PENALTY * f.unit:
            return None
        squares, couplings = squares + found, _after(found, couplings, f)
    weighted = squares
    if not is_cut and len(couplings.f.first) and not run.stop:
        products = product_squares(couplings)
        rest = _after(products, couplings, f)
        if _mass(rest.f) <= _LEFT_BY_PRODUCTS * _mass(couplings.f):
            squares, couplings = squares + products, rest
    cliques, rest = _cliques(couplings, f, run)
    counting = [square for square, _ in cliques]
    is_heavy = 2 * _mass(rest.f) <= _mass(f)
    if run.stop or not (is_heavy or (f.size > TINY and _coverage(squares + counting, f) >= 0.5)):
        return None
    if weighted and not _stand_out(weighted, rest.f):
        return None

    if hint is None:
        zero = np.zeros(f.size, np.int8)
        *_, hint = zero, *improvements(f, zero, _HINT_PATIENCE, run.share(_HINT_SHARE))
    if counting:
        if 2 * _mass(rest.f) > _mass(couplings.f) and not _count_alike(counting, hint):
            counting = []
        else:
            counting = with_targets(counting, [spread for _, spread in cliques], rest.f, hint)
    penalties = Penalties(f, squares + counting, without(f, squares + counting), hint)
    return penalties if penalties.squares and not _is_rather_a_graph(penalties) else None


def _after(squares: list[Square], couplings: Couplings, given: Polynomial) -> Couplings:
    """Rounding is left out, lest rows be seen in it."""
    if not squares:
        return couplings
    return Couplings(without_noise(given, without(couplings.f, squares))[0])


def _cliques(
    couplings: Couplings, given: Polynomial, run: Run
) -> tuple[list[tuple[Square, float]], Couplings]:
    """Each as "at most one" with the spread of its couplings; and what they leave."""
    found: list[tuple[Square, float]] = []
    for _ in range(_PASSES):
        f, cliques = couplings.f, [] if run.stop else strong_cliques(couplings)
        squares = [
            Square(own.variables, np.ones_like(own.variables), 1, own.coupling * f.unit / 2)
            for own in cliques
        ]
        # What the first pass leaves is mostly the objective, whose own cliques are no rows.
        if not squares or (found and not _are_lines(squares, f)):
            break
        rest = _after(squares, couplings, given)
        if _mass(rest.f) >= _mass(f):
            break
        found += zip(squares, (own.spread for own in cliques), strict=True)
        couplings = rest
    return found, couplings


def _stand_out(squares: list[Square], rest: Polynomial) -> bool:
    """Whether their pairs far outweigh what is left among their variables."""
    own = sum(
        square.penalty * (sum(sizes) ** 2 - sum(a * a for a in sizes))
        for square in squares
        for sizes in [np.abs(square.weights).tolist()]
    )
    is_member = np.isin(np.arange(rest.size), np.concatenate([s.variables for s in squares]))
    left = np.abs(rest.quadratic[is_member[rest.first] & is_member[rest.second]]).sum()
    return bool(rest.unit * int(left) <= _LEFT_BY_WEIGHTS * own)


def _are_lines(squares: list[Square], f: Polynomial) -> bool:
    """Whether nearly every variable lies in exactly one."""
    members = np.concatenate([square.variables for square in squares])
    return bool((np.bincount(members, minlength=f.size) == 1).mean() >= _NEARLY_ALL)


def _count_alike(squares: list[Square], x: Bits) -> bool:
    """Triangles of equal couplings arise by chance, but a good point does not treat those alike."""
    counts = np.array([x[square.variables].sum() for square in squares])
    return bool((counts == max(np.median(counts), 1)).mean() >= _NEARLY_ALL)


def _is_rather_a_graph(penalties: Penalties) -> bool:
    """A stable set has a search of its own, which is better unless the cliques are true rows."""
    f = penalties.given
    if stable_form(f) is None or 10 * _mass(penalties.rest) <= _mass(f):
        return False
    is_met = not penalties.violated_by(penalties.hint)
    return not is_met or _coverage(penalties.squares, f) < _NEARLY_ALL


def _mass(f: Polynomial) -> Fraction:
    return f.unit * int(np.abs(f.quadratic).sum())


def _coverage(squares: Sequence[Square], f: Polynomial) -> float:
    members = [np.empty(0, np.int64), *(square.variables for square in squares)]
    return len(np.unique(np.concatenate(members))) / f.size
