"""What a checkpoint holds of a record and of its trees."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from qubo_mip.search.nodes import Node


class SavedTree(NamedTuple):
    nodes: Sequence[Node]
    """With `undecided`, they cover all that may beat the record's primal bound."""
    undecided: float
    """The lowest bound of a node that could be neither pruned nor split."""
    searched: int
    state: Any
    """Of the node bound."""


class SavedRecord(NamedTuple):
    points: Sequence[Any]
    """The incumbent, or all that a collector has been given."""
    primal_bound: int | Fraction | float
    dual_bound: int | Fraction | float
    source: str
    trees: dict[str, SavedTree]
    method: str | None
    formulation: str | None
    solver: str | None
