"""A mixed-integer program as arrays: what the solvers and the file writers are given."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csr_array, vstack

from qubo_mip.core.arrays import Floats, Indices, Mask, RowTuple, Unsigned

FEASIBILITY_TOLERANCE = 1e-6


class RowArrays(NamedTuple):
    """Row r is  sum value[k] x[column[k]] <= limit[r],  over k in start[r] : start[r + 1]."""

    start: Unsigned
    column: Unsigned
    value: Floats
    limit: Floats


@dataclass(frozen=True)
class Rows:
    """lower <= matrix @ point <= upper."""

    matrix: csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def at_most(
        cls, start: Indices, columns: Indices, values: Floats, upper: ArrayLike, width: int
    ) -> "Rows":
        """Row r has the entries start[r] : start[r + 1], and no lower limit."""
        count = len(start) - 1
        matrix = csr_array((values, columns, start), shape=(count, width), dtype=np.float64)
        return cls(matrix, np.full(count, -np.inf), np.full(count, upper, dtype=np.float64))

    @classmethod
    def of_equal_length(
        cls, columns: Indices, values: ArrayLike, upper: ArrayLike, width: int
    ) -> "Rows":
        """Like `at_most`, with one line of `columns` a row; `values` is broadcast to them."""
        count, length = columns.shape
        entries = np.broadcast_to(np.asarray(values, np.float64), columns.shape).flatten()
        return cls.at_most(length * np.arange(count + 1), columns.flatten(), entries, upper, width)

    @classmethod
    def of_tuples(cls, rows: Iterable[RowTuple], width: int) -> "Rows":
        columns, values, lower, upper = list(zip(*rows, strict=True)) or [()] * 4
        entries = (
            np.array([value for own in values for value in own], np.float64),
            np.array([column for own in columns for column in own], np.int64),
            np.cumsum([0, *map(len, columns)]),
        )
        matrix = csr_array(entries, shape=(len(columns), width))
        return cls(matrix, np.array(lower, np.float64), np.array(upper, np.float64))

    @classmethod
    def stack(cls, parts: Sequence["Rows"], width: int) -> "Rows":
        """A narrower part gets further columns, which are empty."""
        if not parts:
            return cls(csr_array((0, width)), np.empty(0), np.empty(0))
        assert all(part.width <= width for part in parts)
        matrices = [part.matrix for part in parts]
        entries = (
            np.concatenate([matrix.data for matrix in matrices], dtype=np.float64),
            np.concatenate([matrix.indices for matrix in matrices]),
            np.concatenate([[0], *(np.diff(matrix.indptr) for matrix in matrices)]).cumsum(),
        )
        return cls(
            csr_array(entries, shape=(len(entries[2]) - 1, width)),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
        )

    @property
    def width(self) -> int:
        return int(self.matrix.shape[1])

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, which: Indices | Mask | slice) -> "Rows":
        return Rows(self.matrix[which], self.lower[which], self.upper[which])

    def __iter__(self) -> Iterator[RowTuple]:
        """Each row as (columns, values, lower, upper) in plain Python numbers."""
        start = self.matrix.indptr.tolist()
        columns, values = self.matrix.indices.tolist(), self.matrix.data.tolist()
        for row, limits in enumerate(zip(self.lower.tolist(), self.upper.tolist(), strict=True)):
            entries = slice(start[row], start[row + 1])
            yield columns[entries], values[entries], *limits

    def arrays(self) -> RowArrays:
        """For kernels, without the lower limits."""
        start, column = self.matrix.indptr.astype(np.uint32), self.matrix.indices.astype(np.uint32)
        return RowArrays(start, column, self.matrix.data, self.upper)

    def by_row(self, combine: np.ufunc, entries: NDArray[Any], empty: float = 0.0) -> Floats:
        """Combine a number for each entry into one for each row."""
        start = self.matrix.indptr
        combined, filled = np.full(len(self), empty), np.diff(start) > 0
        combined[filled] = combine.reduceat(entries, start[:-1][filled])
        return combined

    def any_in_row(self, entries: Mask) -> Mask:
        """For each row, whether one of its entries is marked."""
        return self.by_row(np.logical_or, entries) > 0

    def by_entry(self, numbers: NDArray[Any]) -> NDArray[Any]:
        """Each row's number, for each of its entries."""
        return np.repeat(numbers, np.diff(self.matrix.indptr))

    def extremes(self) -> tuple[Floats, Floats]:
        """The smallest and the largest absolute entry of each row; 1 if it has none."""
        sizes = np.abs(self.matrix.data)
        smallest = self.by_row(np.minimum, np.where(sizes > 0, sizes, np.inf), 1.0)
        largest = self.by_row(np.maximum, sizes, 1.0)
        return np.where(largest > 0, smallest, 1.0), np.where(largest > 0, largest, 1.0)

    def limit_sizes(self) -> Floats:
        """The larger absolute value of each row's finite limits; 0 if it has none."""
        return np.abs(np.nan_to_num([self.lower, self.upper], posinf=0, neginf=0)).max(axis=0)

    def scaled(self, factors: Floats) -> "Rows":
        """Each row times a positive factor. Powers of two round nothing."""
        matrix = self.matrix.copy()
        matrix.data *= self.by_entry(factors)
        return Rows(matrix, self.lower * factors, self.upper * factors)

    def one_sided(self) -> "Rows":
        """The same restrictions, each as an upper limit."""
        above, below = self[np.isfinite(self.upper)], self[np.isfinite(self.lower)]
        limits = np.append(above.upper, -below.lower)
        matrix = vstack([above.matrix, -below.matrix], format="csr")
        return Rows(matrix, np.full(len(limits), -np.inf), limits)

    def violation(self, point: Floats) -> Floats:
        """By how much each row is violated; negative where it has slack."""
        activity = self.matrix @ point
        return np.asarray(np.maximum(self.lower - activity, activity - self.upper))

    def dual_bound(
        self, cost: Floats, prices: Floats, lower: Floats | float = 0, upper: Floats | float = 1
    ) -> float:
        """For prices >= 0: no point of this box in the cube, within the limits, costs less."""
        reduced, paid = cost + prices @ self.matrix, prices * self.upper
        size = np.abs(cost).sum() + (prices @ abs(self.matrix)).sum() + np.abs(paid).sum()
        return float(np.minimum(reduced * lower, reduced * upper).sum() - paid.sum() - 1e-13 * size)

    def violated_at(self, point: Floats) -> "Rows":
        return self[self.violation(point) > FEASIBILITY_TOLERANCE]


@dataclass(frozen=True)
class Program:
    """Minimise constant + cost @ point + point @ quadratic @ point over the rows and bounds."""

    cost: Floats
    quadratic: coo_array
    """Upper triangular."""
    constant: float
    rows: Rows
    lower: Floats
    upper: Floats
    integer: Mask

    @classmethod
    def binary(cls, cost: Floats, rows: Rows, quadratic: coo_array | None = None) -> "Program":
        size = len(cost)
        pairs = coo_array((size, size)) if quadratic is None else quadratic
        return cls(cost, pairs, 0.0, rows, np.zeros(size), np.ones(size), np.ones(size, np.bool_))

    @property
    def width(self) -> int:
        return len(self.cost)

    @property
    def binaries(self) -> Mask:
        """The columns that can only be 0 or 1, fixed ones included."""
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    @property
    def free_binaries(self) -> Mask:
        return self.integer & (self.lower == 0) & (self.upper == 1)

    def objective(self, point: Floats) -> float:
        products = point[self.quadratic.row] * point[self.quadratic.col]
        return float(self.constant + self.cost @ point + self.quadratic.data @ products)

    def rounded(self, point: Floats) -> Floats:
        """The point with its integer columns exactly whole."""
        return np.where(self.integer, np.rint(point), point)

    def magnitudes(self) -> Floats:
        """The absolute values of the nonzero objective coefficients."""
        return np.abs(np.concatenate([self.cost[self.cost != 0], self.quadratic.data]))

    def nearly_admits(self, point: Floats) -> bool:
        """Whether a point with whole integer columns is feasible, as a solver sees that."""
        doubt = np.where(self.integer, 1e-14, FEASIBILITY_TOLERANCE) * np.abs(point)
        allowed = FEASIBILITY_TOLERANCE + abs(self.rows.matrix) @ doubt
        return self.bounds_admit(point) and bool((self.rows.violation(point) <= allowed).all())

    def bounds_admit(self, point: Floats) -> bool:
        excess = np.maximum(self.lower - point, point - self.upper)
        return bool((excess <= FEASIBILITY_TOLERANCE).all())

    def with_values(self, columns: Indices, values: Floats) -> "Program":
        """The columns are fixed, as far as their bounds allow; otherwise it is infeasible."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = np.maximum(lower[columns], values)
        upper[columns] = np.minimum(upper[columns], values)
        return replace(self, lower=lower, upper=upper)
