"""Fixing the items of a quadratic knapsack by the semidefinite bound.

Near half the total weight, that bound can leave a tenth of the Lagrangian gap. It runs without
cuts here: they would raise it a little, but take away much of the slack that fixes items.
"""

import itertools

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.mip.program import Rows
from qubo_mip.quadratic.record import QuadraticRecord
from qubo_mip.semidefinite.frame import Frame
from qubo_mip.semidefinite.products import Products
from qubo_mip.semidefinite.relaxation import Relaxation, SpinForm
from qubo_mip.semidefinite.side_rows import NO_COLUMNS, SideRows

_SOURCE = "the semidefinite bound"
_ROUNDS_PER_PASS, _LEAST_PASSES, _MOST_PASSES = 6, 3, 12
_WORTH_A_PASS = 0.05
"""The share of the free items that the last one must have fixed."""


def fixed_by_sdp(record: QuadraticRecord) -> Bits:
    """A partial point that keeps every solution below the cutoff. The record gets the bound."""
    run, size = record.run, record.structure.size
    [(columns, weights, _, capacity)] = record.structure.valid_rows()
    start, limit = np.array([0, size]), np.array([capacity])
    knapsack = Rows.at_most(start, np.array(columns), np.array(weights), limit, size)
    form, random = _spin_form(record.costs.left), np.random.default_rng(run.options.seed)
    frame = Frame.around(0.5 if record.incumbent is None else float(record.incumbent.mean()))
    partial, warm = np.full(size, FREE, np.int8), None
    for passes in range(1, _MOST_PASSES + 1):
        spins = int((partial == FREE).sum()) + 1
        products = Products(knapsack, partial, np.empty((0, 2), np.int64))
        side = SideRows(spins, Rows.stack([], spins**2), products, NO_COLUMNS)
        relaxation = Relaxation(form, partial, warm, random, 0, side, frame)
        with single_threaded_blas():
            for _ in itertools.islice(relaxation.rounds(run), _ROUNDS_PER_PASS):
                record.raise_bound(relaxation.bound - record.noise, _SOURCE)
            if record.done or run.stop:
                break
            cutoff = record.cutoff + record.noise
            excluded = relaxation.bounds_if_fixed(cutoff) >= cutoff
        decided, partial, warm = excluded.any(axis=0), partial.copy(), relaxation.warm_start()
        partial[relaxation.free[decided]] = excluded[0, decided]
        is_spent = passes >= _LEAST_PASSES and decided.mean() < _WORTH_A_PASS
        if is_spent or decided.all() or np.dot(weights, partial == 1) >= capacity:
            break
    return partial


def _spin_form(matrix: Floats) -> SpinForm:
    """Of x' matrix x, with x = (1 + s) / 2."""
    spins = np.pad((matrix + matrix.T) / 8, (1, 0))
    spins[0] = spins[:, 0] = spins.sum(axis=0)
    constant = float(matrix.sum() + matrix.trace()) / 4
    np.fill_diagonal(spins, 0)
    return SpinForm(spins, constant)
