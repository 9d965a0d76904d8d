"""HiGHS. It has no callbacks for cuts, so ours run in a loop at the root."""

import math
from typing import Any

import highspy
import numpy as np

from qubo_mip.core.arrays import Floats
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.options import Options
from qubo_mip.core.result import Stop
from qubo_mip.mip.program import FEASIBILITY_TOLERANCE, Rows
from qubo_mip.mip.solver_search import STRICT_TOLERANCE, SolverSearch

_Status = highspy.HighsModelStatus
_UNBOUNDED = (_Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_EXHAUSTED = (_Status.kInfeasible, _Status.kObjectiveBound)
_LIMITED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kIterationLimit)
# These would change what the reported bound means.
_RESERVED = ("objective_bound", "objective_target", "solve_relaxation", "user_objective_scale")
_STALLED_ROUNDS = 10
_ROUNDS_BEFORE_DROPPING = 3


class Highs:
    def __init__(self, search: SolverSearch) -> None:
        assert not search.program.quadratic.nnz, "HiGHS takes no products of integers"
        self._search = search
        self._rows = search.program.rows
        self._lower = search.program.lower.copy()
        self._upper = search.program.upper.copy()
        self._cancelled = False
        self._error: BaseException | None = None
        self._missing: list[Rows] = []
        self._answers: set[bytes] = set()

    @staticmethod
    def check_options(options: Options) -> None:
        configured(options)

    def version(self) -> str:
        return str(highspy.Highs().version())

    def cancel(self) -> None:
        self._cancelled = True

    def solve(self) -> None:
        search, callbacks = self._search, self._search.callbacks
        if callbacks.node_bound is not None:
            verdict = callbacks.node_bound(self._lower, self._upper, None)
            search.raise_bound(verdict.bound)
            if verdict.bound >= search.cutoff:
                return
            for column, value in verdict.fixings.items():
                self._lower[column] = self._upper[column] = value
        if callbacks.cuts or callbacks.lazy:
            self.cut_at_root()
            if search.exhausted:
                return
            self._extend(search.root_cuts)
        if callbacks.held_back is not None:
            self._extend(callbacks.held_back)
        while self._branch():
            self._extend(*self._missing)

    def _extend(self, *rows: Rows) -> None:
        self._rows = Rows.stack([self._rows, *rows], self._search.program.width)

    def cut_at_root(self) -> None:
        """Tighten the LP and keep the binding cuts (Tavares 9.4)."""
        search, base = self._search, len(self._rows)
        highs = self._load(integer=False)
        highs.cbSimplexInterrupt.subscribe(self._guarded(lambda _: None))
        cuts = Rows.stack([], search.program.width)
        idle = np.empty(0, np.int64)
        values: list[float] = []
        while True:
            status = self._run(highs)
            if status in _UNBOUNDED:
                return
            value = math.inf if status in _EXHAUSTED else highs.getObjectiveValue()
            values.append(search.from_solver(value))
            point = np.array(highs.getSolution().col_value)
            if status == _Status.kOptimal:
                search.round_off(point)
            search.raise_bound(values[-1])
            if search.exhausted:
                return
            slack = cuts.violation(point) < -FEASIBILITY_TOLERANCE
            search.root_cuts, search.root_value = cuts[~slack], values[-1]
            found = search.callbacks.separate(point)
            if not found or _has_stalled(values, search.cutoff):
                return
            idle = np.where(slack, idle + 1, 0)
            stale = idle >= _ROUNDS_BEFORE_DROPPING
            highs.deleteRows(int(stale.sum()), base + np.flatnonzero(stale))
            add_rows(highs, found)
            cuts = Rows.stack([cuts[~stale], found], len(point))
            idle = np.concatenate([idle[~stale], np.zeros(len(found), np.int64)])

    def _branch(self) -> bool:
        """Run HiGHS's own search once. True if its answer violates lazy rows."""
        search = self._search
        highs = self._load(integer=True)
        self._missing = []
        if search.point is not None:
            highs.setSolution(len(search.point), np.arange(len(search.point)), search.point)
        highs.cbMipImprovingSolution.subscribe(
            self._guarded(lambda found: self._take(np.array(found.mip_solution)))
        )
        nodes_before = search.nodes

        def follow(state: Any) -> None:
            search.nodes = nodes_before + max(0, state.mip_node_count)
            search.raise_bound(search.from_solver(state.mip_dual_bound))

        highs.cbMipInterrupt.subscribe(self._guarded(follow))
        status = self._run(highs)
        if status in _UNBOUNDED:
            return False
        if status in _EXHAUSTED:
            point = search.point
            if point is not None and ((self._lower <= point) & (point <= self._upper)).all():
                search.disbelieve("a solution contradicts HiGHS, which found none")
            search.raise_bound(math.inf)
            return False
        info = highs.getInfo()
        point = np.array(highs.getSolution().col_value)
        is_solution = self._take(point)
        if search.program.integer.any():
            follow(info)
            bound = info.mip_dual_bound
        else:
            bound = info.objective_function_value
            search.raise_bound(search.from_solver(bound))
        tolerated = search.scale * (search.least_gain + search.resolution)
        if info.objective_function_value - bound > tolerated + 1e-6:
            if search.run.options.solver_options:  # one of them has asked for that
                search.stop = Stop.GAP_LIMIT
            return False
        # HiGHS may take a row for met within its tolerance, and then bring the same point again.
        fingerprint = np.round(search.program.rounded(point), 5).tobytes()
        is_new = fingerprint not in self._answers
        self._answers.add(fingerprint)
        return is_new and not is_solution and search.from_solver(bound) < search.cutoff

    def _take(self, point: Floats) -> bool:
        """Offer HiGHS's solution; False if it violates lazy rows."""
        search = self._search
        missing = search.callbacks.missing_rows(search.program.rounded(point))
        if missing:
            self._missing.append(missing)
            search.round_off(point)
        else:
            search.offer(point)
        return not missing

    def _load(self, integer: bool) -> Any:
        search, program = self._search, self._search.program
        highs = configured(search.run.options, search.run.threads, search.scale * search.least_gain)
        if search.is_strict:
            _set(highs, "mip_feasibility_tolerance", STRICT_TOLERANCE)
            _set(highs, "primal_feasibility_tolerance", STRICT_TOLERANCE)
        if not search.run.options.heuristics:
            _set(highs, "mip_heuristic_effort", 0.0)
        no_entries = np.empty(0, np.int32)
        _checked(
            highs.addCols(
                program.width, search.scale * program.cost, self._lower, self._upper,
                0, no_entries, no_entries, np.empty(0),
            )
        )  # fmt: skip
        add_rows(highs, self._rows)
        if integer:
            columns = np.arange(program.width)
            highs.changeColsIntegrality(program.width, columns, program.integer.astype(np.uint8))
        return highs

    def _run(self, highs: Any) -> Any:
        run = self._search.run
        if self._cancelled or run.stop:
            raise HaltedError
        if "time_limit" not in run.options.solver_options:
            # A little late, so that the run has seen its own deadline pass.
            _set(highs, "time_limit", highs.getRunTime() + run.remaining + 0.01)
        highs.run()
        if self._error is not None:
            raise self._error
        status = highs.getModelStatus()
        if status in _LIMITED:
            raise HaltedError
        if status not in (_Status.kOptimal, *_EXHAUSTED, *_UNBOUNDED):
            self._search.disbelieve(f"HiGHS gave up ({highs.modelStatusToString(status)})")
            raise HaltedError
        return status

    def _guarded(self, action: Any) -> Any:
        """A HiGHS callback that carries exceptions out and passes on a request to stop."""

        def callback(event: Any) -> None:
            try:
                action(event.data_out)
            except BaseException as error:
                self._error = error
            may_interrupt = event.callback_type != highspy.cb.kCallbackMipImprovingSolution
            if may_interrupt and (self._error or self._cancelled or self._search.run.stop):
                event.interrupt()

        return callback


def _has_stalled(values: list[float], cutoff: float) -> bool:
    if len(values) <= 2 * _STALLED_ROUNDS:
        return False
    gained = values[-1] - values[0]
    to_go = min(cutoff - values[-1], gained)
    return values[-1] - values[-_STALLED_ROUNDS] <= 1e-5 * gained + 1e-2 * to_go


def configured(options: Options, threads: int = 1, absolute_gap: float = 0.0) -> Any:
    highs = highspy.Highs()
    _set(highs, "log_to_console", False)
    _set(highs, "output_flag", bool(options.log))
    if options.log:
        highs.cbLogging.subscribe(lambda event: print(event.message, end="", flush=True))
    _set(highs, "threads", threads)
    _set(highs, "random_seed", int(options.seed))
    _set(highs, "mip_rel_gap", 0.0)
    _set(highs, "mip_abs_gap", float(absolute_gap))
    for name, value in options.solver_options.items():
        if name in _RESERVED:
            raise InputError(f"the HiGHS option {name!r} would make the reported bound wrong")
        _set(highs, name, value)
    return highs


def _set(highs: Any, name: str, value: object) -> None:
    if not isinstance(name, str) or highs.getOptionType(name)[0] != highspy.HighsStatus.kOk:
        raise InputError(f"HiGHS has no option {name!r}")
    plain = isinstance(value, bool | int | float | str)
    if not plain or highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
        raise InputError(f"HiGHS does not accept {value!r} for its option {name!r}")


def add_rows(highs: Any, rows: Rows) -> None:
    matrix = rows.matrix
    _checked(
        highs.addRows(
            len(rows), rows.lower, rows.upper,
            matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data,
        )
    )  # fmt: skip


def _checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise InputError("HiGHS refuses the model: a coefficient or a limit is too large for it")
