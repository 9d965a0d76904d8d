"""The PySCIPOpt plugins that connect SCIP's tree to a search and its callbacks."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, SCIP_STAGE, Conshdlr, Eventhdlr
from pyscipopt.scip import Relax

from qubo_mip.core.arrays import Floats
from qubo_mip.core.compiling import COMPILER
from qubo_mip.mip.callbacks import Advice
from qubo_mip.mip.program import Rows
from qubo_mip.mip.solver_search import SolverSearch

Reply = dict[str, Any]

_ROOT = 1
_REMEMBERED_VERDICTS = 2000
_AFTER_SCIPS_OWN_HANDLERS = -5_000_000


class Bridge:
    """The state that the plugins share, and the translations between SCIP's terms and ours."""

    def __init__(self, model: Any, variables: list[Any], search: SolverSearch) -> None:
        self.model, self.search = model, search
        self._original, self._compiled = variables, COMPILER.seconds
        self.error: BaseException | None = None
        self.verdicts: dict[int, Advice] = {}
        """By node number, oldest first."""
        self.open_bounds = {_ROOT: -math.inf} if search.callbacks.replace_lp else {}
        """With no LP we keep our own list of open nodes, and believe no bound beyond it."""

    @functools.cached_property
    def variables(self) -> list[Any]:
        return [self.model.getTransformedVar(variable) for variable in self._original]

    def allow_for_compiling(self) -> None:
        """SCIP's clock, unlike ours, has gone on meanwhile."""
        if (seconds := COMPILER.seconds) > self._compiled:
            limit = self.model.getParam("limits/time") + seconds - self._compiled
            self.model.setParam("limits/time", min(limit, self.model.infinity()))
            self._compiled = seconds

    def raise_plugin_error(self) -> None:
        if self.error is not None:
            raise self.error

    def point(self, solution: Any) -> Floats:
        return np.array([solution[variable] for variable in self._original])

    def relaxed_point(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self.variables])

    def pseudo_point(self) -> Floats:
        return np.array([self.model.getSolVal(None, variable) for variable in self.variables])

    def local_bounds(self) -> tuple[Floats, Floats]:
        lower = np.array([variable.getLbLocal() for variable in self.variables])
        return lower, np.array([variable.getUbLocal() for variable in self.variables])

    def apply_cutoff(self) -> None:
        limit = self.search.to_solver(self.search.cutoff)
        if self.search.is_believed and -self.model.infinity() < limit < self.model.getObjlimit():
            self.model.setObjlimit(limit)

    def take_best_solution(self) -> None:
        if self.model.getNSols():
            self.search.offer(self.point(self.model.getBestSol()))

    def take_bound(self, final: bool) -> None:
        """Only SCIP's final status may end the search; until then such a bound is passed over."""
        model, search = self.model, self.search
        if self.error is None and model.getStage() >= SCIP_STAGE.SOLVING:
            bound = model.getDualbound()
            search.nodes = model.getNTotalNodes()
            if bound > -1e14 and (final or bound < min(model.getPrimalbound(), model.infinity())):
                search.raise_bound(min(search.from_solver(bound), self.lowest_open_bound()))

    def lowest_open_bound(self) -> float:
        return min(self.open_bounds.values(), default=math.inf)

    def close_node(self) -> Reply:
        self.open_bounds.pop(self.model.getCurrentNode().getNumber(), None)
        return {"result": SCIP_RESULT.CUTOFF}

    def add_cuts(self, rows: Rows) -> int:
        model, variables = self.model, self.variables
        for columns, values, low, high in rows:
            row = model.createEmptyRowUnspec(
                lhs=low if low > -math.inf else None,
                rhs=high if high < math.inf else None,
                local=False,
            )
            model.cacheRowExtensions(row)
            for column, value in zip(columns, values, strict=True):
                model.addVarToRow(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=True)
            model.releaseRow(row)
            if infeasible:
                return int(SCIP_RESULT.CUTOFF)
        return int(SCIP_RESULT.SEPARATED)

    def lock_all(self, lock_type: int, count: int) -> None:
        for variable in self._original:
            self.model.addVarLocksType(variable, lock_type, count, count)


def _carrying_errors(fallback: int) -> Callable[[Callable[..., Reply]], Callable[..., Reply]]:
    """PySCIPOpt swallows exceptions. Keep the first for the caller, and stop the search."""

    def decorate(method: Callable[..., Reply]) -> Callable[..., Reply]:
        @functools.wraps(method)
        def guarded(plugin: Any, *arguments: Any) -> Reply:
            bridge = plugin.bridge
            try:
                if bridge.error is None:
                    reply = method(plugin, *arguments)
                    bridge.allow_for_compiling()
                    return reply
            except BaseException as error:
                bridge.error = error
            if bridge.model.getStage() == SCIP_STAGE.SOLVING:
                bridge.model.interruptSolve()
            return {"result": fallback}

        return guarded

    return decorate


class Reporter(Eventhdlr):
    """Passes SCIP's solutions and bounds to the search as they appear."""

    bridge: Bridge

    def eventinit(self) -> None:
        # Not DUALBOUNDIMPROVED: it also fires, with a false bound, while SCIP frees an open tree.
        kinds = SCIP_EVENTTYPE
        self.model.catchEvent(kinds.BESTSOLFOUND | kinds.NODEFOCUSED | kinds.LPSOLVED, self)

    @_carrying_errors(SCIP_RESULT.DIDNOTRUN)
    def eventexec(self, event: Any) -> Reply:
        bridge = self.bridge
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            bridge.take_best_solution()
        elif event.getType() == SCIP_EVENTTYPE.NODEFOCUSED:
            bridge.apply_cutoff()
        if self.model.getStage() == SCIP_STAGE.SOLVING and not self.model.inProbing():
            bridge.take_bound(final=False)
        if bridge.search.run.stop and self.model.getStage() == SCIP_STAGE.SOLVING:
            self.model.interruptSolve()
        return {}


class RowHandler(Conshdlr):
    """Separates cuts, enforces hidden rows, and rounds the points that it sees."""

    bridge: Bridge

    @_carrying_errors(SCIP_RESULT.DIDNOTRUN)
    def conssepalp(self, *_: Any) -> Reply:
        bridge, search = self.bridge, self.bridge.search
        point = bridge.relaxed_point()
        if self._rounding_closes_node(point):
            return {"result": SCIP_RESULT.CUTOFF}
        bridge.apply_cutoff()
        bridge.take_bound(final=False)
        rows = search.callbacks.separate(point)
        return {"result": bridge.add_cuts(rows) if rows else SCIP_RESULT.DIDNOTFIND}

    @_carrying_errors(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *_: Any) -> Reply:
        bridge, search = self.bridge, self.bridge.search
        point = bridge.relaxed_point()
        missing = self._missing_rows(point)
        if not missing:
            return {"result": SCIP_RESULT.FEASIBLE}
        if self._rounding_closes_node(point):
            return {"result": SCIP_RESULT.CUTOFF}
        return {"result": bridge.add_cuts(search.callbacks.separate(point) or missing)}

    @_carrying_errors(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> Reply:
        missing = self._missing_rows(self.bridge.pseudo_point())
        return {"result": SCIP_RESULT.INFEASIBLE if missing else SCIP_RESULT.FEASIBLE}

    @_carrying_errors(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> Reply:
        hidden = self.bridge.search.callbacks.hides_rows
        missing = hidden and self._missing_rows(self.bridge.point(solution))
        return {"result": SCIP_RESULT.INFEASIBLE if missing else SCIP_RESULT.FEASIBLE}

    def conslock(self, _constraint: Any, lock_type: int, positive: int, negative: int) -> None:
        # Presolve must not take a direction for free because the rows that it sees allow it.
        self.bridge.lock_all(lock_type, positive + negative)

    def _missing_rows(self, point: Floats) -> Rows:
        search = self.bridge.search
        return search.callbacks.missing_rows(search.program.rounded(point))

    def _rounding_closes_node(self, point: Floats) -> bool:
        search = self.bridge.search
        search.round_off(point)
        return search.program.objective(point) >= search.cutoff


class NodeBounder(Relax):
    """Asks the node bound for its verdict on each node, ahead of the LP."""

    bridge: Bridge

    @_carrying_errors(SCIP_RESULT.DIDNOTRUN)
    def relaxexec(self) -> Reply:
        bridge, search, model = self.bridge, self.bridge.search, self.model
        assert search.callbacks.node_bound is not None
        current = model.getCurrentNode()
        parent = current.getParent()
        earlier = None if parent is None else bridge.verdicts.get(parent.getNumber())
        lower, upper = bridge.local_bounds()
        verdict = bridge.verdicts.get(current.getNumber())
        # SCIP asks again after fixings; the verdict has allowed for its own.
        if verdict is None or not _names_a_branch(verdict, lower, upper):
            verdict = search.callbacks.node_bound(lower, upper, earlier and earlier.warm_start)
        if verdict.bound >= search.cutoff:
            return bridge.close_node()

        number = current.getNumber()
        bridge.verdicts[number] = verdict
        if number in bridge.open_bounds:
            bridge.open_bounds[number] = max(bridge.open_bounds[number], verdict.bound)
        if len(bridge.verdicts) > _REMEMBERED_VERDICTS:
            del bridge.verdicts[next(iter(bridge.verdicts))]
        fixings = {k: v for k, v in verdict.fixings.items() if not lower[k] == v == upper[k]}
        for column, value in fixings.items():
            for tighten in (model.tightenVarLb, model.tightenVarUb):
                infeasible, _ = tighten(bridge.variables[column], value)
                if infeasible:
                    return bridge.close_node()
        if parent is None:
            search.raise_bound(verdict.bound)
        reply = {"result": SCIP_RESULT.REDUCEDDOM if fixings else SCIP_RESULT.SUCCESS}
        # SCIP takes the bound in units that its presolve shifts and scales, so only without that.
        if search.callbacks.replace_lp or search.callbacks.defer_lp:
            bound = search.to_solver(verdict.bound) - model.getObjoffset(original=False)
            reply["lowerbound"] = max(bound, -model.infinity())
        return reply


def _names_a_branch(verdict: Advice, lower: Floats, upper: Floats) -> bool:
    column = verdict.branch
    return column is not None and bool(lower[column] <= verdict.border < upper[column])


class Guide(Conshdlr):
    """Branches as the verdict says. Where that says nothing, it asks for the LP."""

    bridge: Bridge

    @_carrying_errors(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> Reply:
        verdict = self.bridge.verdicts.get(self.model.getCurrentNode().getNumber())
        if verdict is not None and verdict.branch is not None:
            variable = self.bridge.variables[verdict.branch]
            if variable.getLbLocal() <= verdict.border < variable.getUbLocal():
                self.model.branchVarVal(variable, verdict.border + 0.5)
                return {"result": SCIP_RESULT.BRANCHED}
        return {"result": SCIP_RESULT.SOLVELP}

    def conscheck(self, *_: Any) -> Reply:
        return {"result": SCIP_RESULT.FEASIBLE}

    consenfolp = conscheck

    def conslock(self, *_: Any) -> None:
        """It restricts nothing."""


class Brancher(Conshdlr):
    """With no LP: branches as the verdict says, and hands each leaf to the search."""

    bridge: Bridge

    @_carrying_errors(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> Reply:
        bridge = self.bridge
        lower, upper = bridge.local_bounds()
        free = np.flatnonzero(lower < upper)
        if len(free) == 0:
            bridge.search.offer(lower)
            return bridge.close_node()
        number = self.model.getCurrentNode().getNumber()
        verdict = bridge.verdicts.get(number)
        wanted = None if verdict is None else verdict.branch
        column = wanted if wanted is not None and wanted in free else free[0]
        down, _, up = self.model.branchVar(bridge.variables[column])
        bound = bridge.open_bounds.pop(number)
        bridge.open_bounds.update({down.getNumber(): bound, up.getNumber(): bound})
        return {"result": SCIP_RESULT.BRANCHED}

    consenfolp = consenfops

    def conscheck(self, *_: Any) -> Reply:
        return {"result": SCIP_RESULT.INFEASIBLE}  # solutions live in the search alone

    def conslock(self, _constraint: Any, lock_type: int, positive: int, negative: int) -> None:
        self.bridge.lock_all(lock_type, positive + negative)


def include_plugins(bridge: Bridge) -> None:
    model, callbacks = bridge.model, bridge.search.callbacks

    def bridged(kind: type) -> Any:
        plugin = kind()
        plugin.bridge = bridge
        return plugin

    model.includeEventhdlr(bridged(Reporter), "qubo_mip", "reports to the search")
    if callbacks.node_bound is not None:
        model.includeRelax(bridged(NodeBounder), "qubo_mip", "node bound")
    if callbacks.defer_lp:
        model.includeConshdlr(
            bridged(Guide),
            "qubo_mip guide",
            "branching by the node bound",
            enfopriority=-_AFTER_SCIPS_OWN_HANDLERS,
            needscons=False,
        )
    if callbacks.replace_lp or callbacks.cuts or callbacks.hides_rows:
        model.includeConshdlr(
            bridged(Brancher if callbacks.replace_lp else RowHandler),
            "qubo_mip",
            "rows and branching of the callbacks",
            enfopriority=_AFTER_SCIPS_OWN_HANDLERS,
            chckpriority=_AFTER_SCIPS_OWN_HANDLERS,
            sepafreq=1,
            needscons=False,
        )
