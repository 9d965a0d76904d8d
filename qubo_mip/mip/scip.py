"""SCIP, which runs our callbacks throughout its tree."""

import contextlib
import functools
import math
import threading
from typing import Any

import pyscipopt
from pyscipopt.scip import Expr, ExprCons, Term

from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.names import check_name
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop
from qubo_mip.core.streams import STDERR, silenced
from qubo_mip.mip.program import Rows
from qubo_mip.mip.scip_plugins import Bridge, include_plugins
from qubo_mip.mip.solver_search import STRICT_TOLERANCE, SolverSearch

_OFF = pyscipopt.SCIP_PARAMSETTING.OFF
_SETTINGS = {
    "misc/catchctrlc": False,
    # It is of no use on 0-1 models, and its derivative code limits how many threads may ever run.
    "nlp/disable": True,
    # With it, SCIP 10.0 cuts off the optimum of some models with continuous product variables.
    "propagating/pseudoobj/propuseimplics": False,
    # It rounds costs that are nearly multiples of each other, by more than our margin.
    "misc/scaleobj": False,
    # These put a row in the place of costs that are only nearly parallel to it.
    "constraints/linear/detectpartialobjective": False,
    "constraints/linear/detectcutoffbound": False,
    "constraints/linear/detectlowerbound": False,
    # Conflicts that it learns from a bound-exceeding LP can cut off the optimum.
    "conflict/useboundlp": "o",
}
_WITH_CALLBACKS = {
    "presolving/donotmultaggr": True,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}
_WITH_OWN_CUTS = {
    "separating/maxstallroundsroot": 50,
    "separating/maxstallrounds": 3,
    "presolving/maxrestarts": 0,
    "lp/rowagelimit": 2,
    "lp/pricing": "d",
    # Strong branching on an LP full of cuts costs more than the nodes that it saves.
    "branching/pscost/priority": 10**6,
}
_WITHOUT_LP = {
    "lp/solvefreq": -1,
    "nodeselection/bfs/stdpriority": 10**6,
    # These would fix the column that stands for the objective, and then find the node infeasible.
    "propagating/dualfix/freq": -1,
    "propagating/pseudoobj/freq": -1,
}


class Scip:
    def __init__(self, search: SolverSearch) -> None:
        self._search = search
        self._model: Any = None
        self._optimising = False
        self._cancelled = False
        self._lock = threading.Lock()

    @staticmethod
    def check_options(options: Options) -> None:
        with silenced(STDERR):
            _set_raw_options(pyscipopt.Model(), options)

    @staticmethod
    @functools.cache
    def version() -> str:
        model = pyscipopt.Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def cancel(self) -> None:
        with self._lock:
            self._cancelled = True
            if self._optimising and self._model.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
                # SCIP refuses during a few of its stages; the caller asks again.
                with contextlib.suppress(Exception):
                    self._model.interruptSolve()

    def solve(self) -> None:
        try:
            variables = self._load()
            bridge = Bridge(self._model, variables, self._search)
            include_plugins(bridge)
            self._configure()
            bridge.apply_cutoff()
            self._optimising = True
            try:
                self._model.optimizeNogil()
            finally:
                bridge.raise_plugin_error()
            self._conclude(bridge)
        except Exception as error:
            if type(error) is not Exception:  # PySCIPOpt raises nothing more specific
                raise
            self._search.disbelieve(f"SCIP gave up ({error})")
            raise HaltedError from None
        finally:
            # Left to the garbage collector, a model may outlive the plugins that it calls.
            with self._lock:
                self._optimising = False
            self._model.free()

    def _check(self) -> None:
        if self._cancelled or self._search.run.stop:
            raise HaltedError

    def _load(self) -> list[Any]:
        model = self._model = pyscipopt.Model()
        search, program = self._search, self._search.program
        cost = (0 if search.callbacks.replace_lp else search.scale) * program.cost
        variables = []
        for low, high, integer, price in zip(
            program.lower, program.upper, program.integer, cost, strict=True
        ):
            self._check()
            kind = "C" if not integer else "B" if low >= 0 and high <= 1 else "I"
            variables.append(model.addVar(vtype=kind, lb=_finite(low), ub=_finite(high), obj=price))
        terms = [Term(variable) for variable in variables]
        self._add_rows(program.rows, terms)
        self._add_rows(search.root_cuts, terms, check=False, enforce=False, removable=True)

        if search.callbacks.replace_lp:
            # Stands for the objective, which SCIP then knows only through bounds and cutoffs.
            model.addVar(lb=-1e15, obj=1.0)
        elif program.quadratic.nnz:
            self._add_quadratic_objective(variables)
        elif search.point is not None:
            start = model.createSol()
            for variable, value in zip(variables, search.point, strict=True):
                model.setSolVal(start, variable, value)
            model.addSol(start)
        return variables

    def _add_rows(self, rows: Rows, terms: list[Any], **flags: bool) -> None:
        for columns, values, low, high in rows:
            self._check()
            if math.isfinite(low) or math.isfinite(high):
                body = Expr(dict(zip(map(terms.__getitem__, columns), values, strict=True)))
                self._model.addCons(ExprCons(body, lhs=_finite(low), rhs=_finite(high)), **flags)

    def _add_quadratic_objective(self, variables: list[Any]) -> None:
        quadratic, scale = self._search.program.quadratic, self._search.scale
        # The row is kept near unit size, since SCIP's tolerance on it is absolute.
        size = float(abs(quadratic.data).max())
        body = {Term(self._model.addVar(lb=None, obj=scale * size)): -1.0}
        for row, column, value in zip(quadratic.row, quadratic.col, quadratic.data, strict=True):
            self._check()
            body[Term(variables[row], variables[column])] = value / size
        self._model.addCons(ExprCons(Expr(body), rhs=0.0))

    def _configure(self) -> None:
        model, run, callbacks = self._model, self._search.run, self._search.callbacks
        # The log cannot go through Python: PySCIPOpt's relay crashes without the GIL.
        model.hideOutput(not run.options.log)
        if callbacks.replace_solver_tools or callbacks.replace_lp or callbacks.defer_lp:
            model.setPresolve(_OFF)
            model.setSeparating(_OFF)
            model.setHeuristics(_OFF)
            model.setParams(_WITH_OWN_CUTS)
        if callbacks.cuts or callbacks.lazy:
            model.setParam("constraints/qubo_mip/sepafreq", 1)
        if callbacks.cuts or callbacks.hides_rows or callbacks.node_bound:
            model.setParams(_WITH_CALLBACKS)
        if callbacks.replace_lp or callbacks.defer_lp:
            model.setParams(_WITHOUT_LP)
        if not run.options.heuristics:
            model.setHeuristics(_OFF)
        if self._search.is_strict:
            model.setParam("numerics/feastol", 10 * STRICT_TOLERANCE)  # its LP solver's limit
        model.setParams(_SETTINGS)
        if self._search.most_nodes is not None:
            model.setParam("limits/totalnodes", self._search.most_nodes)
        model.setParam("randomization/randomseedshift", int(run.options.seed))
        # Only a backstop for a long LP, which `cancel` cannot reach: SCIP's clock can run ahead.
        model.setParam("limits/time", min(1.5 * run.remaining + 0.3, model.infinity()))
        _set_raw_options(model, run.options)

    def _conclude(self, bridge: Bridge) -> None:
        search, status = self._search, self._model.getStatus()
        search.nodes = self._model.getNTotalNodes()
        if status in ("unbounded", "inforunbd"):
            return
        bridge.take_best_solution()
        if status == "infeasible":  # under a cutoff: nothing is better than the incumbent
            search.raise_bound(bridge.lowest_open_bound())
            return
        bridge.take_bound(final=status == "optimal")
        if status == "gaplimit":  # asked for by a raw option
            search.stop = Stop.GAP_LIMIT
        elif status != "optimal":
            raise HaltedError


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None


def _set_raw_options(model: Any, options: Options) -> None:
    if not options.solver_options:
        return
    defaults = model.getParams()
    for name, value in options.solver_options.items():
        if name not in defaults:
            raise InputError(f"SCIP has no option {name!r}")
        kind = type(defaults[name])
        try:
            if isinstance(value, str) and kind is bool:
                value = check_name("truth value", value.lower(), ("true", "false")) == "true"
            converted = kind(value)
            if converted != value and not isinstance(value, str):
                raise ValueError
            model.setParam(name, converted)
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"SCIP does not accept {value!r} for its option {name!r}") from None
