"""Minimise the largest cost q(e, f) over the chosen e and f, or maximise the smallest."""

import bisect
import math
from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.bottleneck.family import family_for
from qubo_mip.conflicts.problem import ConflictData, ConflictProblem
from qubo_mip.core.arrays import FREE, Bits, Floats, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import LARGEST_MAGNITUDE, exact_number, to_floats
from qubo_mip.core.problem import Problem
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.structures.assignment.complete import CompleteAssignment
from qubo_mip.structures.assignment.structure import Assignment, assignment_of_cells
from qubo_mip.structures.base import Structure
from qubo_mip.structures.pair_costs import PairCosts, exact_matrix
from qubo_mip.structures.problem import StructureData

_SAMPLED_ELEMENTS = 200
_MOST_CONFLICTS = 10_000_000
_MOST_ELEMENTS_IN_CONFLICT = 20_000


class BottleneckData(StructureData):
    """Only the order of the costs matters. A level is a float that stands for a cost,
    and the `cost` of a point is its highest level.
    """

    pair_costs: PairCosts
    """In levels."""

    def __init__(self, structure: Structure, sense: str) -> None:
        super().__init__(sense)
        if structure.cardinality == 0:
            raise InputError("a bottleneck objective needs something to choose")
        self.structure, self.family = structure, family_for(structure)

    @abstractmethod
    def level_at(self, value: Fraction) -> float:
        """A threshold that admits exactly the costs up to this value."""

    @abstractmethod
    def next_level(self, level: float) -> float:
        """The lowest level above this one that some pair may have; infinity if none."""

    def identity(self) -> tuple[Any, ...]:
        return "bottleneck", self.structure, self.sign, self.pair_costs

    def cost(self, x: Bits) -> float:
        chosen = np.flatnonzero(x)
        return float(self.pair_costs.block(chosen, chosen).max(initial=-math.inf))

    def row(self, e: int) -> Floats:
        """The level of each element together with e: the larger of the two orders."""
        everything = slice(None)
        return np.maximum(
            self.pair_costs.block([e], everything)[0], self.pair_costs.block(everything, [e])[:, 0]
        )

    def conflicts_above(self, level: float) -> ConflictData:
        size, pairs, count = self.structure.size, [np.empty((0, 2), np.int64)], 0
        if size > _MOST_ELEMENTS_IN_CONFLICT:
            raise self._too_many(f"up to {size * (size - 1) // 2:,}")
        usable = self.pair_costs.diagonal() <= level
        for e in np.flatnonzero(usable).tolist():
            halt_if_stopped()
            rivals = e + 1 + np.flatnonzero(((self.row(e) > level) & usable)[e + 1 :])
            pairs.append(np.stack([np.full(len(rivals), e), rivals], axis=1))
            count += len(rivals)
            if count > _MOST_CONFLICTS:
                raise self._too_many(f"more than {count:,}")
        costs = np.zeros(size, np.int64)
        partial = np.where(usable, FREE, 0).astype(np.int8)
        return ConflictData(
            self.structure, costs, Fraction(1), np.concatenate(pairs), "min", partial
        )

    def has_few_conflicts_above(self, level: float) -> bool:
        """Whether listing them is quick, judged by a sample of the elements."""
        size = self.structure.size
        if size > _MOST_ELEMENTS_IN_CONFLICT:
            return False
        sample = np.random.default_rng(0).integers(size, size=_SAMPLED_ELEMENTS).tolist()
        rivals = np.mean([(self.row(e) > level).sum() for e in sample])
        return bool(rivals * size / 2 <= _MOST_CONFLICTS / 10)

    def _too_many(self, count: str) -> InputError:
        return InputError(
            f"the conflict model would have {count} conflicts, over the limit of "
            f"{_MOST_CONFLICTS:,}; use the method threshold without naming a solver"
        )


class BottleneckProblem(Problem):
    """The worst of the pair costs. A solution is the list of the chosen elements."""

    _data: BottleneckData

    def __init__(self, data: BottleneckData) -> None:
        self._data = data

    def at_threshold(self, threshold: float) -> ConflictProblem:
        """The conflict problem, without costs, of the solutions at least as good as `threshold`."""
        data = self._data
        level = data.level_at(data.sign * exact_number(threshold, "the threshold"))
        return ConflictProblem(data.conflicts_above(level))

    def __repr__(self) -> str:
        structure = self._data.structure
        goal = "min-max" if self._data.sign == 1 else "max-min"
        return f"<bottleneck {structure.name}: {goal}, {structure.size} {structure.element}s>"


class MatrixBottleneckData(BottleneckData):
    """The levels are the ranks of the costs."""

    def __init__(self, structure: Structure, matrix: Integers, name: str, sense: str) -> None:
        super().__init__(structure, sense)
        unit = Fraction(1)
        # Sorting floats as they are is exact, and far quicker than as whole numbers.
        if matrix.dtype.kind != "f" or not (np.abs(matrix) < LARGEST_MAGNITUDE).all():
            matrix, unit = exact_matrix(matrix, name)
        values, ranks = np.unique(self.sign * matrix, return_inverse=True)
        self.values = values.astype(np.float64 if values.dtype.kind == "f" else values.dtype)
        self.unit = unit
        self.pair_costs = PairCosts.of_matrix(ranks.reshape(matrix.shape).astype(np.float64))

    def identity(self) -> tuple[Any, ...]:
        return *super().identity(), self.values, self.unit

    def value_at(self, cost: float) -> Fraction:
        if not len(self.values):  # no elements, and so no solution
            return Fraction(0)
        return self.unit * Fraction(self.values.item(int(min(cost, len(self.values) - 1))))

    @property
    def step(self) -> Fraction:
        return self.unit if (self.values % 1 == 0).all() else Fraction(0)

    def level_at(self, value: Fraction) -> float:
        return bisect.bisect_right(range(len(self.values)), value, key=self.value_at) - 1.0

    def next_level(self, level: float) -> float:
        following = math.floor(max(level, -1)) + 1.0
        return following if following < len(self.values) else math.inf


class ProductBottleneckData(BottleneckData):
    """Koopmans-Beckmann costs. The levels are the products themselves, rounded once."""

    structure: Assignment

    def __init__(self, flows: Integers, distances: Integers, sense: str, cells: Any = None) -> None:
        """`cells` are the pairs (facility, location) that may be used, by default all."""
        order, width = len(flows), len(distances)
        if cells is None:
            super().__init__(CompleteAssignment(range(order), width), sense)
        else:
            super().__init__(assignment_of_cells(cells, order, width), sense)
        exact = exact_matrix(flows, "flows"), exact_matrix(distances, "distances")
        largest = math.prod(int(np.abs(whole).max()) * unit for whole, unit in exact)
        if largest >= 2**53 and all(unit.denominator == 1 for _, unit in exact):
            raise InputError("whole flows times whole distances must stay below 2^53")
        left, right = (to_floats(*factor) for factor in exact)
        self.pair_costs = PairCosts.of_product(self.sign * left, right)
        if cells is not None:
            facility, location = np.array(self.labels, np.int64).reshape(-1, 2).T.copy()
            self.pair_costs = self.pair_costs._replace(of_left=facility, of_right=location)

    def value_at(self, cost: float) -> Fraction:
        return Fraction(cost)

    @property
    def step(self) -> Fraction:
        return Fraction(all((factor % 1 == 0).all() for factor in self._factors))

    def level_at(self, value: Fraction) -> float:
        return float(value) if float(value) <= value else math.nextafter(float(value), -math.inf)

    @cached_property
    def _factors(self) -> tuple[Floats, Floats]:
        return np.unique(self.pair_costs.left), np.unique(self.pair_costs.right)

    def next_level(self, level: float) -> float:
        """For each flow, bisect the distances; a negative flow takes them in reverse."""
        flows, distances = self._factors
        low = np.zeros(len(flows), np.int64)
        high = np.full(len(flows), len(distances))

        def product(place: Any) -> Floats:
            place = np.minimum(place, len(distances) - 1)
            return flows * distances[np.where(flows < 0, -1 - place, place)]

        while (low < high).any():
            middle = (low + high) // 2
            above = (product(middle) > level) | (low == high)
            low, high = np.where(above, low, middle + 1), np.where(above, middle, high)
        return float(product(low)[low < len(distances)].min(initial=math.inf))
