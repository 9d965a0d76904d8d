"""What every QUBO formulation starts from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from qubo_mip.core.arrays import Bits, Indices
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.formulated import model_of_decisions, set_objective
from qubo_mip.qubo.presolve.reduction import no_relations


@dataclass(frozen=True)
class Source:
    polynomial: Polynomial
    """The function to minimise."""
    labels: Sequence[Hashable]
    run: Run
    sign: int = 1
    """-1 to state the model as maximising the negated function."""
    incumbent: Bits | None = None
    """Given only if nobody will add to the model, which may then exclude non-optimal points."""
    relations: Indices = field(default_factory=no_relations)
    """Likewise: pairs of literals that one optimum, for all pairs at once, does not make true."""
    complemented: bool = False
    """Whether the problem is a vertex cover."""
    separated: bool = False
    """Whether rows may be left to the callbacks."""

    @cached_property
    def keys(self) -> Sequence[Hashable]:
        """What indexes the helper variables: the labels, unless Pyomo would take them apart."""
        plain = all(isinstance(label, str | int | float) for label in self.labels)
        return self.labels if plain else range(len(self.labels))

    def key_tuples(self, *positions: Indices) -> list[tuple[Hashable, ...]]:
        keys = self.keys
        return list(zip(*([keys[i] for i in part.tolist()] for part in positions), strict=True))

    def new_model(self, name: str) -> tuple[Any, dict[Hashable, Any]]:
        """A model with the decisions `model.x` by label, and the same variables by key."""
        model = model_of_decisions(name, self.labels)
        return model, dict(zip(self.keys, model.x.values(), strict=True))

    def minimise(self, model: Any, expression: Any) -> None:
        set_objective(model, expression, self.sign)
