"""Solving a Pyomo model by the route that suits what it is."""

from typing import Any

from qubo_mip.core.run import Run
from qubo_mip.mip import user_model
from qubo_mip.search.record import Record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    return user_model.solve_model(model, run, start)
