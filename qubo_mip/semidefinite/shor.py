"""Shor's bound on its own, solved to convergence: plain, with cuts, or under linear rows."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import FREE, Indices, RowTuple
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm
from qubo_mip.semidefinite.side_rows import SideRows

_SPINS_IN_CUT = {"none": 0, "triangle": 3, "hypermetric": 7}
_WINDOW = 10
_SETTLED = 2e-6
_MOST_ROUNDS = 400


def shor_energy(f: Polynomial, run: Run, cuts: str, rows: Rows | None = None) -> Fraction:
    return Fraction(converged(f, run, cuts, rows).bound) / f.normalised.unit


def converged(f: Polynomial, run: Run, cuts: str = "none", rows: Rows | None = None) -> Relaxation:
    """The relaxation of the normalised polynomial."""
    form = SpinForm.of(f.normalised)
    nothing_fixed = np.full(f.size, FREE, np.int8)
    random = np.random.default_rng(run.options.seed)
    side = SideRows(f.size + 1, rows) if rows else None
    relaxation = Relaxation(form, nothing_fixed, None, random, _SPINS_IN_CUT[cuts], side)
    bounds = [relaxation.bound]
    highest = form.constant + np.abs(form.matrix).sum()  # only infeasible rows lift it beyond
    with single_threaded_blas():
        for _ in relaxation.rounds(run):
            bounds.append(relaxation.bound)
            progress = bounds[-1] - bounds[max(0, len(bounds) - 1 - _WINDOW)]
            settled = len(bounds) > 2 * _WINDOW and progress <= _SETTLED * abs(bounds[-1])
            if settled or len(bounds) > _MOST_ROUNDS or bounds[-1] > highest:
                break
    return relaxation


def spin_rows(size: int, linear: Iterable[RowTuple], first: Indices, second: Indices) -> Rows:
    """Rows with small whole numbers, and x[first] x[second] = 0, over the entries of X = ss'.

    Here x_i = (1 + X_0i) / 2 and x_i x_j = (1 + X_0i + X_0j + X_ij) / 4, with first < second.
    """
    width = (size + 1) ** 2
    entries = np.stack([first + 1, second + 1, (first + 1) * (size + 1) + second + 1], axis=1)
    parts = [Rows.of_equal_length(entries, sign, -sign, width) for sign in (1, -1)]
    for columns, values, low, high in linear:
        row = csr_array((values, np.add(columns, 1), [0, len(columns)]), shape=(1, width))
        for sign, limit in ((1, high), (-1, low)):
            if np.isfinite(limit) and row.count_nonzero():
                upper = np.array([sign * (2 * limit - sum(values))])
                parts.append(Rows(sign * row, np.array([-np.inf]), upper))
    return Rows.stack(parts, width)
