"""A linear cost over a structure, with pairs of elements that may not be chosen together."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qubo_mip.conflicts.family import family_for
from qubo_mip.core.arrays import FREE, Bits, Indices, Integers
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_integers, without_common_factor
from qubo_mip.core.problem import Problem
from qubo_mip.core.tolerance import Tolerance
from qubo_mip.graphs.adjacency import edges_of, edges_within, simple_graph
from qubo_mip.structures.base import Structure
from qubo_mip.structures.problem import StructureData


class ConflictData(StructureData):
    def __init__(
        self,
        structure: Structure,
        whole: Integers,
        unit: Fraction,
        pairs: Indices,
        sense: str,
        partial: Bits | None = None,
    ) -> None:
        """Element k costs unit * whole[k]. Each row of `pairs` is a conflict."""
        super().__init__(sense)
        self.family, self.structure = family_for(structure), structure
        self.whole, divisor = without_common_factor(self.sign * whole)
        self.unit = unit * divisor
        # The structure itself forbids two cells of a line, or two parallel edges.
        groups = structure.exclusive_groups()
        needed = (groups[:, pairs[:, 0]] != groups[:, pairs[:, 1]]).all(axis=0)
        self.dropped = int((~needed).sum())
        self.graph = simple_graph(structure.size, *pairs[needed].T)
        self.partial = np.full(structure.size, FREE, np.int8) if partial is None else partial

    @property
    def step(self) -> Fraction:
        return self.unit

    @cached_property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.whole, self.unit)

    def identity(self) -> tuple[Any, ...]:
        costs = self.sign, self.whole, self.unit
        return "conflicts", self.structure, costs, self.graph, self.partial

    def cost(self, x: Bits) -> int:
        return int(self.whole[x == 1].sum())

    def value_at(self, cost: int | Fraction) -> Fraction:
        return self.unit * cost

    def violated(self, x: Bits) -> Indices:
        return np.transpose(edges_within(self.graph, x == 1))

    def fault(self, x: Bits) -> str | None:
        for k in np.flatnonzero((self.partial != FREE) & (self.partial != x)).tolist():
            return f"{self.labels[k]!r} must {'not ' * int(x[k])}be chosen"
        for e, f in self.violated(x)[:1].tolist():
            return f"{self.labels[e]!r} conflicts with {self.labels[f]!r}"
        return self.structure.fault(x)


class ConflictProblem(Problem):
    """A linear cost with forbidden pairs. A solution is the list of the chosen elements."""

    _data: ConflictData

    def __init__(self, data: ConflictData) -> None:
        self._data = data

    @property
    def conflicts(self) -> list[tuple[Hashable, Hashable]]:
        """Each conflict once, without those that no solution could violate anyway."""
        first, second = edges_of(self._data.graph)
        return [
            (self.labels[e], self.labels[f])
            for e, f in zip(first.tolist(), second.tolist(), strict=True)
        ]

    @property
    def costs(self) -> dict[Hashable, Number]:
        """What each element adds to the objective."""
        return dict(
            zip(self.labels, map(self._data.objective_at, self._data.whole.tolist()), strict=True)
        )

    def __repr__(self) -> str:
        structure, conflicts = self._data.structure, len(self._data.graph.neighbour) // 2
        elements = f"{structure.size} {structure.element}s"
        return f"<{structure.name}: {self.sense}, {elements}, {conflicts} conflicts>"


def without_conflicts(structure: Structure, partial: Bits | None = None) -> ConflictData:
    """The bare question whether the structure has a solution."""
    free_of_charge = np.zeros(structure.size, np.int64)
    none = np.empty((0, 2), np.int64)
    return ConflictData(structure, free_of_charge, Fraction(1), none, "min", partial)


def checked_problem(
    structure: Structure, costs: list[Any], conflicts: Any, sense: str
) -> ConflictProblem:
    """The problem from the user's costs, in the structure's order, and pairs of labels."""
    whole, unit = exact_integers(costs, lambda k: f"the value of {structure.labels[k]!r}")
    if hasattr(conflicts, "is_multigraph"):
        conflicts = conflicts.edges()
    if not isinstance(conflicts, Iterable) or isinstance(conflicts, str):
        raise InputError(f"conflicts must be a list of pairs of {structure.element}s")
    pairs = np.array([_positions(structure, pair) for pair in conflicts], np.int64)
    return ConflictProblem(ConflictData(structure, whole, unit, pairs.reshape(-1, 2), sense))


def _positions(structure: Structure, pair: Any) -> tuple[int, int]:
    try:
        one, other = pair
    except (TypeError, ValueError):
        raise InputError(f"a conflict is a pair of {structure.element}s, not {pair!r}") from None
    try:
        e, f = structure.position(one), structure.position(other)
    except InputError as error:
        raise InputError(f"in the conflict {pair!r}: {error}") from None
    if e == f:
        raise InputError(f"the conflict {pair!r} pairs the {structure.element} {one!r} with itself")
    return e, f
