"""How a family's own code takes part in a solver's search. Everything is in terms of columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.mip.program import Rows
from qubo_mip.search.nodes import Node, Verdict

Separator = Callable[[Floats], Rows]
"""Maps a point to rows that it violates and that every solution satisfies."""


@dataclass(frozen=True)
class Advice:
    """The verdict of a node bound, in a solver's terms."""

    bound: float
    fixings: Mapping[int, float] = field(default_factory=dict)
    branch: int | None = None
    warm_start: Any = None
    border: float = 0.0
    """The branch separates the values up to this from those above."""

    @classmethod
    def of(cls, verdict: Verdict, partial: Bits, columns: Indices) -> "Advice":
        """The verdict's domains, like `partial`, are over these columns."""
        nodes = verdict.children or [Node(partial)]
        children = np.array([node.domain for node in nodes])
        agreed = (children == children[0]).all(axis=0)
        fixed = np.flatnonzero(agreed & (partial == FREE) & (children[0] != FREE))
        fixings = {int(columns[k]): float(children[0, k] > 0) for k in fixed}
        branch = None if agreed.all() else int(columns[agreed.argmin()])
        return cls(verdict.bound, fixings, branch, nodes[0].warm_start)


def partial_within(lower: Floats, upper: Floats) -> Bits:
    """What the bounds of a node say of 0-1 columns."""
    return np.where(upper - lower > 0.5, FREE, lower > 0.5).astype(np.int8)


Adviser = Callable[[Floats, Floats, Any], Advice]
"""Takes the column bounds of a node, and the warm start of its parent if that is still known."""


@dataclass(frozen=True)
class Callbacks:
    cuts: Sequence[Separator] = ()
    """Rows that only tighten the relaxation."""
    lazy: Sequence[Separator] = ()
    """Rows that the program needs. They must find one at each integer point that is no solution."""
    held_back: Rows | None = None
    """Rows that the program needs and that can be listed, but that would slow its LP."""
    node_bound: Adviser | None = None
    rounding: Callable[[Floats], Floats | None] | None = None
    """Tries to make a solution from a point of the relaxation."""
    replace_solver_tools: bool = False
    """Turn off SCIP's own presolve, cuts and heuristics, which these callbacks outdo."""
    replace_lp: bool = False
    """In SCIP's tree, bound and branch by `node_bound` alone. All columns must be binary."""
    defer_lp: bool = False
    """The same for any columns, as long as `node_bound` names a branch; then the LP takes over."""

    @property
    def hides_rows(self) -> bool:
        return bool(self.lazy) or self.held_back is not None

    def separate(self, point: Floats) -> Rows:
        """Rows that cut off a point of the relaxation."""
        return Rows.stack([find(point) for find in (*self.lazy, *self.cuts)], len(point))

    def missing_rows(self, point: Floats) -> Rows:
        """Rows that show an integer point of the program to be no solution."""
        found = [find(point) for find in self.lazy]
        if self.held_back is not None:
            found.append(self.held_back.violated_at(point))
        return Rows.stack(found, len(point))
