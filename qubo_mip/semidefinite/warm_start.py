"""What a relaxation leaves for the next one: for a child, or for itself after a checkpoint."""

from collections.abc import Sequence
from dataclasses import dataclass

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.semidefinite.side_rows import Bequest


@dataclass(frozen=True)
class WarmStart:
    partial: Bits
    iterate: Floats
    step: float
    cuts: Indices
    multipliers: Floats
    side: Bequest | None


@dataclass(frozen=True)
class RootProgress:
    warm_start: WarmStart
    bounds: Sequence[float]
    """After each round so far."""
    balance: float | None
    """Of a long root."""
