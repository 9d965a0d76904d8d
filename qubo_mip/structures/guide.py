"""How a family's bound takes part in a solver's search on a model that may hold more than it knows.

The model decides what a solution is. So a guide keeps no incumbent, and never prunes a node for
having offered its best point.
"""

import math
from fractions import Fraction
from typing import Any, Protocol

from qubo_mip.core.arrays import Bits
from qubo_mip.core.exact import float_above
from qubo_mip.search.nodes import Node, Verdict
from qubo_mip.search.record import Record, ScaledRecord

ON_ITS_MODEL = "qubo_mip.recognition.models:solve_on_its_model"
"""The code of the method that builds a problem's model, and solves that with a guide."""


class Host(Protocol):
    @property
    def ceiling(self) -> Fraction | float:
        """Only the solutions of the problem with a lower value matter."""

    def offer(self, x: Bits) -> None: ...


class Guide(Protocol):
    """Made as `Guide(problem, host, run)`."""

    def open(self) -> Record[Any]:
        """Heuristics and a root bound, for the problem alone."""

    def __call__(self, node: Node) -> Verdict:
        """The bound only tells whether to prune. A child carries the fixings and a warm start."""


def follow_ceiling(record: ScaledRecord[Bits], ceiling: Fraction | float) -> None:
    """Lower the cutoff of a record that has whole costs and no incumbent."""
    if ceiling < math.inf:
        cost = Fraction(record.cost_at(Fraction(ceiling)))
        while record.value(cost) < ceiling:  # compressed costs jump over some values
            cost += 1
        record.cutoff = min(record.cutoff, float_above((cost - Fraction(99, 100)) * record.scale))
