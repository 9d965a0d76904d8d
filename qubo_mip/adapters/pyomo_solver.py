"""What SolverFactory("qubo_mip") returns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.opt import OptSolver
from pyomo.util.vars_from_expressions import get_vars_from_components

from qubo_mip import api
from qubo_mip.adapters.pyomo_options import solve_arguments
from qubo_mip.adapters.pyomo_results import results_of
from qubo_mip.core.errors import InputError, UnboundedError
from qubo_mip.core.result import Result
from qubo_mip.core.version import __version__
from qubo_mip.mip.origin import origin_of

_ABOUT_FILES = ("keepfiles", "symbolic_solver_labels", "file_determinism", "report_timing")
"""Keywords of Pyomo's that change nothing here, since no file is written."""


class PyomoSolver(OptSolver):  # type: ignore[misc]
    def __init__(self, **settings: Any) -> None:
        super().__init__(**{"type": "qubo_mip", **settings})
        for capability in ("linear", "integer", "quadratic_objective", "quadratic_constraint"):
            self._capabilities[capability] = True

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        warmstart: bool = False,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        **keywords: Any,
    ) -> Any:
        """Any option may also be a keyword, as `timelimit` usually is."""
        if not api.is_model(model):
            raise InputError(f"expected a ConcreteModel or a Block, not {type(model).__name__}")
        arguments = solve_arguments(
            self.options,
            options or {},
            self._options_string_to_dict(options_string),
            {name: value for name, value in keywords.items() if name not in _ABOUT_FILES},
        )
        arguments["log"] = bool(tee or arguments.get("log"))
        arguments["start"] = _start(model) if warmstart else None
        variables = _variables(model, with_borrowed=not load_solutions)
        before = [] if load_solutions else [(v, v.value, v.stale) for v in variables]
        try:
            result = _solved(model, arguments)
            results = results_of(model, variables, result)
        finally:
            _restore(before)
        if tee:
            print(results.solver.message if result is None else result)
        if load_solutions:
            _load(model, results)
        return results


def _solved(model: Any, arguments: dict[str, Any]) -> Result | None:
    """None if the model is unbounded."""
    try:
        return api.solve(model, **arguments)
    except UnboundedError:
        return None


def _variables(model: Any, with_borrowed: bool) -> list[Any]:
    """To find those from outside the block takes a walk through all its expressions."""
    variables = ComponentSet(model.component_data_objects(pyo.Var, active=True))
    if with_borrowed:
        users = (pyo.Constraint, pyo.Objective)
        variables.update(get_vars_from_components(model, users, active=True))
    return list(variables)


def _restore(states: list[tuple[Any, Any, bool]]) -> None:
    for variable, value, is_stale in states:
        variable.set_value(value, skip_validation=True)
        variable.stale = is_stale


def _start(model: Any) -> Any:
    """The values that the variables have now. A built model needs all its decisions."""
    origin = origin_of(model)
    if origin is None:
        variables = model.component_data_objects(pyo.Var, active=True)
        return {v.name: v.value for v in variables if v.value is not None} or None
    x = [None if v.value is None else round(v.value) for v in origin.decisions]
    return origin.problem.decode(np.array(x, np.int8)) if set(x) <= {0, 1} else None


def _load(model: Any, results: Any) -> None:
    """The values are in place already. As with Pyomo's own solvers, the model keeps the record."""
    if hasattr(model, "solutions"):
        model.solutions.clear()
        if len(results.solution):
            model.solutions.add_solution(results.solution(0), None)
            model.solutions.select(0)
    results.solution.clear()
