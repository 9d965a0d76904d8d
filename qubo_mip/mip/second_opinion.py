"""What follows a solver's search on a model: testing its claim, and closing what it left open."""

import itertools
import math
from dataclasses import replace

import numpy as np

from qubo_mip.core.run import Run
from qubo_mip.mip.built_record import BuiltModelRecord
from qubo_mip.mip.conditioning import condition
from qubo_mip.mip.guard import has_plain_entries
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.mip.model_search import offer_completed, search_model
from qubo_mip.mip.tightening import tightened
from qubo_mip.mip.worker import run_in_worker
from qubo_mip.search.nodes import Node
from qubo_mip.search.tree import Tree

_MOST_MOVES = 100
_MOST_ENTRIES = 5_000_000
_LEAST_SECONDS_TO_ASK = 0.5
_SPARE = 1e-6
_NODES_PER_INTEGER = 3
_COST_CAP = 32
"""In objective values. A solver's margin on a cost of this size is within the tolerance."""


def cross_examine(record: ModelRecord) -> None:
    """Try single steps and swaps from a solution that the solver has called optimal."""
    point, program = record.incumbent, record.program
    if point is None or not record.searched:
        return
    movable = program.integer & ~record.follows
    ups = np.flatnonzero(movable & (point < program.upper))[:_MOST_MOVES].tolist()
    downs = np.flatnonzero(movable & (point > program.lower))[:_MOST_MOVES].tolist()
    moves = itertools.chain(
        (([up], [1]) for up in ups),
        (([down], [-1]) for down in downs),
        ((list(swap), [1, -1]) for swap in itertools.product(ups, downs) if swap[0] != swap[1]),
    )
    affordable = min(_MOST_MOVES, _MOST_ENTRIES // (1 + program.width + program.rows.matrix.nnz))
    for columns, changes in itertools.islice(moves, affordable):
        neighbour = point.copy()
        neighbour[columns] += changes
        record.offer(neighbour)


def ask_the_other_solver(record: ModelRecord) -> None:
    """Check a proof of the kind that solvers get wrong, for as long as the first one took."""
    run, program = record.run, record.searched_form.program
    is_bounded = np.isfinite([program.lower, program.upper]).all()
    is_plain = is_bounded and has_plain_entries(program.rows)
    is_doubtful = record.is_conditioned or (record.is_refuted and not is_plain)
    if record.searched and record.closed and is_doubtful and not program.quadratic.nnz:
        other = _other(record)
        nodes, share = record.nodes, run.within(max(run.seconds, _LEAST_SECONDS_TO_ASK)).quiet()
        search = search_model(record, share, other, record.searched_form)
        record.nodes = nodes
        if record.is_refuted and (search.point is not None or search.near_miss is not None):
            record.discredit(record.proof, f"{other} contradicts {record.proof}")


def _other(record: ModelRecord) -> str:
    return "scip" if record.solver == "highs" else "highs"


def close_margin(record: ModelRecord) -> None:
    """Where the solver's precision could not carry the proof, try other means in turn."""
    overtime = record.run.overtime()
    if record.has_margin and isinstance(record, BuiltModelRecord) and not record.added_costs:
        _solve_the_problem(record, overtime.share(0.5))
    elif record.has_margin:
        if record.incumbent is None:
            dive = _NODES_PER_INTEGER * (1 + int(record.program.integer.sum()))
            _branch_on_safe_bounds(record, overtime.share(0.3), dive)
        _search_strictly(record, overtime.share(0.5))
    if record.has_margin:
        record.run.notes.append(
            "the solver left a margin, so our own tree went on with safe bounds"
        )
        _branch_on_safe_bounds(record, overtime, math.inf)


def _solve_the_problem(record: BuiltModelRecord, run: Run) -> None:
    """The problem that the model was built from is a relaxation of it."""
    assert record.decisions is not None
    problem = record.problem
    record.run.notes.append("the solver left a margin, so the model's own problem was solved too")
    own = problem.family.load_driver().solve(problem, run.quiet(), None)
    if own.incumbent is not None:
        x = problem.encode(own.solution(own.incumbent)).astype(np.float64)
        point = np.zeros(record.program.width) if record.incumbent is None else record.incumbent
        point = point.copy()
        point[record.decisions] = x
        record.offer(point)
        if record.primal_bound > record.cost(record.complete(point)) and record.has_own_columns:
            offer_completed(record, record.decisions, x, run)
    record.claim_value(own.lower + record.added_constant, "our own search")


def _search_strictly(record: ModelRecord, run: Run) -> None:
    """A solver's margin grows with a big M and with a penalty, which the incumbent now limits."""
    program, cap = record.program, math.inf
    if record.incumbent is not None:
        value, terms = program.objective(record.incumbent), program.cost * record.incumbent
        program = tightened(program, value + record.error + _SPARE * np.abs(terms).sum())
        cap = _COST_CAP * abs(float(record.upper)) or math.inf
    form = condition(program)
    least = np.where(form.program.upper == 0, -cap, -math.inf)
    most = np.where(form.program.lower == 0, cap, math.inf)
    cheaper = replace(form.program, cost=np.clip(form.program.cost, least, most))
    has_failed = record.proof != f"the search of {record.solver}" and not program.quadratic.nnz
    solver = _other(record) if has_failed else str(record.solver)
    search_model(record, run, solver, replace(form, program=cheaper))
    cross_examine(record)


def _branch_on_safe_bounds(record: ModelRecord, run: Run, nodes: float) -> None:
    from qubo_mip.mip.safe_lp import SafeLpBound

    def search() -> None:
        program = record.searched_form.program
        root = Node(np.array([program.lower, program.upper]))
        tree = Tree(record, SafeLpBound(record, run), root, run.on(1), root.domain.nbytes + 300)
        tree.advance(nodes)

    run_in_worker(search, lambda: None, run)  # HiGHS ties its thread count to the calling thread
