"""A model as a file states it, in exact numbers."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices, Integers, Mask
from qubo_mip.core.exact import compact, exact_integers

Limit = int | Fraction | float
"""Exact. Infinity is no limit."""

NO_FACTOR = -1


@dataclass(frozen=True, eq=False)
class Sums:
    """Term k adds unit * whole[k] * x[first[k]] * x[second[k]] to the sum numbered row[k].

    A linear term has NO_FACTOR for its second. Terms come in any order, and may repeat.
    """

    row: Indices
    first: Indices
    second: Indices
    whole: Integers
    unit: Fraction

    @classmethod
    def of(cls, values: Any, first: Any, second: Any = NO_FACTOR, row: Any = 0) -> "Sums":
        """One index stands for the same in all terms."""
        whole, unit = exact_integers(values, lambda _: "a coefficient")
        return cls.of_whole(whole, unit, first, second, row)

    @classmethod
    def of_whole(
        cls, whole: Integers, unit: Fraction, first: Any, second: Any, row: Any = 0
    ) -> "Sums":
        row, first, second = (np.full(len(whole), k, np.int64) for k in (row, first, second))
        return cls(row, first, second, compact(whole), unit).where(whole != 0)

    def where(self, chosen: Mask | Indices | slice) -> "Sums":
        parts = (self.row, self.first, self.second, self.whole)
        row, first, second, whole = (part[chosen] for part in parts)
        return Sums(row, first, second, whole, self.unit)

    def __add__(self, other: "Sums") -> "Sums":
        unit = Fraction(1, math.lcm(self.unit.denominator, other.unit.denominator))
        whole = [sums.whole.astype(object) * int(sums.unit / unit) for sums in (self, other)]
        return Sums(
            np.append(self.row, other.row),
            np.append(self.first, other.first),
            np.append(self.second, other.second),
            compact(np.concatenate(whole)),
            unit,
        )

    def merged(self) -> "Sums":
        """In order, with first >= second, like terms added up, and none that is zero."""
        first, second = np.maximum(self.first, self.second), np.minimum(self.first, self.second)
        order = replace(self, first=first, second=second).where(
            np.lexsort((second, first, self.row))
        )
        keys = np.stack([order.row, order.first, order.second])
        starts = np.flatnonzero(np.diff(keys, prepend=NO_FACTOR - 1).any(axis=0))
        whole = np.add.reduceat(order.whole, starts)
        return replace(order.where(starts), whole=whole).where(whole != 0)

    def spans(self, count: int) -> Iterator[slice]:
        """Where each of the sums lies, once they are `merged`."""
        starts = np.searchsorted(self.row, np.arange(count + 1)).tolist()
        return map(slice, starts[:-1], starts[1:])

    @property
    def is_pair(self) -> Mask:
        return np.asarray(self.second != NO_FACTOR)

    def in_decimals(self) -> "Sums":
        """For coefficients that have passed through floats."""
        if self.unit.denominator == 1:
            return self
        values = self.coefficients()
        decimal = {value: in_decimals(value) for value in set(values)}
        whole, unit = exact_integers(list(decimal.values()), lambda _: "a coefficient")
        place = {value: k for k, value in enumerate(decimal)}
        chosen = whole.astype(object)[[place[value] for value in values]]
        return replace(self, whole=compact(chosen), unit=unit)

    def coefficients(self) -> list[int | Fraction]:
        """The whole ones are ints."""
        whole = self.whole.tolist()
        exact = {value: int_if_whole(value * self.unit) for value in set(whole)}
        return [exact[value] for value in whole]


@dataclass(frozen=True, eq=False)
class ModelArrays:
    """Optimise offset + objective, with row_lower <= rows <= row_upper and lower <= x <= upper."""

    labels: Sequence[Hashable]
    lower: Sequence[Limit]
    upper: Sequence[Limit]
    is_integer: Mask
    sense: str
    objective: Sums
    offset: Fraction
    rows: Sums
    row_names: Sequence[str]
    row_lower: Sequence[Limit]
    row_upper: Sequence[Limit]
    long_products: Sequence[tuple[int, ...]] = ()
    """Of over two literals, where 2i is x[i] and 2i + 1 is 1 - x[i]. In the sums, product k is
    the column `size` + k, and occurs only in linear terms."""
    is_rounded: bool = False
    """Whether the numbers are the floats nearest to those of the file."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @cached_property
    def is_binary(self) -> Mask:
        bounds = zip(self.lower, self.upper, strict=True)
        return self.is_integer & np.array([low > -1 and high < 2 for low, high in bounds], np.bool_)

    @property
    def has_only_binary_factors(self) -> bool:
        pairs = (sums.where(sums.is_pair) for sums in (self.objective, self.rows))
        return all(self.is_binary[np.append(own.first, own.second)].all() for own in pairs)

    def is_linear(self, sums: Sums) -> bool:
        return not (sums.is_pair.any() or (sums.first >= self.size).any())


def int_if_whole(value: Fraction) -> int | Fraction:
    """Arithmetic is far quicker on an int."""
    return value.numerator if value.denominator == 1 else value


def in_decimals(value: int | Fraction) -> int | Fraction:
    """The shortest decimal that gives the same float; a whole number stays as it is."""
    return value if value.denominator == 1 else int_if_whole(Fraction(repr(float(value))))
