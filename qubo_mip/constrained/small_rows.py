"""Quadratic rows over a few variables, which are understood by trying all their values."""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.mip.program import Rows

_FEW = 4


def without_small_quadratic_rows(program: BinaryProgram) -> BinaryProgram:
    """Those that always hold, such as a formulation's triangles, are dropped. Those over two
    variables become a linear row for each pair of values that they forbid.
    """
    rows, size, width = program.rows, program.size, program.rows.width
    own = np.arange(size)
    factors = np.concatenate([np.column_stack([own, own]), program.pairs])[rows.matrix.indices]
    row_of = rows.by_entry(np.arange(len(rows)))
    members, member_of = np.unique(row_of[:, None] * size + factors, return_inverse=True)
    first = np.searchsorted(members, size * np.arange(len(rows) + 1))
    places = np.minimum(member_of.reshape(-1, 2) - first[row_of, None], _FEW)
    counts = np.diff(first)

    is_met = np.empty((2**_FEW, len(rows)), np.bool_)
    for values in range(2**_FEW):
        activity = rows.by_row(np.add, rows.matrix.data * (values >> places & 1).all(axis=1))
        is_met[values] = (rows.lower <= activity) & (activity <= rows.upper)
    is_idle = program.is_quadratic & (counts <= _FEW) & is_met.all(axis=0)
    is_pair = program.is_quadratic & (counts == 2)
    pairs = members[first[:-1][is_pair, None] + np.arange(2)] % size
    clauses = [_forbidding(pairs[~is_met[values, is_pair]], values, width) for values in range(4)]
    return _with_rows(program, Rows.stack([rows[~is_idle & ~is_pair], *clauses], width))


def _forbidding(pairs: Indices, values: int, width: int) -> Rows:
    bits = np.array([values & 1, values >> 1])
    return Rows.of_equal_length(pairs, 2 * bits - 1, bits.sum() - 1, width)


def _with_rows(program: BinaryProgram, rows: Rows) -> BinaryProgram:
    is_used: Mask = np.bincount(rows.matrix.indices, minlength=rows.width) > 0
    is_used[: program.size] = True
    rows = Rows(csr_array(rows.matrix[:, is_used]), rows.lower, rows.upper)
    return BinaryProgram(program.objective, rows, program.pairs[is_used[program.size :]])
