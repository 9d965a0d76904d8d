"""A structure's constraints as one quadratic penalty."""

import itertools
from collections.abc import Hashable, Iterable

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.base import Structure
from qubo_mip.structures.linear.structure import LinearSystem
from qubo_mip.structures.tree.structure import SpanningTree

_MOST_VERTICES = 200


class Violation:
    """A whole quadratic function that is 0 on the solutions, at its best, and else at least 1."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self.labels = list(labels)
        self.terms: list[tuple[int, int, int]] = []
        self.constant = 0

    def helper(self, *name: Hashable) -> int:
        self.labels.append(("helper", *name))
        return len(self.labels) - 1

    def add_square(self, variables: list[int], values: list[int], target: int) -> None:
        """(values @ x[variables] - target)^2."""
        entries = list(zip(variables, values, strict=True))
        self.terms += [(u, v, 2 * a * b) for (u, a), (v, b) in itertools.combinations(entries, 2)]
        self.terms += [(u, u, a * (a - 2 * target)) for u, a in entries]
        self.constant += target**2

    def add_exactly_one(self, variables: list[int]) -> None:
        self.add_square(variables, [1] * len(variables), 1)

    def add_at_most_one(self, variables: list[int]) -> None:
        self.terms += [(u, v, 1) for u, v in itertools.combinations(variables, 2)]


def violation_of(structure: Structure) -> Violation:
    violation = Violation(structure.labels)
    if isinstance(structure, Assignment):
        for cells, _, low, high in structure.valid_rows():
            add = violation.add_exactly_one if low == high else violation.add_at_most_one
            add(list(cells))
    elif isinstance(structure, SpanningTree):
        _add_tree(violation, structure)
    elif isinstance(structure, LinearSystem):
        _add_rows(violation, structure)
    return violation


def _add_rows(violation: Violation, system: LinearSystem) -> None:
    """Each row becomes an equation, with its slack in binary."""
    for r, row in enumerate(system.rows):
        if (row.values != np.rint(row.values)).any():
            raise InputError(f"a QUBO needs whole numbers in {row.name}; scale it")
        slack = row.whole_limit - int(np.minimum(row.whole, 0).sum())
        sizes = list[int]()
        while sum(sizes) < slack:
            sizes.append(min(2 ** len(sizes), slack - sum(sizes)))
        bits = [violation.helper("slack", r, k) for k in range(len(sizes))]
        violation.add_square(
            row.columns.tolist() + bits, row.whole.tolist() + sizes, row.whole_limit
        )


def _add_tree(violation: Violation, tree: SpanningTree) -> None:
    """Each vertex but the root has one parent, which comes before it in a linear order."""
    if tree.vertices > _MOST_VERTICES:
        raise InputError(f"the QUBO of a tree takes up to {_MOST_VERTICES} vertices")
    others = range(1, tree.vertices)
    before = {pair: violation.helper("order", *pair) for pair in itertools.combinations(others, 2)}
    for u, v, w in itertools.combinations(others, 3):
        uv, vw, uw = before[u, v], before[v, w], before[u, w]
        violation.terms += [(uw, uw, 1), (uv, vw, 1), (uv, uw, -1), (uw, vw, -1)]
    into: dict[int, list[int]] = {v: [] for v in others}
    for e, ends in enumerate(zip(tree.first.tolist(), tree.second.tolist(), strict=True)):
        arcs = []
        for parent, child in (ends, ends[::-1]):
            if child not in (0, parent):
                arc = violation.helper("arc", e, child)
                arcs.append(arc)
                into[child].append(arc)
                if 0 < parent < child:
                    violation.terms += [(arc, arc, 1), (arc, before[parent, child], -1)]
                elif parent > child:
                    violation.terms.append((arc, before[child, parent], 1))
        violation.add_square([e, *arcs], [1] + [-1] * len(arcs), 0)
    for arcs in into.values():
        violation.add_exactly_one(arcs)
