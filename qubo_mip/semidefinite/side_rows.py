"""All that restricts the relaxation of one node beyond its cuts, with the prices of those rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.mip.program import Rows
from qubo_mip.semidefinite.face import Face
from qubo_mip.semidefinite.products import Products

_ROUNDING = 1e-13
_WIDE = 100.0
_REPAIRS = 3


@dataclass(frozen=True)
class Columns:
    """Continuous columns beside X, in units that make their entries about as large as its."""

    cost: Floats
    lower: Floats
    upper: Floats

    def box(self, offset: int) -> Rows:
        count = len(self.cost)
        own = csr_array(eye_array(count, offset + count, k=offset))
        return Rows(own, self.lower, self.upper).one_sided()

    def least(self, reduced: Floats, doubt: Floats) -> float:
        """The least that the columns can cost, at costs that may be off by `doubt`."""
        costs, ends = np.array([reduced - doubt, reduced + doubt]), [[self.lower], [self.upper]]
        terms = (costs * np.where(costs != 0, ends, 0)).min(axis=(0, 1))
        return float(terms.sum() - _ROUNDING * np.abs(terms).sum())

    def settle(self, rows: Rows, prices: Floats, offset: int) -> tuple[Floats, float]:
        """Prices at which no column gains by running far off, and the least that all then cost."""
        if not len(self.cost):
            return prices, 0.0
        entries = rows.matrix[:, offset:]
        by_row, is_wide = Rows(entries, rows.lower, rows.upper), self.upper > self.lower + _WIDE
        for repair in range(_REPAIRS + 1):
            pull, size = 2 * prices @ entries, 2 * prices @ abs(entries)
            doubt = _ROUNDING * (np.abs(self.cost) + size) * (size > 0)
            reduced = self.cost + pull
            rises = (reduced < doubt) & (self.cost >= 0) & (self.upper > np.abs(self.lower))
            falls = (reduced > -doubt) & (self.cost <= 0) & (-self.lower > np.abs(self.upper))
            runs_off = is_wide & (rises | falls) & (size > 0)
            if repair == _REPAIRS or not runs_off.any():
                break
            share = np.ones(len(pull))
            share[runs_off] = np.abs(self.cost[runs_off]) / (np.abs(pull) + 4 * doubt)[runs_off]
            prices = prices * by_row.by_row(np.minimum, np.minimum(share, 1)[entries.indices], 1)
        return prices, self.least(reduced, doubt)


NO_COLUMNS = Columns(*np.empty((3, 0)))


class Bequest(NamedTuple):
    """What a node passes on to its children."""

    own_prices: Floats
    keys: Indices
    product_prices: Floats
    amounts: Floats


class SideRows:
    def __init__(
        self, size: int, own: Rows, products: Products | None = None, columns: Columns = NO_COLUMNS
    ) -> None:
        """`own` has upper limits, and the columns of the flattened X, of which it uses only those
        above the diagonal, and then the `columns`. Parent and child must have the same such rows.
        """
        self._width, self.products, self.columns = own.width, products, columns
        self._own, self._given = own, len(own)
        if len(columns.cost):
            self._own = Rows.stack([own, columns.box(size * size)], self._width)
        self.face = Face(products.equations if products else np.empty((0, size)))
        self.prices = np.zeros(len(self._own) + (len(products.keys) if products else 0))
        self.amounts = np.clip(np.zeros(len(columns.cost)), columns.lower, columns.upper)

    def least_cost(self) -> float:
        """Of the columns, whatever the rows say; infinity if the equations contradict."""
        cost = self.columns.cost
        return np.inf if self.face.is_empty else self.columns.least(cost, 0 * cost)

    def behind(self, cuts: Rows) -> Rows:
        """The cuts, and then a row for each price."""
        products = self.products.rows() if self.products else []
        return Rows.stack([cuts, self._own, *products], self._width)

    def settle(self, rows: Rows, prices: Floats) -> tuple[Floats, float]:
        """For the rows of `behind`: the prices to certify, and the least that the columns cost."""
        prices, first = prices.copy(), len(prices) - len(self.prices)
        prices[first + self._given : first + len(self._own)] = 0  # `least` sees to their bounds
        return self.columns.settle(rows, prices, self._width - len(self.amounts))

    def renew(self, X: Floats) -> None:
        if self.products is not None:
            own, products = np.split(self.prices, [len(self._own)])
            self.prices = np.append(own, self.products.renew(X, products))

    def bequest(self) -> Bequest:
        own, products = np.split(self.prices, [len(self._own)])
        keys = self.products.keys if self.products else np.empty(0, np.int64)
        return Bequest(
            own[: self._given].copy(),
            keys[products > 0],
            products[products > 0],
            self.amounts.copy(),
        )

    def inherit(self, bequest: Bequest) -> None:
        assert self.products is not None
        self.products.adopt(bequest.keys)
        keys = self.products.keys
        _, here, there = np.intersect1d(keys, bequest.keys, return_indices=True)
        self.prices = np.zeros(len(self._own) + len(keys))
        self.prices[: self._given] = bequest.own_prices
        self.prices[len(self._own) + here] = bequest.product_prices[there]
        self.amounts = np.clip(bequest.amounts, self.columns.lower, self.columns.upper)
