"""What the engine is given: an exact objective, and rows that every solution meets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.mip.program import Rows


@dataclass(frozen=True, eq=False)
class BinaryProgram:
    """Minimise the objective under rows over the variables x and then the products of `pairs`.

    The limits of the rows allow for all tolerances and for the rounding of a sum over the row. So
    a point that misses a row in floating point is no solution; one that meets them all almost
    always is, but the record has the last word.
    """

    objective: Polynomial
    rows: Rows
    pairs: Indices
    """A line (i, j) with i < j for each product that occurs in the rows."""

    @property
    def size(self) -> int:
        return self.objective.size

    @cached_property
    def is_quadratic(self) -> Mask:
        """For each row, whether it has a product."""
        return np.asarray(np.diff(self.rows.matrix[:, self.size :].indptr) > 0)

    @cached_property
    def linear_rows(self) -> Rows:
        """Those without a product, over the variables alone."""
        rows = self.rows[~self.is_quadratic]
        return Rows(rows.matrix[:, : self.size], rows.lower, rows.upper)

    @cached_property
    def linked_rows(self) -> Rows:
        """The rows, and three for each product that tie its column to its factors."""
        return Rows.stack([self.rows, product_links(self.size, self.pairs)], self.rows.width)

    def with_products(self, x: Bits) -> Floats:
        """The columns of the rows at a point, or at each line of a table of points."""
        products = x[..., self.pairs[:, 0]] * x[..., self.pairs[:, 1]]
        return np.concatenate([x, products], axis=-1, dtype=np.float64)

    def meets_rows(self, x: Bits) -> bool:
        return bool((self.rows.violation(self.with_products(x)) <= 0).all())


def product_links(size: int, pairs: Indices) -> Rows:
    width = size + len(pairs)
    triples = np.column_stack([pairs, np.arange(size, width)])
    below = (Rows.of_equal_length(triples[:, [k, 2]], [-1, 1], 0, width) for k in (0, 1))
    return Rows.stack([Rows.of_equal_length(triples, [1, 1, -1], 1, width), *below], width)
