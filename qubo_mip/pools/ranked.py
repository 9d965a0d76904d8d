"""The pool of any Pyomo model, by solving it again and again under further rows."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.arrays import Bits
from qubo_mip.core.run import Run
from qubo_mip.pools.filling import Lister, Offer
from qubo_mip.search.pool import Pool
from qubo_mip.search.ranking import Best, Region, rank

_BLOCK = "qubo_mip_region"


class RankedModel(Lister):
    """Solutions differ in some of the integer `variables`. A point has a value for each."""

    def __init__(
        self,
        model: Any,
        variables: list[Any],
        best: NDArray[Any],
        offer: Offer,
        pool: Pool,
        solving: Run,
    ) -> None:
        """While `offer` is called, the model holds all the values. `solving` names any method."""
        super().__init__(best, offer, pool)
        self._model, self._variables = model, variables
        self._choices = solving.options.method, solving.options.solver
        self._is_binary = np.array([_is_binary(variable) for variable in variables], np.bool_)

    def neighbours(self, x: Bits) -> Iterator[Bits]:
        return iter(())

    def list_all(self, run: Run) -> bool:
        optimum = Best(self.best.astype(np.int64), next(iter(self.pool))[0])
        return rank(lambda own: self._solve(own, run), self._is_binary, self.pool.ceiling, optimum)

    def _solve(self, region: Region, run: Run) -> Best | None:
        from qubo_mip.recognition.models import solve_model

        with self._confined_to(region):
            record = solve_model(self._model, run.quiet(*self._choices), None)
        if record.incumbent is None:
            return Best(None, math.inf) if record.closed else None
        point: NDArray[Any] = np.array([round(own.value) for own in self._variables], np.int64)
        value = self.offer(point)
        if value is None or not record.closed:
            return None
        return Best(point if self.pool.ceiling().admits(value) else None, value)

    @contextmanager
    def _confined_to(self, region: Region) -> Iterator[None]:
        import pyomo.environ as pyo

        rows, x = pyo.ConstraintList(), self._variables
        self._model.add_component(_BLOCK, rows)
        try:
            for k, low, high in region.limits:
                rows.add(
                    (None if math.isinf(low) else low, x[k], None if math.isinf(high) else high)
                )
            if region.excluded is not None:
                bits = [(x[k], region.excluded[k]) for k in np.flatnonzero(self._is_binary)]
                rows.add(pyo.quicksum(1 - own if bit else own for own, bit in bits) >= 1)
            yield
        finally:
            self._model.del_component(_BLOCK)


def _is_binary(variable: Any) -> bool:
    low, high = variable.bounds
    return low is not None and high is not None and low > -1 and high < 2
