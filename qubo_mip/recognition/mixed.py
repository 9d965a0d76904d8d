"""A model with continuous or general integer columns: the semidefinite bound in SCIP's tree.

SCIP has the model as it stands. The bound prunes, fixes and branches until all the binaries of the
products are fixed, and the LP settles the rest.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qubo_mip.constrained.evidence import gap_is_linear, lp_is_worth_a_try
from qubo_mip.constrained.heuristics.search import LocalSearch
from qubo_mip.constrained.node_bound import SemidefiniteBound
from qubo_mip.constrained.relaxation import NodeRelaxations, frame_for
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.exact import float_above, float_below
from qubo_mip.core.names import check_name
from qubo_mip.mip.callbacks import Advice, Callbacks, partial_within
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.program import Program
from qubo_mip.mip.solve import run_search
from qubo_mip.mip.solver_search import SolverSearch
from qubo_mip.mip.user_model import search_on_solver
from qubo_mip.qubo.plan import LARGEST_FOR_SDP
from qubo_mip.recognition.other_columns import OtherColumns
from qubo_mip.recognition.restatement import Restatement
from qubo_mip.recognition.routes import LeftToSolverError, UnrecognisedError
from qubo_mip.search.nodes import Node, Verdict

_SOURCE = "the semidefinite bound"
_CONTRADICTION = "its rows seem to contradict each other, so a solver took over"
_LEAST_OPENING, _MOST_OPENING = 20, 500
_OPENING_STEPS, _OPENING_SHARE = 5, 0.3
_FEW_PRODUCTS_EACH, _FEW_PRODUCTS = 4, 120
_LP_ADVANTAGE = 2
_LEAST_STAKE = 0.1


def solve_mixed(restated: Restatement, model: Program, record: ModelRecord) -> None:
    run, method = record.run, record.run.options.method
    if method is not None:
        check_name("method for this model", method, ("mip", "sdp", "tabu"))
    columns = OtherColumns(restated, model)
    if columns.is_contradictory:
        raise LeftToSolverError(_CONTRADICTION)
    if not restated.size:
        raise UnrecognisedError("it has no binary with a product")
    if method is None and not SolverSearch(record.searched_form.program, run.quiet()).is_believed:
        raise UnrecognisedError("its numbers are outside the range in which SCIP's tree is safe")
    if method is None and restated.products <= _FEW_PRODUCTS_EACH * restated.size <= _FEW_PRODUCTS:
        raise UnrecognisedError("it has so few products that an LP is quicker")
    search = _MixedSearch(restated, columns, record)
    record.method = "tabu"
    search.open(to_the_end=method == "tabu")
    if method == "tabu" or run.stop:
        return
    if restated.size > LARGEST_FOR_SDP:
        raise UnrecognisedError("it is too large for the semidefinite bound")
    if record.incumbent is None and method is None:
        raise UnrecognisedError("no first solution was found, and an LP is better at refuting")
    lp_bound = -math.inf if method else _bound_of_lp(restated, record)
    with single_threaded_blas(), run.phase("search"):
        record.method = "sdp"
        bound = search.bound_the_root()
    if record.closed or run.stop:
        return
    if bound == -math.inf:
        raise LeftToSolverError("the semidefinite relaxation is unbounded, so a solver took over")
    if method is None and record.cutoff - lp_bound <= _LP_ADVANTAGE * (record.cutoff - bound):
        raise UnrecognisedError("its LP is about as strong as the semidefinite bound")
    solver = run.options.solver or "scip"
    place = "as a callback of scip" if solver == "scip" else f"at the root of {solver}"
    run.notes.append(f"chosen: the semidefinite bound, {place}")
    with single_threaded_blas():
        search_on_solver(record, solver, Callbacks(node_bound=search.advise, defer_lp=True))


def _bound_of_lp(restated: Restatement, record: ModelRecord) -> float:
    """Minus infinity if it is not tried. It may send the model to a solver at once."""
    form = record.searched_form
    if form.program.quadratic.nnz or not lp_is_worth_a_try(restated.objective, len(restated.pairs)):
        return -math.inf
    relaxed = replace(form.program, integer=np.zeros(form.program.width, np.bool_))
    lp = SolverSearch(relaxed, record.run.quiet())
    with record.run.phase("bound"):
        run_search(lp, "highs")
    if lp.point is not None and not len(restated.pairs) and math.isfinite(lp.bound):
        point = form.original(lp.point)
        value = restated.objective.extension(point[restated.decisions])
        value += float(restated.other_costs @ point[restated.others])
        if gap_is_linear(value, float(record.value(lp.bound)), float(record.upper)):
            raise UnrecognisedError("its gap is due to its rows, and hardly to its products")
    return lp.bound


class _MixedSearch:
    """The `Client` of the node bound, whose numbers differ from the record's by scale and shift."""

    def __init__(self, restated: Restatement, columns: OtherColumns, record: ModelRecord) -> None:
        self._restated, self._columns, self._record = restated, columns, record
        self._program, f = columns.projection(), restated.objective
        self._unit, self._constant = f.unit / f.normalised.unit, f.constant
        self._candidates: list[Bits] = []
        self._tried: set[bytes] = set()
        soft, prices = columns.with_soft_rows(self._program)
        self._local_search = LocalSearch(soft, self._candidates.append, record.run, prices)
        self._root: Verdict | None = None

    def open(self, to_the_end: bool) -> None:
        record, run = self._record, self._record.run
        work = min(max(self._restated.size, _LEAST_OPENING), _MOST_OPENING)
        with run.phase("heuristic"):
            share = run.share(_OPENING_SHARE)
            for _ in range(_OPENING_STEPS if run.options.heuristics else 0):
                self._local_search.advance(work // _OPENING_STEPS)
                self._complete_last()
                if share.stop and record.incumbent is not None:
                    break
            if record.incumbent is None and not run.stop:
                search = SolverSearch(self._columns.feasibility, run.share(0.5).quiet())
                run_search(search, "highs")
                if search.bound == math.inf and search.point is None:
                    raise LeftToSolverError(_CONTRADICTION)
                if search.point is not None:
                    self._complete(search.point[: self._restated.size].astype(np.int8))
            while to_the_end and not run.stop:
                self._local_search.advance(work)
                self._complete_last()
                to_the_end = (
                    math.isfinite(run.remaining) or self._local_search.idle_work < 10 * work
                )

    def bound_the_root(self) -> float:
        """Return the bound, as a cost of the record."""
        record, restated = self._record, self._restated
        known = (
            None
            if record.incumbent is None
            else record.incumbent[restated.decisions].astype(np.int8)
        )
        relaxations = NodeRelaxations(
            self._program,
            frame_for(self._program, known),
            np.random.default_rng(record.run.options.seed),
            self._columns.for_relaxation(),
        )
        self._relaxations = relaxations
        self._node_bound = SemidefiniteBound(self._program, relaxations, self, record.run, None)
        self._root = self._node_bound(Node(np.full(restated.size, FREE, np.int8)))
        self.bound_root(self._root.bound)
        return self._as_cost(self._root.bound)

    def advise(self, lower: Floats, upper: Floats, warm_start: Any) -> Advice:
        record, restated = self._record, self._restated
        form, others = record.searched_form, restated.others
        lower, upper = form.original(lower), form.original(upper)
        partial = partial_within(lower[restated.decisions], upper[restated.decisions])
        if self._root is not None and (partial == FREE).all():
            verdict = self._root
        else:
            self._relaxations.columns = self._columns.within(lower[others], upper[others])
            verdict = self._node_bound(Node(partial.copy(), warm_start=warm_start))
        self._root, advice = None, Advice(math.inf)
        if verdict.bound < self.cutoff:
            advice = Advice.of(verdict, partial, restated.decisions)
            advice = self._with_integer_branch(advice, lower[others], upper[others])
            advice = replace(advice, bound=self._as_cost(verdict.bound))
        return advice

    def _with_integer_branch(self, advice: Advice, lower: Floats, upper: Floats) -> Advice:
        """Branch on another column instead, if its fraction explains a good part of the gap."""
        if advice.warm_start is None or not len(lower):
            return advice
        amounts = self._columns.fractions(advice.warm_start.side.amounts, lower, upper)
        stakes = np.abs(self._restated.other_costs * (amounts - np.rint(amounts)))
        k = int(stakes.argmax())
        if stakes[k] <= _LEAST_STAKE * (self.cutoff - advice.bound) * float(self._unit):
            return advice
        column = int(self._restated.others[k])
        border = math.floor(amounts[k]) - self._record.searched_form.shift[column]
        return replace(advice, branch=column, border=border)

    @property
    def cutoff(self) -> float:
        record = self._record
        if record.incumbent is None:
            return math.inf
        barely_better = Fraction(record.upper) - Fraction(99, 100) * record.step
        return float_above((barely_better - self._constant) / self._unit)

    def finish(self, partial: Bits) -> Verdict | None:
        return None if (partial == FREE).any() else Verdict(-math.inf, [Node(partial)])

    def suggest(self, relaxed: Floats) -> None:
        if self._record.run.options.heuristics:
            self._local_search.round(relaxed)
            self._complete_last()
            likeliest = np.argsort(np.argsort(-relaxed)) < round(relaxed.sum())
            self._complete(likeliest.astype(np.int8))

    def bound_root(self, bound: float) -> bool:
        self._record.raise_bound(
            math.inf if bound >= self.cutoff else self._as_cost(bound), _SOURCE
        )
        return self._record.done

    def _as_cost(self, bound: float) -> float:
        if math.isinf(bound):
            return bound
        cost = self._record.cost_at(self._constant + self._unit * Fraction(bound))
        return float_below(Fraction(cost))

    def _complete_last(self) -> None:
        if self._candidates:
            self._complete(self._candidates[-1])
            self._candidates.clear()

    def _complete(self, x: Bits) -> None:
        if x.tobytes() in self._tried or not self._program.meets_rows(x):
            return
        self._tried.add(x.tobytes())
        values = self._columns.best_values(self._program, x, self._record.run)
        if values is not None:
            self._record.offer(self._restated.point(x, values)[: self._record.program.width])
