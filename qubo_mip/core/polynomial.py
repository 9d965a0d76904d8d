"""The exact, sparse function that every QUBO algorithm minimises."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices, Integers, Mask, group_by
from qubo_mip.core.exact import normalised_unit, sum_by, to_floats, without_common_factor
from qubo_mip.core.tolerance import Tolerance


@dataclass(frozen=True, eq=False)
class Polynomial:
    """f(x) = constant + unit * energy(x), where the energy is the whole number

        sum_i linear[i] x[i]  +  sum_k quadratic[k] x[first[k]] x[second[k]].

    Pairs are distinct and sorted, first < second, no quadratic coefficient is zero, and unit > 0.
    """

    linear: Integers
    first: Indices
    second: Indices
    quadratic: Integers
    unit: Fraction
    constant: Fraction

    @classmethod
    def from_terms(
        cls,
        size: int,
        rows: Indices,
        columns: Indices,
        whole: Integers,
        unit: Fraction,
        constant: Fraction,
    ) -> "Polynomial":
        """constant + unit * sum_k whole[k] x[rows[k]] x[columns[k]], with any repeats."""
        diagonal = rows == columns
        linear = sum_by(rows[diagonal], whole[diagonal], size)
        keys = (np.minimum(rows, columns) * size + np.maximum(rows, columns))[~diagonal]
        pairs, pair_of_term = np.unique(keys, return_inverse=True)
        quadratic = sum_by(pair_of_term, whole[~diagonal], len(pairs))
        present = quadratic != 0
        first, second = np.divmod(pairs[present], max(size, 1))
        return cls._in_lowest_terms(linear, first, second, quadratic[present], unit, constant)

    @classmethod
    def from_literals(
        cls,
        size: int,
        left: Indices,
        right: Indices,
        whole: Integers,
        unit: Fraction,
        constant: Fraction,
    ) -> "Polynomial":
        """constant + unit * sum_k whole[k] literal[left[k]] literal[right[k]].

        Literal 2i is x_i and 2i + 1 is 1 - x_i. Literal 2 size is 1, and 2 size + 1 is 0.
        """
        (u, u_negated), (v, v_negated) = np.divmod(left, 2), np.divmod(right, 2)
        u_sign, v_sign = (1 - 2 * u_negated) * (u < size), (1 - 2 * v_negated) * (v < size)
        u_offset, v_offset = u_negated ^ (u == size), v_negated ^ (v == size)
        factors = np.concatenate([u_sign * v_sign, u_sign * v_offset, v_sign * u_offset])
        used = factors != 0
        return cls.from_terms(
            size,
            np.concatenate([u, u, v])[used],
            np.concatenate([v, u, v])[used],
            np.tile(whole, 3)[used] * factors[used],
            unit,
            constant + unit * int(whole[(u_offset & v_offset) == 1].sum()),
        )

    @classmethod
    def _in_lowest_terms(
        cls,
        linear: Integers,
        first: Indices,
        second: Indices,
        quadratic: Integers,
        unit: Fraction,
        constant: Fraction,
    ) -> "Polynomial":
        # The larger the unit, the earlier a bound rounds up to the optimum.
        whole, divisor = without_common_factor(np.concatenate([linear, quadratic]))
        size = len(linear)
        return cls(whole[:size], first, second, whole[size:], unit * divisor, constant)

    def __neg__(self) -> "Polynomial":
        return replace(
            self, linear=-self.linear, quadratic=-self.quadratic, constant=-self.constant
        )

    def complemented(self) -> "Polynomial":
        """f(1 - x), in the same unit."""
        constant = self.value_at(self.energy(np.ones(self.size, np.int8)))
        return replace(self, linear=self.linear - self.fields(), constant=constant)

    @property
    def size(self) -> int:
        return len(self.linear)

    @property
    def magnitudes(self) -> Integers:
        """The absolute values of the nonzero whole coefficients."""
        return np.abs(np.concatenate([self.linear[self.linear != 0], self.quadratic]))

    def energy(self, x: Bits) -> int:
        chosen = x == 1
        both = chosen[self.first] & chosen[self.second]
        return int(self.linear[chosen].sum() + self.quadratic[both].sum())

    def value_at(self, energy: int | Fraction) -> Fraction:
        return self.constant + self.unit * energy

    def tolerance(self) -> Tolerance:
        return Tolerance(self.magnitudes, self.unit)

    def mean_energy(self) -> Fraction:
        """Over all points; it is the constant after the change to spins."""
        return Fraction(int(2 * self.linear.sum() + self.quadratic.sum()), 4)

    def lowest_conceivable_energy(self) -> int:
        return int(np.minimum(self.linear, 0).sum() + np.minimum(self.quadratic, 0).sum())

    def floats(self) -> tuple[Floats, Floats]:
        """The linear and quadratic coefficients, unit included."""
        return to_floats(self.linear, self.unit), to_floats(self.quadratic, self.unit)

    def extension(self, x: Floats) -> float:
        """Its value at a point of the unit cube, in floating point."""
        linear, quadratic = self.floats()
        return float(self.constant) + float(
            linear @ x + quadratic @ (x[self.first] * x[self.second])
        )

    @cached_property
    def normalised(self) -> "Polynomial":
        """The same energies with no constant, in a unit that suits floating-point searches."""
        return replace(self, unit=normalised_unit(self.magnitudes), constant=Fraction(0))

    def fields(self) -> Integers:
        """Four times the linear coefficients after the change to spins, x = (1 + s) / 2."""
        at_first = sum_by(self.first, self.quadratic, self.size)
        at_second = sum_by(self.second, self.quadratic, self.size)
        return np.asarray(2 * self.linear + at_first + at_second)

    def substitute(self, partial: Bits) -> "Polynomial":
        """The function of the FREE variables, in their order, with the others at their values."""
        free, one = partial == FREE, partial == 1
        linear = self.linear.copy()
        for end, other in ((self.first, self.second), (self.second, self.first)):
            np.add.at(linear, end[one[other]], self.quadratic[one[other]])
        kept = free[self.first] & free[self.second]
        position = np.cumsum(free) - 1
        return self._in_lowest_terms(
            linear[free],
            position[self.first[kept]],
            position[self.second[kept]],
            self.quadratic[kept],
            self.unit,
            self.value_at(self.energy(partial)),
        )

    def as_literals(self) -> tuple[Indices, Indices, Integers]:
        """The energy as (left, right, whole) of `from_literals`."""
        own = 2 * np.arange(self.size)
        return (
            np.concatenate([own, 2 * self.first]),
            np.concatenate([own, 2 * self.second]),
            np.concatenate([self.linear, self.quadratic]),
        )

    def degrees(self) -> Indices:
        return np.bincount(np.concatenate([self.first, self.second]), minlength=self.size)

    @cached_property
    def component_of(self) -> Indices:
        """For each variable, the number of its connected component."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        present = np.ones(len(self.first), dtype=np.int8)
        graph = coo_array((present, (self.first, self.second)), shape=(self.size, self.size))
        return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)

    def split(self, group_of: Indices) -> Iterator[tuple[Indices, "Polynomial"]]:
        """Yield (variables, their function without a constant) for groups that share no term."""
        groups, group_of = np.unique(group_of, return_inverse=True)
        variable_start, variable_order = group_by(group_of, len(groups))
        term_start, term_order = group_by(group_of[self.first], len(groups))
        position = np.empty(self.size, dtype=np.int64)
        position[variable_order] = np.arange(self.size) - variable_start[group_of[variable_order]]
        for group in range(len(groups)):
            variables = variable_order[variable_start[group] : variable_start[group + 1]]
            terms = term_order[term_start[group] : term_start[group + 1]]
            first, second = position[self.first[terms]], position[self.second[terms]]
            part = self._in_lowest_terms(
                self.linear[variables], first, second, self.quadratic[terms], self.unit, Fraction(0)
            )
            yield variables, part

    def in_components_up_to(self, size: int) -> Mask:
        """Which variables lie in a component of at most this many variables."""
        return np.asarray(np.bincount(self.component_of)[self.component_of] <= size)
