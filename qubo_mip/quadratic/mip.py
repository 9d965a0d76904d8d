"""A formulation on a solver."""

from qubo_mip.mip.compiler import compile_model
from qubo_mip.quadratic.formulations import INSTEAD, formulate
from qubo_mip.quadratic.heuristics import Restarts
from qubo_mip.quadratic.ledger import Ledger
from qubo_mip.structures.model_search import solve_whole

_OPENING_WALKS = 5


def solve_by_mip(ledger: Ledger) -> None:
    run, size = ledger.run, ledger.structure.size
    default = "standard" if ledger.structure.cardinality is None else "rlt"
    name = ledger.formulation = run.options.formulation or default
    with run.phase("model"):
        Q = ledger.costs.matrix(f"the formulation {name}", INSTEAD)
    # Under several rows, finding any solution is itself a job for the solver.
    if ledger.structure.side_rows() is None:
        restarts = Restarts(ledger)
        for _ in range(_OPENING_WALKS if run.options.presolve else 0):
            restarts.walk()
    if ledger.done:
        return
    with run.phase("model"):
        formulated = formulate(ledger.problem, name, range(size), Q, separated=True)
        program = compile_model(formulated.model).program
    solve_whole(ledger, formulated, program, run.options.solver or "highs")
