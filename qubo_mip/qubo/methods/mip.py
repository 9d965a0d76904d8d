"""The methods that run a solver's branch and bound."""

import threading
from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.core.arrays import Bits, Floats
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.recorded import RecordedSearch
from qubo_mip.qubo.family import EVERY_FORMULATION
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import Plan
from qubo_mip.search.nodes import NodeBound

PointOf = Callable[[Bits], Floats]

_modelling = threading.Lock()  # Pyomo keeps some state for the whole process


def solve_by_mip(part: Part, plan: Plan, run: Run, node_bound: NodeBound | None = None) -> None:
    assert plan.solver is not None
    recorded_search(part, plan, run, node_bound).solve(plan.solver)


def recorded_search(
    part: Part, plan: Plan, run: Run, node_bound: NodeBound | None = None
) -> RecordedSearch:
    point_of: PointOf
    if node_bound is not None and plan.formulation == "quadratic":
        program, point_of = _quadratic_program(part.polynomial.normalised), _as_floats
        callbacks = Callbacks(replace_lp=True)
    else:
        program, callbacks, point_of = _formulate(part, plan, run)
    if run.stop:
        raise HaltedError
    size = part.polynomial.size
    return RecordedSearch(part, size, program, callbacks, point_of, run, node_bound)


def _formulate(part: Part, plan: Plan, run: Run) -> tuple[Program, Callbacks, PointOf]:
    with _modelling, run.phase("model"):
        # Imported here, since Pyomo takes longer to load than many proofs by the other method.
        from qubo_mip.mip.compiler import compile_model
        from qubo_mip.qubo.formulations.base import Source

        assert plan.formulation is not None
        f = part.polynomial.normalised
        source = Source(
            f,
            range(f.size),
            run,
            incumbent=part.incumbent,
            relations=part.relations,
            separated=True,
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
