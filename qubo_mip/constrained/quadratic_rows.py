"""Quadratic rows that say something simpler: nothing, or that two literals conflict."""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.rows import activity_range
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


def without_forbidden_products(program: BinaryProgram) -> BinaryProgram:
    """A product for which some row has no room is 0, and its variables get a conflict row."""
    rows, sides = program.rows, program.rows.one_sided()
    room = sides.by_entry(sides.upper - activity_range(sides)[0])
    columns = np.unique(sides.matrix.indices[(sides.matrix.data > room) & (room >= 0)])
    columns = columns[columns >= program.size]
    matrix = rows.matrix.copy()
    matrix.data[np.isin(matrix.indices, columns)] = 0
    matrix.eliminate_zeros()
    conflicts = _forbidding(program.pairs[columns - program.size], 0b11, rows.width)
    return _with_rows(
        program, Rows.stack([Rows(matrix, rows.lower, rows.upper), conflicts], rows.width)
    )


def _forbidding(pairs: Indices, values: int, width: int) -> Rows:
    bits = np.array([values & 1, values >> 1])
    return Rows.of_equal_length(pairs, 2 * bits - 1, bits.sum() - 1, width)


def _with_rows(program: BinaryProgram, rows: Rows) -> BinaryProgram:
    is_used: Mask = np.bincount(rows.matrix.indices, minlength=rows.width) > 0
    is_used[: program.size] = True
    rows = Rows(csr_array(rows.matrix[:, is_used]), rows.lower, rows.upper)
    return BinaryProgram(program.objective, rows, program.pairs[is_used[program.size :]])
