"""The LP bounds with triangle and square inequalities (Tavares 8.7 and 8.8), by separation."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.exact import to_floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Separator
from qubo_mip.mip.program import Rows
from qubo_mip.mip.proximal import proximal_bounds
from qubo_mip.mip.relaxation import simplex_bounds
from qubo_mip.qubo.cuts.metric import MetricCuts
from qubo_mip.qubo.cuts.odd_cycles import CutGraph
from qubo_mip.qubo.cuts.triangles import Triangles

_SMALL = 24
_LARGEST_FOR_ALL_TRIPLES = 250
_SPARSE_DEGREE = 7


def triangle_energy(f: Polynomial, run: Run, least_terms: int) -> Fraction:
    cuts = MetricCuts(f.size, Triangles(f, least_terms))
    return _energy(f, cuts.width, cuts.triangles, _is_sparse(f) and least_terms > 1, run)


def cubic_energy(f: Polynomial, run: Run) -> Fraction:
    """On the terms alone, all triangles amount to the odd cycles."""
    if f.size <= _SMALL or (f.size <= _LARGEST_FOR_ALL_TRIPLES and not _is_sparse(f)):
        return triangle_energy(f, run, least_terms=0)
    return _energy(f, f.size + len(f.first), CutGraph(f).separate, _is_sparse(f), run)


def quartic_energy(f: Polynomial, run: Run) -> Fraction:
    if f.size > _LARGEST_FOR_ALL_TRIPLES:
        raise InputError(
            f"the bound quartic takes up to {_LARGEST_FOR_ALL_TRIPLES} connected variables, "
            f"not {f.size}; use cubic or sdp"
        )
    cuts = MetricCuts(f.size, Triangles(f, least_terms=0))

    def separate(point: Floats) -> Rows:
        return Rows.stack([cuts.triangles(point), cuts.squares(point)], cuts.width)

    return _energy(f, cuts.width, separate, False, run)


def _is_sparse(f: Polynomial) -> bool:
    return 2 * len(f.first) <= _SPARSE_DEGREE * f.size


def _energy(f: Polynomial, width: int, separate: Separator, sparse: bool, run: Run) -> Fraction:
    """x_i x_j = (x_i + x_j - z_ij) / 2. Only a small or sparse LP suits the simplex method."""
    unit, cost = f.normalised.unit, np.zeros(width)
    whole = np.concatenate([f.fields(), -f.quadratic])
    cost[: len(whole)] = to_floats(whole, unit / 2)
    best = Fraction(f.lowest_conceivable_energy())
    engine = simplex_bounds if sparse or f.size <= _SMALL else proximal_bounds
    with suppress(HaltedError):
        for bound in engine(cost, separate, run):
            best = max(best, Fraction(bound) / unit)
    return best
