"""How a family's own code takes part in a solver's search. Everything is in terms of columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.program import Rows

Separator = Callable[[Floats], Rows]
"""Maps a point to rows that it violates and that every solution satisfies."""


@dataclass(frozen=True)
class Advice:
    """The verdict of a node bound, in a solver's terms."""

    bound: float
    fixings: Mapping[int, float] = field(default_factory=dict)
    branch: int | None = None
    warm_start: Any = None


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
