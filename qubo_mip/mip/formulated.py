"""What every formulation starts from and returns, whatever its family."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.indexed_component import normalize_index

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.errors import InputError
from qubo_mip.mip.callbacks import Callbacks


@dataclass(frozen=True)
class Formulated:
    model: Any
    """Its variables are declared with `x` first."""
    helpers: Callable[[Bits], Floats]
    """The values of the other variables at a solution x."""
    callbacks: Callbacks = field(default_factory=Callbacks)

    def point(self, x: Bits) -> Floats:
        return np.concatenate([x, self.helpers(x)], dtype=np.float64)


def model_of_decisions(name: str, labels: Sequence[Hashable]) -> Any:
    """A new model with the binary decisions `model.x`, by label."""
    model = pyo.ConcreteModel(name)
    model.labels = pyo.Set(initialize=_distinct_for_pyomo(labels), dimen=None)
    model.x = pyo.Var(model.labels, domain=pyo.Binary)
    return model


def set_objective(model: Any, minimised: Any, sign: int) -> None:
    """With a sign of -1, state the model as maximising the negated expression."""
    if sign == 1:
        model.objective = pyo.Objective(expr=minimised, sense=pyo.minimize)
    else:
        model.objective = pyo.Objective(expr=-minimised, sense=pyo.maximize)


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
