"""The methods that run a solver's branch and bound."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks, NodeBound
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.search import Search
from qubo_mip.mip.solve import run_search
from qubo_mip.qubo.family import EVERY_FORMULATION
from qubo_mip.qubo.ledger import Part
from qubo_mip.qubo.plan import Plan

PointOf = Callable[[Bits], Floats]

_modelling = threading.Lock()  # Pyomo keeps some state for the whole process


def solve_by_mip(part: Part, plan: Plan, run: Run) -> None:
    _search(part, plan, run, *_formulate(part, plan, run))


def solve_by_sdp(part: Part, plan: Plan, run: Run) -> None:
    from qubo_mip.core.blas import single_threaded_blas
    from qubo_mip.qubo.bounds.semidefinite_node import SemidefiniteBound

    with single_threaded_blas():
        _search_with_bound(part, plan, run, SemidefiniteBound)


def solve_by_iterated(part: Part, plan: Plan, run: Run) -> None:
    from qubo_mip.qubo.bounds.nodes import IteratedBound

    _search_with_bound(part, plan, run, IteratedBound)


def _search_with_bound(
    part: Part, plan: Plan, run: Run, kind: Callable[[Polynomial, PointOf, Run], NodeBound]
) -> None:
    point_of: PointOf
    if plan.formulation == "quadratic":
        program, point_of = _quadratic_program(part.polynomial.normalised), _as_floats
        callbacks = Callbacks(replace_lp=True)
    else:
        program, callbacks, point_of = _formulate(part, plan, run)
    node_bound = kind(part.polynomial, point_of, run)
    _search(part, plan, run, program, replace(callbacks, node_bound=node_bound), point_of)


def _formulate(part: Part, plan: Plan, run: Run) -> tuple[Program, Callbacks, PointOf]:
    with _modelling, run.phase("model"):
        # Imported here, since Pyomo takes longer to load than many proofs by the other method.
        from qubo_mip.mip.compiler import compile_model
        from qubo_mip.qubo.formulations.base import Source

        assert plan.formulation is not None
        f = part.polynomial.normalised
        source = Source(
            f, range(f.size), run, incumbent=part.x, relations=part.relations, separated=True
        )
        formulated = EVERY_FORMULATION[plan.formulation].load()(source)
        program = compile_model(formulated.model, keep_quadratic=True).program
        return program, formulated.callbacks, formulated.point


def _quadratic_program(f: Polynomial) -> Program:
    linear, quadratic = f.floats()
    pairs = coo_array((quadratic, (f.first, f.second)), shape=(f.size, f.size))
    return Program.binary(linear, Rows.stack([], f.size), pairs)


def _as_floats(x: Bits) -> Floats:
    return x.astype(np.float64)


def _search(
    part: Part, plan: Plan, run: Run, program: Program, callbacks: Callbacks, point_of: PointOf
) -> None:
    f = part.polynomial
    seen = None

    def record(search: Search) -> None:
        nonlocal seen
        if search.point is not None and search.point is not seen:
            seen = search.point
            part.offer(seen[: f.size].astype(np.int8))
        if math.isfinite(search.bound):
            part.raise_bound(f.energy_at_least(search.bound))

    if run.stop:
        raise HaltedError
    assert plan.solver is not None
    search = Search(program, run, callbacks, step=float(f.normalised.unit), watch=record)
    search.offer(point_of(part.x))
    with run.phase("search"):
        part.solver = run_search(search, plan.solver)
    part.nodes += search.nodes
    part.stop, part.exhausted = search.stop, search.stop == Stop.COMPLETED
