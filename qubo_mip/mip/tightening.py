"""Cutting a big M down to what the bounds of the other columns need."""

import math
from dataclasses import replace

import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.propagation import implied_bounds, widened, with_cutoff

_LEAST_GAIN = 16


def tightened(program: Program, cutoff: float = math.inf) -> Program:
    """It keeps every solution whose objective is at most the cutoff."""
    if program.quadratic.nnz or program.binaries.all():
        return program
    low, high = implied_bounds(with_cutoff(program, cutoff))
    if (low > high).any():
        return program
    low, high = widened(low, high)
    lower, upper = np.maximum(program.lower, low), np.minimum(program.upper, high)
    bounded = replace(program, lower=lower, upper=upper)
    is_inequality = np.isinf(program.rows.lower) | np.isinf(program.rows.upper)
    sides = program.rows[is_inequality].one_sided()
    if not _shrink_switches(sides, bounded):
        return program
    return replace(bounded, rows=Rows.stack([program.rows[~is_inequality], sides], program.width))


def _shrink_switches(rows: Rows, program: Program) -> bool:
    """A *switch* is a binary with a value at which its row cannot bind. Says whether one shrank."""
    values, columns = rows.matrix.data, rows.matrix.indices
    sizes = np.abs(values) * program.free_binaries[columns]
    largest = np.flatnonzero((sizes > 0) & (sizes == rows.by_entry(rows.by_row(np.maximum, sizes))))
    row, first = np.unique(rows.by_entry(np.arange(len(rows)))[largest], return_index=True)
    switch = largest[first]
    most: Floats = values * np.where(values > 0, program.upper[columns], program.lower[columns])
    most[switch] = 0
    rest = (rows.by_row(np.add, most) + rows.by_row(np.add, np.abs(most)) / 8)[row]
    # The limit on the rest of the row, while the switch is at the value where it binds.
    binding = rows.upper[row] - np.maximum(values[switch], 0)
    needed = np.maximum(rest - binding, 0)
    is_exact = binding + np.maximum(values[switch], 0) == rows.upper[row]
    shrinks = is_exact & (needed > 0) & (_LEAST_GAIN * needed < sizes[switch])
    row, switch = row[shrinks], switch[shrinks]
    values[switch] = np.sign(values[switch]) * np.exp2(np.ceil(np.log2(needed[shrinks])))
    rows.upper[row] = binding[shrinks] + np.maximum(values[switch], 0)
    return bool(shrinks.any())
