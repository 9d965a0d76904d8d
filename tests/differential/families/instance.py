from dataclasses import dataclass
from typing import Any

from ..oracle import Oracle
from ..written import Written


@dataclass(frozen=True)
class Instance:
    """The same data twice: as qubo_mip gets them, and as the oracle does."""

    problem: Any
    oracle: Oracle
    suits: tuple[str, ...] = ()
    """Methods that few other instances admit, and that are therefore drawn more often."""
    written: Written | None = None
    """For a model that can be changed together with its oracle."""
