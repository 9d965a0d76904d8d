"""What the public calls return."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from qubo_mip.core.exact import Number
from qubo_mip.core.notebook import html_table

_MOST_NOTES, _NOTE_WIDTH = 5, 120
_SOLUTION_WIDTH = 68


class Status(StrEnum):
    """What is known about the problem. `optimal` and `infeasible` mean proved.

    >>> Status.OPTIMAL == "optimal"
    True
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Stop(StrEnum):
    """Why the run ended.

    >>> Stop.TIME_LIMIT == "time_limit"
    True
    """

    COMPLETED = "completed"
    TIME_LIMIT = "time_limit"
    GAP_LIMIT = "gap_limit"
    INTERRUPTED = "interrupted"


def relative_gap(objective: Number | None, bound: Number | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == 0:
        return math.inf if bound else 0.0
    return abs(objective - bound) / abs(objective)


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, as handed to its `progress` function.

    >>> print(Progress(seconds=1.5, objective=-100, bound=-110, gap=0.1))
    1.5 s  incumbent -100  bound -110  gap 10%
    """

    seconds: float
    """Since the call began, without those of compiling."""
    objective: Number | None
    """Of the best solution so far. It, `bound` and `gap` are None until they are known."""
    bound: Number | None
    gap: float | None
    workers: int | None = None
    """With a `scheduler`: those that take part in the search."""
    open_nodes: int | None = None
    """With a `scheduler`: those that wait, and those that are out."""

    def __str__(self) -> str:
        cluster = f"  workers {self.workers}  open {self.open_nodes}" * (self.workers is not None)
        return (
            f"{self.seconds:.1f} s  incumbent {_shown(self.objective)}  "
            f"bound {_shown(self.bound)}  gap {_percent(self.gap)}{cluster}"
        )


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of `solve`.

    >>> import qubo_mip as qm
    >>> result = qm.solve(qm.Qubo([[-3, 4], [0, -2]]))
    >>> print(result.status, result.objective, result.bound, result.solution)
    optimal -3 -3 {0: 1, 1: 0}
    """

    status: Status
    """What is known about the problem; a `Status`."""
    stop: Stop
    """Why the run ended; a `Stop`."""
    objective: Number | None
    """Recomputed from the original data; None without a solution."""
    bound: Number | None
    """No solution is better than this; in the problem's own sense and units."""
    gap: float | None
    """|objective - bound| / |objective|; infinite if the objective is 0 and the bound is not."""
    solution: Any
    """The best one found, in the problem's own terms; or None."""
    seconds: float
    """Of the whole call."""
    phases: Mapping[str, float]
    """Seconds by phase. That of `compiling` counts against no time limit."""
    nodes: int
    """The cases that the search has looked at."""
    formulation: str | None
    """As asked for, or else as chosen for the largest part; so are `method` and `solver`."""
    method: str | None
    solver: str | None
    seed: int
    versions: Mapping[str, str]
    """Of qubo_mip, and of the solvers that took part."""
    notes: tuple[str, ...]
    """What was chosen and what it achieved, in words for people."""
    proof: str | None = None
    """With the status `infeasible`, what proved it."""
    violations: int | None = None
    """For a conflict problem left without a solution, the fewest violated pairs seen."""
    pool: tuple[tuple[Number, Any], ...] = ()
    """With `solutions` asked for: (objective, solution) for each, the best first."""
    pool_complete: bool = False
    """Whether it is proved that the pool lacks none of those asked for."""

    def __str__(self) -> str:
        return self._as_text(self.notes)

    def __repr__(self) -> str:
        return self._as_text(self._first_notes())

    def _repr_html_(self) -> str:
        notes = (("" if k else "notes", note) for k, note in enumerate(self._first_notes()))
        return html_table([*self._table().items(), *notes])

    def _first_notes(self) -> list[str]:
        """The first few, and the last, which is often the verdict."""
        notes = [textwrap.shorten(note, _NOTE_WIDTH, placeholder=" ...") for note in self.notes]
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES - 2 : -1] = [f"... and {len(notes) - _MOST_NOTES + 1} more in notes"]
        return notes

    def _as_text(self, notes: Iterable[str]) -> str:
        table = [f"{name:<12}{text}" for name, text in self._table().items()]
        return "\n".join(table + [f"- {note}" for note in notes])

    def _table(self) -> dict[str, str]:
        phases = ", ".join(f"{name} {seconds:.2f}" for name, seconds in self.phases.items())
        optional = ("proof", "violations", "method", "formulation", "solver")
        return {
            "status": f"{self.status} ({self.stop})",
            "objective": _shown(self.objective),
            "bound": _shown(self.bound),
            "gap": _percent(self.gap),
            "solution": abridged(self.solution),
            **({"pool": _described(self.pool, self.pool_complete)} if self.pool else {}),
            "seconds": f"{self.seconds:.2f}" + (f" ({phases})" if phases else ""),
            "nodes": str(self.nodes),
            **{name: getattr(self, name) for name in optional if getattr(self, name)},
        }


@dataclass(frozen=True)
class Bound:
    """The outcome of `bound`: no solution is better than `value`.

    >>> import qubo_mip as qm
    >>> qm.bound(qm.Qubo([[-1, 2, 2], [0, -1, 2], [0, 0, -1]]), method="roof").value
    -1.5
    """

    value: Number
    """In the problem's own units."""
    method: str
    """The name of the bound."""
    sense: str
    """That of the problem: for "min" it is a lower bound, and for "max" an upper one."""
    stop: Stop
    """A bound that was cut short is weaker, but valid."""
    seconds: float

    def __str__(self) -> str:
        side = "lower" if self.sense == "min" else "upper"
        return f"{side} bound {self.value} by {self.method} in {self.seconds:.2f} s ({self.stop})"


def _shown(value: Number | None) -> str:
    return "none" if value is None else str(value)


def _percent(gap: float | None) -> str:
    if gap is None or math.isinf(gap):
        return "none" if gap is None else "infinite"
    return f"{100 * gap:.4g}%"


def _described(pool: tuple[tuple[Number, Any], ...], is_complete: bool) -> str:
    best, worst = pool[0][0], pool[-1][0]
    values = f"at {best}" if best == worst else f"from {best} to {worst}"
    count = f"{len(pool)} solution{'s' * (len(pool) > 1)}"
    return f"{count} {values} ({'complete' if is_complete else 'not known to be complete'})"


def abridged(solution: Any) -> str:
    text = "none" if solution is None else repr(solution)
    if len(text) <= _SOLUTION_WIDTH:
        return text
    return f"{text[:_SOLUTION_WIDTH].rpartition(',')[0]}, ...{text[-1]} ({len(solution)} entries)"
