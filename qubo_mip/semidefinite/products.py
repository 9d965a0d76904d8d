"""Linear rows inside the semidefinite bound, as products (Sherali and Adams; Lovasz and Schrijver).

A *factor* is a linear form in the spins that no solution makes negative: the constant 1, a literal,
or the slack on one side of a row. The product of two factors is not negative either, and is linear
in X = ss'. An equation needs no products: it confines X to a face of the cone.
"""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, Mask, group_by
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite.residual import Residual

_LEAST_VIOLATION = 0.01
_NEW_ENTRIES = 1.0
_FIXED_ENTRIES = 6
"""Both in entries of X."""
_LONG = 3
"""A shorter row says no more than that two literals exclude each other."""
_ROUNDING = 2.0**-50


class Products:
    """For the node at which `partial` has fixed some variables.

    Factor 0 is the constant; 1 + 2i and 2 + 2i are x_i and 1 - x_i; then come two for each row.
    The key of a product is 2 (a count + b), plus 1 for the row that says it is not positive.
    """

    def __init__(self, linear: Rows, partial: Bits, exclusions: Indices) -> None:
        """`exclusions` are pairs of literals, numbered from 0, that are never both true."""
        self._literals: Indices = 1 + np.flatnonzero(np.repeat(partial == FREE, 2))
        rest = Residual.of(linear, partial)
        self._size, is_equation = rest.size, linear.lower == linear.upper
        binds_below, binds_above = rest.low > rest.least, rest.high < rest.most
        is_range = (binds_below | binds_above) & ~is_equation
        binds = (binds_below | binds_above) & is_equation
        self.equations = rest.above(rest.low, binds)
        self._factors, self.exponents = _factors(rest, partial, is_range)
        self._lengths, self._count = np.diff(self._factors.indptr), self._factors.shape[0]

        lower_sides = 1 + 2 * len(partial) + 2 * np.arange(len(linear))
        self.equation_factors = lower_sides[binds]
        binding = np.append(
            lower_sides[is_range & binds_below], 1 + lower_sides[is_range & binds_above]
        )
        is_long = rest.lengths >= _LONG
        self._binding = binding[is_long[(binding - 1) // 2 - len(partial)]]
        is_whole = ~linear.any_in_row(linear.matrix.data != np.rint(linear.matrix.data))
        is_narrow = is_range & is_whole & (rest.high - rest.low == 1) & (rest.low % 1 == 0)
        ranges = self._keys(lower_sides, lower_sides + 1)
        zero = np.append(self._keys(*(1 + exclusions.T)), ranges[is_narrow & is_long])
        zero = self._affordable(zero, _FIXED_ENTRIES)
        others = self._affordable(ranges[is_range & ~is_narrow], _FIXED_ENTRIES)
        self._fixed = np.concatenate([zero + 1, zero, others, self._keys(0, binding)])
        self._fixed_rows = self._as_rows(self._fixed)
        self._separated = np.empty(0, np.int64)

    @property
    def keys(self) -> Indices:
        """One for each of its `rows`."""
        return np.append(self._fixed, self._separated)

    def of_keys(self, keys: Indices, prices: Floats) -> tuple[Indices, Indices, Floats]:
        """The two factors of each, and its price if the factors had not been scaled."""
        one, other = np.divmod(keys // 2, self._count)
        signed = np.where(keys % 2, -prices, prices)
        return one, other, np.ldexp(signed, -self.exponents[one] - self.exponents[other])

    def adopt(self, keys: Indices) -> None:
        """Start with the products that a parent node has separated."""
        is_alive = (self._entries(keys) > 0) & (keys % 2 == 0)
        self._separated = np.setdiff1d(keys[is_alive], self._fixed)

    def rows(self) -> list[Rows]:
        """Over the flattened X."""
        if not len(self._separated):
            return [self._fixed_rows]
        return [self._fixed_rows, self._as_rows(self._separated)]

    def renew(self, X: Floats, prices: Floats) -> Floats:
        """Drop the separated products that have no price, add those that X violates most, and
        return the prices in the new order.
        """
        if not len(self._binding):
            return prices
        fixed, separated = np.split(prices, [len(self._fixed)])
        kept, slacks = self._separated[separated > 0], (self._factors @ X)[self._binding]
        # Factors have absolute sums of about 1, so longer ones have smaller values.
        with_literals = slacks[:, :1, None] + slacks[:, 1:, None] * [1, -1]
        violation = -with_literals.reshape(len(slacks), -1).T * np.sqrt(
            self._lengths[self._binding]
        )
        literal, side = np.nonzero(violation > _LEAST_VIOLATION)
        order = np.argsort(-violation[literal, side])
        keys = self._keys(self._literals[literal[order]], self._binding[side[order]])
        new = self._affordable(keys[~np.isin(keys, kept)], _NEW_ENTRIES)
        self._separated = np.append(kept, new)
        return np.concatenate([fixed, separated[separated > 0], np.zeros(len(new))])

    def _keys(self, one: Indices | int, other: Indices) -> Indices:
        return 2 * (one * self._count + other)

    def _entries(self, keys: Indices) -> Indices:
        one, other = np.divmod(keys // 2, self._count)
        return self._lengths[one].astype(np.int64) * self._lengths[other]

    def _affordable(self, keys: Indices, share: float) -> Indices:
        return keys[np.cumsum(self._entries(keys)) <= share * self._size**2 + 1000]

    def _as_rows(self, keys: Indices) -> Rows:
        factors = self._factors
        one, other = np.divmod(keys // 2, self._count)
        start, columns, values, limits = _multiply(
            factors.indptr.astype(np.int64), factors.indices.astype(np.int64), factors.data,
            one, other, np.where(keys % 2, -1.0, 1.0), self._size, int(self._entries(keys).sum()),
        )  # fmt: skip
        return Rows.at_most(start, columns, values, limits, self._size**2)


def _factors(rest: Residual, partial: Bits, is_range: Mask) -> tuple[csr_array, Indices]:
    """Each is divided by a power of two, whose exponent comes with it.

    Those of fixed variables, and of the rows that are not ranges, are empty.
    """
    literals = 1 + np.flatnonzero(np.repeat(partial == FREE, 2))
    ranges, is_kept = np.flatnonzero(is_range), is_range[rest.row]
    sides = 1 + 2 * len(partial) + 2 * np.arange(len(is_range))
    total, spin, value = rest.least + rest.most, rest.spin[is_kept], rest.value[is_kept]
    parts = [
        ([0], [0], [1.0]),
        (literals, 0 * literals, np.ones(len(literals))),
        (literals, 1 + np.arange(len(literals)) // 2, np.where(literals % 2, 1.0, -1.0)),
        (sides[ranges], 0 * ranges, (total - 2 * rest.low)[ranges]),
        (sides[rest.row[is_kept]], spin, value),
        (sides[ranges] + 1, 0 * ranges, (2 * rest.high - total)[ranges]),
        (sides[rest.row[is_kept]] + 1, spin, -value),
    ]
    factor, spin, value = map(np.concatenate, zip(*parts, strict=True))
    count = 1 + 2 * len(partial) + 2 * len(is_range)
    exponents = np.frexp(np.bincount(factor, np.abs(value), count))[1].astype(np.int64)
    value = np.ldexp(value, -exponents[factor])
    start, order = group_by(factor, count)
    return csr_array((value[order], spin[order], start), shape=(count, rest.size)), exponents


@kernel
def _multiply(
    start: Indices,
    spin: Indices,
    weight: Floats,
    one: Indices,
    other: Indices,
    sign: Floats,
    size: int,
    room: int,
) -> tuple[Indices, Indices, Floats, Floats]:
    """The rows sign * (a's)(b's) >= 0, over the entries above the diagonal, with upper limits."""
    row_start, limits = np.zeros(len(one) + 1, np.int64), np.zeros(len(one))
    columns, values = np.empty(room, np.int64), np.empty(room)
    place, filled = np.full(size * size, -1), 0
    for row in range(len(one)):
        for a in range(start[one[row]], start[one[row] + 1]):
            for b in range(start[other[row]], start[other[row] + 1]):
                term = sign[row] * weight[a] * weight[b]
                limits[row] += _ROUNDING * abs(term)
                entry = min(spin[a], spin[b]) * size + max(spin[a], spin[b])
                if spin[a] == spin[b]:
                    limits[row] += term + _ROUNDING * abs(limits[row])
                elif place[entry] >= row_start[row]:
                    values[place[entry]] -= term
                else:
                    place[entry], columns[filled], values[filled] = filled, entry, -term
                    filled += 1
        row_start[row + 1] = filled
    return row_start, columns[:filled], values[:filled], limits
