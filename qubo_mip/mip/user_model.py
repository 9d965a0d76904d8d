"""Solving a Pyomo model as it stands, assuming nothing about the problem that it came from."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Floats
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.exact import Number, exact_integers, to_number, to_number_below
from qubo_mip.core.options import Options
from qubo_mip.core.proof import IMPRECISE_NOTE, is_negligible
from qubo_mip.core.result import Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.compiler import Compiled, compile_model
from qubo_mip.mip.origin import Origin, origin_of
from qubo_mip.mip.program import Program
from qubo_mip.mip.search import Search
from qubo_mip.mip.solve import run_search

_POLISH_SECONDS = 0.5


def solve_model(model: Any, run: Run, start: Any) -> Result:
    """Solve the model, and load the best solution into its variables."""
    origin = origin_of(model)
    formulation = origin.formulation if origin else None
    try:
        with run.phase("model"):
            as_it_is = origin is not None and origin.is_quadratic and run.options.solver != "highs"
            compiled = compile_model(model, keep_quadratic=as_it_is)
    except HaltedError:
        return run.result(
            proved=False, stop=run.stop or Stop.INTERRUPTED, objective=None, bound=None,
            solution=None, nodes=0, formulation=formulation, method="mip", solver=None,
        )  # fmt: skip

    attempt = _Attempt(compiled, origin, run)
    if start is not None:
        attempt.start_from(_start_values(compiled, origin, start))
    with run.phase("search"):
        proved = attempt.solve()
    point = attempt.point
    if point is not None:
        for variable, value in zip(compiled.variables, point.tolist(), strict=False):
            if not variable.fixed:
                variable.set_value(round(value) if variable.is_integer() else value, True)
    objective, bound = attempt.objective(point), attempt.bound()
    solution = None if point is None else _solution(compiled, origin, point)
    if solution is not None and origin and origin.tolerance and origin.is_only_restricted(compiled):
        objective = origin.problem.evaluate(solution)
        proved = bound is not None and compiled.sign * (objective - bound) < origin.tolerance
    if not proved and attempt.is_imprecise:
        run.notes.append(IMPRECISE_NOTE)
    return run.result(
        proved=proved,
        stop=attempt.search.stop,
        objective=objective,
        bound=bound,
        solution=solution,
        nodes=attempt.search.nodes,
        formulation=formulation,
        method="mip",
        solver=attempt.solver,
        proof=f"the search of {attempt.solver}",
    )


class _Attempt:
    """The search sees no constant, which would only blunt its precision."""

    def __init__(self, compiled: Compiled, origin: Origin | None, run: Run) -> None:
        self._run, self._sign = run, compiled.sign
        self._constant = Fraction(compiled.program.constant)
        program = self._program = replace(compiled.program, constant=0.0)
        callbacks = origin.callbacks(compiled) if origin else None
        needs_scip = program.quadratic.nnz or (callbacks and (callbacks.cuts or callbacks.lazy))
        self.solver = run.options.solver or ("scip" if needs_scip else "highs")
        self._step = _objective_step(program)
        self.search = Search(program, run, callbacks, float(self._step), self._report)
        self.point: Floats | None = None
        self.is_imprecise = False

    def start_from(self, values: Mapping[int, float]) -> None:
        point = self._completed(values, self._run.share(0.2))
        if point is None:
            self._run.notes.append("the start was ignored: no solution was found that extends it")
        else:
            self.search.offer(point)

    def solve(self) -> bool:
        """Search; return whether the outcome is proved."""
        search = self.search
        run_search(search, self.solver)
        if search.unbounded_relaxation:
            return self._is_infeasible()
        if search.point is None:
            return search.bound == math.inf
        self.point = self._polished(search.point)
        value, lower = _exact_value(self._program, self.point), self._lower()
        if lower is not None and lower >= value:
            return True
        if search.stop != Stop.COMPLETED:
            return False
        magnitudes = self._program.magnitudes()
        smallest, largest = map(
            Fraction, np.sort(magnitudes)[[0, -1]] if magnitudes.size else (1, 1)
        )
        whole = bool((magnitudes == np.rint(magnitudes)).all())
        size = min(abs(value), abs(value + self._constant))
        if lower is not None and is_negligible(value - lower, size, smallest, largest, whole):
            return True
        self.is_imprecise = True
        return False

    def objective(self, point: Floats | None) -> Number | None:
        if point is None:
            return None
        return to_number(self._sign * (self._constant + _exact_value(self._program, point)))

    def bound(self) -> Number | None:
        lower = self._lower()
        return None if lower is None else self._sign * to_number_below(self._constant + lower)

    def _lower(self) -> Fraction | None:
        if not math.isfinite(self.search.bound):
            return None
        lower = Fraction(self.search.bound)
        return math.ceil(lower / self._step) * self._step if self._step else lower

    def _report(self, search: Search) -> None:
        found = search.point is not None
        value = self._sign * (float(self._constant) + search.value) if found else None
        if search.nodes <= 1:
            self._run.root_bound = self.bound()
        self._run.report(value, self.bound())

    def _polished(self, point: Floats) -> Floats:
        """Recompute the continuous columns, which carry the solver's tolerances."""
        program = self._program
        if program.integer.all() or not program.integer.any():
            return point
        whole = {int(column): point[column] for column in np.flatnonzero(program.integer)}
        limit = max(self._run.remaining if not self._run.stop else 0, _POLISH_SECONDS)
        polished = self._completed(whole, Run(Options(time_limit=limit)))
        return point if polished is None else polished

    def _completed(self, values: Mapping[int, float], run: Run) -> Floats | None:
        """The best solution found that has these values."""
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        columns, wanted = list(values), list(values.values())
        lower[columns] = np.maximum(lower[columns], wanted)
        upper[columns] = np.minimum(upper[columns], wanted)
        program = replace(self._program, lower=lower, upper=upper)
        search = Search(program, run, replace(self.search.callbacks, cuts=()))
        run_search(search, self.solver)
        return search.point

    def _is_infeasible(self) -> bool:
        """A solver cannot tell an unbounded model from an infeasible one with an unbounded LP."""
        width = self._program.width
        aimless = replace(self._program, cost=np.zeros(width), quadratic=coo_array((width, width)))
        search = Search(aimless, self._run, self.search.callbacks)
        run_search(search, self.solver)
        if search.point is not None:
            raise InputError("the model is unbounded: its objective can improve without limit")
        self.search.stop, self.search.bound = search.stop, -math.inf
        return search.bound == math.inf


def _objective_step(program: Program) -> Fraction:
    """The number of which every objective value is a multiple, or 0."""
    priced = np.concatenate([np.flatnonzero(program.cost), *program.quadratic.coords])
    if not program.integer[priced].all():
        return Fraction(0)
    whole, unit = exact_integers(program.magnitudes(), lambda _: "an objective coefficient")
    return unit * int(np.gcd.reduce(whole)) if whole.size else Fraction(1)


def _exact_value(program: Program, point: Floats) -> Fraction:
    quadratic = program.quadratic
    prices = np.concatenate([program.cost, quadratic.data])
    amounts = np.concatenate([point, point[quadratic.row] * point[quadratic.col]])
    used = (prices != 0) & (amounts != 0)
    terms = zip(prices[used].tolist(), amounts[used].tolist(), strict=True)
    return sum((Fraction(price) * Fraction(amount) for price, amount in terms), Fraction(0))


def _start_values(compiled: Compiled, origin: Origin | None, start: Any) -> dict[int, float]:
    """A start has the form of a result's `solution`."""
    columns = compiled.columns_of(origin.decisions) if origin else None
    if origin is not None and columns is not None:
        return dict(zip(columns.tolist(), origin.problem.encode(start).tolist(), strict=True))
    if not isinstance(start, Mapping):
        raise InputError("the start of a model is a dict from the names of variables to values")
    column_of = {variable.name: column for column, variable in enumerate(compiled.variables)}
    for name, value in start.items():
        if name not in column_of:
            raise InputError(f"the start names {name!r}, which is not a variable")
        exact_integers([value], lambda _: f"the start's value for {name!r}")  # noqa: B023
    return {column_of[name]: float(value) for name, value in start.items()}


def _solution(compiled: Compiled, origin: Origin | None, point: Floats) -> Any:
    """In the problem's own terms while its decisions are still 0 or 1; otherwise by name."""
    columns = compiled.columns_of(origin.decisions) if origin else None
    if origin is not None and columns is not None and np.isin(point[columns], (0, 1)).all():
        return origin.problem.decode(point[columns].astype(np.int8))
    return {variable.name: variable.value for variable in compiled.variables}
