"""Rewriting rows whose columns are quadratic functions of 0-1 variables."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.quadratic_rows import (
    without_forbidden_products,
    without_small_quadratic_rows,
)
from qubo_mip.constrained.rows import substituted, tidied
from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows

ONE = -1
"""As a factor, the constant 1."""
_NO_PAIRS = np.empty((0, 2), np.int64)


class Monomials(NamedTuple):
    """Each `column` is the sum of its terms, coefficient * x[first] * x[second]."""

    column: Indices
    first: Indices
    second: Indices
    coefficient: Indices

    def values(self, x: Bits, width: int) -> Floats:
        factors = np.append(x, 1)
        terms = self.coefficient * factors[self.first] * factors[self.second]
        return np.bincount(self.column, terms, width).astype(np.float64)

    def rewrite(self, rows: Rows, size: int, others: Indices) -> tuple[Rows, Indices]:
        """The rows over the variables, their products and the `others` among the old columns; and
        the pairs of those products.
        """
        low, high = np.sort([self.first, self.second], axis=0)
        is_used = np.isin(self.column, rows.matrix.indices) & (self.coefficient != 0)
        is_pair, is_constant = is_used & (low != ONE) & (low != high), high == ONE
        keys, pair_of = np.unique((low * size + high)[is_pair], return_inverse=True)
        high[is_pair] = size + pair_of
        is_used &= ~is_constant
        width = size + len(keys)
        old = np.append(self.column[is_used], others)
        new = np.append(high[is_used], width + np.arange(len(others)))
        values = np.append(self.coefficient[is_used], np.ones(len(others)))
        change = coo_array((values, (old, new)), shape=(rows.width, width + len(others)))
        constant = np.bincount(self.column, self.coefficient * is_constant, rows.width)
        pairs = np.column_stack(np.divmod(keys, max(size, 1)))
        return substituted(rows, change.tocsr(), constant.astype(np.float64)), pairs


def program_of(objective: Polynomial, rows: Rows, pairs: Indices = _NO_PAIRS) -> BinaryProgram:
    """With its rows in their plainest form. Their limits must include any tolerance."""
    program = BinaryProgram(objective, tidied(rows), pairs)
    if len(pairs):
        program = without_forbidden_products(without_small_quadratic_rows(program))
        program = BinaryProgram(objective, tidied(program.rows), program.pairs)
    return program


def with_fixings(program: BinaryProgram, partial: Bits) -> BinaryProgram:
    """The program of the FREE variables, in their order."""
    own = np.arange(program.size)
    first, second = np.concatenate([np.column_stack([own, own]), program.pairs]).T
    place = np.where(partial == FREE, np.cumsum(partial == FREE) - 1, ONE)
    is_alive = (partial[first] != 0) & (partial[second] != 0)
    monomials = Monomials(np.arange(len(first)), place[first], place[second], 1 * is_alive)
    objective = program.objective.substitute(partial)
    return program_of(objective, *monomials.rewrite(program.rows, objective.size, own[:0]))
