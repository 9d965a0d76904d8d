"""What every QUBO formulation starts from and returns."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.indexed_component import normalize_index

from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.qubo.polynomial import Polynomial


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
        model = pyo.ConcreteModel(name)
        model.labels = pyo.Set(initialize=_distinct_for_pyomo(self.labels), dimen=None)
        model.x = pyo.Var(model.labels, domain=pyo.Binary)
        return model, dict(zip(self.keys, model.x.values(), strict=True))

    def minimise(self, model: Any, expression: Any) -> None:
        if self.sign == 1:
            model.objective = pyo.Objective(expr=expression, sense=pyo.minimize)
        else:
            model.objective = pyo.Objective(expr=-expression, sense=pyo.maximize)


@dataclass(frozen=True)
class Formulated:
    model: Any
    """Its variables are declared with `x` first."""
    helpers: Callable[[Bits], Floats]
    """The values of the other variables at a solution x."""
    callbacks: Callbacks = field(default_factory=Callbacks)

    def point(self, x: Bits) -> Floats:
        return np.concatenate([x, self.helpers(x)], dtype=np.float64)


def _distinct_for_pyomo(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Pyomo flattens nested tuples, which would merge such labels as 1 and (1,)."""
    seen: dict[Hashable, Hashable] = {}
    for label in labels:
        index = normalize_index(label)
        if index in seen:
            raise InputError(
                f"Pyomo cannot tell the labels {seen[index]!r} and {label!r} apart; rename one"
            )
        seen[index] = label
    return labels
