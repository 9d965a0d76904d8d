"""Linear rows inside the semidefinite bound, as products (Sherali and Adams; Lovasz and Schrijver).

A *factor* is a linear form in the spins that no solution makes negative: the constant 1, a literal,
or the slack on one side of a row. The product of two factors is not negative either, and is linear
in X = ss'. An equation needs no products: it confines X to a face of the cone.
"""

import numpy as np
from scipy.sparse import csr_array, hstack, identity, vstack

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import kernel
from qubo_mip.mip.program import Rows

_LEAST_VIOLATION = 0.01
_NEW_ENTRIES = 1.0
_FIXED_ENTRIES = 6
"""Both in entries of X."""
_ROUNDING = 2.0**-50


class Products:
    """For the node at which `partial` has fixed some variables.

    Factor 0 is the constant; 1 + 2i and 2 + 2i are x_i and 1 - x_i; then come two for each row.
    The key of a product is 2 (a count + b), plus 1 for the row that says it is not positive.
    """

    def __init__(self, linear: Rows, partial: Bits, exclusions: Indices) -> None:
        """`exclusions` are pairs of literals, numbered from 0, that are never both true."""
        free = np.flatnonzero(partial == FREE)
        self._size = len(free) + 1
        self._literals: Indices = 1 + np.flatnonzero(np.repeat(partial == FREE, 2))
        matrix, used = linear.matrix[:, free], linear.matrix @ (partial == 1)
        total, reach = matrix.sum(axis=1), abs(matrix).sum(axis=1)
        least, most = (total - reach) / 2, (total + reach) / 2
        low, high = np.maximum(linear.lower - used, least), np.minimum(linear.upper - used, most)
        is_live = (low > least) | (high < most)
        is_equation = is_live & (linear.lower == linear.upper)
        is_range = is_live & ~is_equation

        # In spins, 2 (a'x - low) = (sum a - 2 low) s_0 + a's.
        above = hstack([(total - 2 * low)[:, None], matrix], format="csr")
        below = hstack([(2 * high - total)[:, None], -matrix], format="csr")
        self.equations: Floats = above[is_equation].toarray()
        unit = identity(len(partial), format="csr")[:, free]
        ones = (partial == FREE)[:, None] * 1.0
        constant = csr_array(([1.0], ([0], [0])), shape=(1, self._size))
        factors = vstack(
            [
                constant,
                _interleaved(hstack([ones, unit]), hstack([ones, -unit])),
                _interleaved(above * is_range[:, None], below * is_range[:, None]),
            ],
            format="csr",
        )
        factors.eliminate_zeros()
        whole = Rows(factors, *np.zeros((2, factors.shape[0])))
        self._factors = whole.scaled(np.exp2(-np.frexp(whole.extremes()[1])[1])).matrix
        self._lengths, self._count = np.diff(self._factors.indptr), factors.shape[0]

        sides = 1 + 2 * len(partial) + 2 * np.arange(len(linear))
        self._binding = np.append(
            sides[is_range & (low > least)], 1 + sides[is_range & (high < most)]
        )
        fraction = abs(matrix - matrix.rint()).sum(axis=1)
        is_narrow = is_range & (fraction == 0) & (high - low == 1)
        # A row of two variables says no more than their exclusion.
        is_long = np.diff(matrix.indptr) > 2
        ranges = self._keys(sides, sides + 1)
        zero = np.append(self._keys(*(1 + exclusions.T)), ranges[is_narrow & is_long])
        others = self._affordable(ranges[is_range & ~is_narrow], _FIXED_ENTRIES)
        zero = self._affordable(zero, _FIXED_ENTRIES)
        self._fixed = np.concatenate([zero + 1, zero, others, self._keys(0, self._binding)])
        self._binding = self._binding[self._lengths[self._binding] > 3]
        self._fixed_rows = self._as_rows(self._fixed)
        self._separated = np.empty(0, np.int64)

    @property
    def keys(self) -> Indices:
        """One for each of its `rows`."""
        return np.append(self._fixed, self._separated)

    def adopt(self, keys: Indices) -> None:
        """Start with the products that a parent node has separated."""
        is_alive = (self._entries(keys) > 0) & (keys % 2 == 0)
        self._separated = np.setdiff1d(keys[is_alive], self._fixed)

    def rows(self) -> Rows:
        """Over the flattened X."""
        return Rows.stack([self._fixed_rows, self._as_rows(self._separated)], self._size**2)

    def renew(self, X: Floats, prices: Floats) -> Floats:
        """Drop the separated products that have no price, add those that X violates most, and
        return the prices in the new order.
        """
        if not len(self._binding):
            return prices
        fixed, separated = np.split(prices, [len(self._fixed)])
        kept, sides = self._separated[separated > 0], self._factors[self._binding]
        norms = np.sqrt((sides * sides).sum(axis=1))
        violation = -(self._factors[self._literals] @ (sides @ X).T) / norms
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


def _interleaved(even: csr_array, odd: csr_array) -> csr_array:
    order = np.arange(2 * even.shape[0]).reshape(2, -1).T.ravel()
    return csr_array(vstack([even, odd], format="csr")[order])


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
