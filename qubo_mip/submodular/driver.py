"""Solving a submodular function that is given as Python code."""

import itertools
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import Number, exact_number
from qubo_mip.core.result import Result, Stop
from qubo_mip.core.run import Run
from qubo_mip.submodular.oracle import Callback
from qubo_mip.submodular.problem import DCA_PARAMETERS, SubmodularData
from qubo_mip.submodular.search import DataCorrection

_LARGEST_TESTED_IN_FULL = 10
_RANDOM_TESTS = 500
_ROUNDING_ERROR = 1e-12


def build(problem: SubmodularData, formulation: str | None, for_file: bool) -> Any:
    raise InputError("a submodular function that is given as code has no model")


def solve(problem: SubmodularData, run: Run, start: Any) -> Result:
    options, size, sign = run.options, len(problem.labels), -problem.sign
    if options.solver is not None:
        raise InputError("the method dca uses no solver")
    settings: dict[str, Any] = {key: p.default for key, p in DCA_PARAMETERS.items()}
    settings.update(options.settings)
    function = _Function(problem)
    function.test(run)
    empty = function.value(frozenset())
    known = [[], [] if start is None else problem.decode(problem.encode(start))]
    solution = max(known, key=lambda chosen: sign * problem.evaluate(chosen))
    objective = problem.evaluate(solution)
    search = DataCorrection(
        Callback(function.value, function.check),
        size,
        settings["order"],
        0,
        sign * objective - empty,
    )
    with run.phase("search"):
        while not search.finished and not run.stop:
            search.advance(max(settings["accuracy"], options.gap * abs(objective)))
            if search.best is not None:
                solution = [problem.labels[k] for k in sorted(search.best)]
                objective = problem.evaluate(solution)
            run.report(objective, function.user_bound(empty + search.bound))
    bound = function.user_bound(empty + search.bound)
    proved = search.finished and sign * (bound - objective) <= 2 * function.doubt
    return run.result(
        proved=proved, stop=run.stop or Stop.GAP_LIMIT, objective=objective, bound=bound,
        solution=solution, nodes=search.nodes, formulation=None,
        method="dca", solver=None,
    )  # fmt: skip


class _Function:
    """The user's function on numbered elements, as one to be maximised."""

    def __init__(self, problem: SubmodularData) -> None:
        self._problem, self._largest, self._is_whole = problem, 0.0, True
        self.value = lru_cache(2**17)(self._evaluate)

    @property
    def doubt(self) -> float:
        """How much rounding may have done to a sum of differences."""
        exact = self._is_whole and self._largest * len(self._problem.labels) < 2**50
        return 0 if exact else _ROUNDING_ERROR * self._largest

    def user_bound(self, bound: float) -> Number:
        return -self._problem.sign * (bound + self.doubt if self.doubt else math.floor(bound))

    def check(self, base: frozenset[int], t: int, k: int, before: float, after: float) -> None:
        if after > before + self.doubt:
            labels, sign = self._problem.labels, -self._problem.sign
            raise InputError(
                f"the function is not {'sub' if sign == 1 else 'super'}modular, as dca needs: "
                f"adding {labels[k]!r} to {[labels[e] for e in sorted(base)]} changes it by "
                f"{sign * before:g}, but by {sign * after:g} once {labels[t]!r} is there too"
            )

    def test(self, run: Run) -> None:
        size = len(self._problem.labels)
        random = np.random.default_rng(run.options.seed)
        trials: Iterable[Any]
        if size <= _LARGEST_TESTED_IN_FULL:
            points = itertools.product((False, True), repeat=size)
            trials = itertools.product(points, itertools.combinations(range(size), 2))
        else:
            draws = (random.random(size) < random.random() ** 2 for _ in range(_RANDOM_TESTS))
            trials = ((point, random.choice(size, 2, replace=False).tolist()) for point in draws)
        for point, (t, k) in itertools.takewhile(lambda _: not run.stop, trials):
            base = frozenset(np.flatnonzero(point).tolist()) - {t, k}
            before, after = (self.value(s | {k}) - self.value(s) for s in (base, base | {t}))
            self.check(base, t, k, before, after)

    def _evaluate(self, members: frozenset[int]) -> float:
        problem = self._problem
        chosen = frozenset(problem.labels[k] for k in members)
        value: Any = problem.function(chosen)
        if type(value) not in (int, float) or not abs(value) < 2**53:
            value = exact_number(value, f"the value of {set(chosen) or '{}'}")
        self._largest = max(self._largest, abs(float(value)))
        self._is_whole &= value == int(value)
        return -problem.sign * float(value)
