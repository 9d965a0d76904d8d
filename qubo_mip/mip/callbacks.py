"""How a family's own code takes part in a solver's search. Everything is in terms of columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from qubo_mip.core.arrays import Floats
from qubo_mip.mip.program import Rows

Separator = Callable[[Floats], Rows]
"""Maps a point to rows that it violates and that every solution satisfies."""


@dataclass(frozen=True)
class Node:
    """A subproblem: the program with these column bounds."""

    lower: Floats
    upper: Floats
    cutoff: float
    """Only solutions below this value are of interest."""
    inherited: Any
    """The `legacy` of the parent's verdict; None at the root, or when memory ran short."""
    offer: Callable[[Floats], float]
    """Hands in a solution, and returns the cutoff that holds from then on."""
    announce: Callable[[float], None]
    """Tells of a bound on the node before the verdict is ready."""


@dataclass(frozen=True)
class Verdict:
    """What a node bound found. All of it need only hold for solutions below the cutoff."""

    bound: float
    fixings: Mapping[int, float] = field(default_factory=dict)
    branch: int | None = None
    legacy: Any = None
    """A warm start for the children."""


NodeBound = Callable[[Node], Verdict]


@dataclass(frozen=True)
class Callbacks:
    cuts: Sequence[Separator] = ()
    """Rows that only tighten the relaxation."""
    lazy: Sequence[Separator] = ()
    """Rows that the program needs. They must find one at each integer point that is no solution."""
    held_back: Rows | None = None
    """Rows that the program needs and that can be listed, but that would slow its LP."""
    node_bound: NodeBound | None = None
    rounding: Callable[[Floats], Floats | None] | None = None
    """Tries to make a solution from a point of the relaxation."""
    replace_solver_tools: bool = False
    """Turn off SCIP's own presolve, cuts and heuristics, which these callbacks outdo."""
    replace_lp: bool = False
    """In SCIP's tree, bound and branch by `node_bound` alone, perhaps on several threads at once.
    All columns must be binary."""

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
