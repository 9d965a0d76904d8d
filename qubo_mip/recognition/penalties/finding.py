"""From a QUBO to its squares and their rest. A wrong guess can cost time, but never the answer."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Bits
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.stable.graph import stable_form
from qubo_mip.recognition.penalties.cliques import Clique, strong_cliques
from qubo_mip.recognition.penalties.couplings import Couplings
from qubo_mip.recognition.penalties.gadgets import product_squares
from qubo_mip.recognition.penalties.squares import Penalties, Square, without
from qubo_mip.recognition.penalties.targets import with_targets
from qubo_mip.recognition.penalties.weighted import weighted_squares

_PASSES_FOR_CLIQUES = 3
"""Each finds the rows of one size of penalty."""
_HINT_PATIENCE, _HINT_SHARE = 10, 0.1


def find_penalties(f: Polynomial, run: Run, hint: Bits | None = None) -> Penalties | None:
    """None unless the squares make up much of f. The hint is a good point, if one is known."""
    if not len(f.first):
        return None
    # Among the edges of a cut, only one square over all the vertices is likely to be a penalty.
    is_cut = not f.fields().any()
    if is_cut and len(f.first) < 0.45 * f.size * (f.size - 1):
        return None

    squares: list[Square] = []
    couplings = Couplings(f)
    for find in (weighted_squares, product_squares)[: 1 if is_cut else 2]:
        if len(couplings.f.first) and not run.stop and (found := find(couplings)):
            squares, couplings = squares + found, Couplings(without(couplings.f, found))
    before_cliques, counting, spreads = couplings.f, list[Square](), list[float]()
    for _ in range(_PASSES_FOR_CLIQUES):
        cliques = [] if run.stop else strong_cliques(couplings)
        found = [_at_most_one(clique, couplings.f.unit) for clique in cliques]
        rest = without(couplings.f, found)
        if not found or not _are_significant(found, couplings.f, rest, are_first=not counting):
            break
        counting, spreads = counting + found, spreads + [clique.spread for clique in cliques]
        couplings = Couplings(rest)
    if run.stop or not _are_significant(squares + counting, f, couplings.f, are_first=True):
        return None

    if hint is None:
        zero = np.zeros(f.size, np.int8)
        *_, hint = zero, *improvements(f, zero, _HINT_PATIENCE, run.share(_HINT_SHARE))
    counting = with_targets(counting, spreads, couplings.f, hint) if counting else []
    penalties = Penalties(f, squares + counting, without(before_cliques, counting), hint)
    return None if _is_rather_a_graph(penalties) else penalties


def _at_most_one(clique: Clique, unit: Fraction) -> Square:
    return Square(clique.variables, np.ones_like(clique.variables), 1, clique.coupling * unit / 2)


def _are_significant(
    squares: list[Square], f: Polynomial, rest: Polynomial, are_first: bool
) -> bool:
    """They must lighten the pairs; by half, unless they cover half the variables.

    What earlier cliques have left is mostly the objective, whose own cliques are no rows.
    """
    if not squares or _mass(rest) >= _mass(f):
        return False
    if not are_first:
        return _coverage(squares, f.size) >= 0.9
    return _coverage(squares, f.size) >= 0.5 or 2 * _mass(rest) <= _mass(f)


def _is_rather_a_graph(penalties: Penalties) -> bool:
    """A stable set has a search of its own, which is better unless the cliques are true rows."""
    f = penalties.whole
    if stable_form(f) is None or 10 * _mass(penalties.rest) <= _mass(f):
        return False
    is_met = not penalties.violated_by(penalties.hint)
    return not is_met or _coverage(list(penalties.squares), f.size) < 0.95


def _mass(f: Polynomial) -> Fraction:
    return f.unit * int(np.abs(f.quadratic).sum())


def _coverage(squares: list[Square], size: int) -> float:
    return len(np.unique(np.concatenate([square.variables for square in squares]))) / size
