"""A probe as a conflict model on a solver."""

from qubo_mip.bottleneck.ledger import Ledger
from qubo_mip.conflicts.ledger import Ledger as ConflictLedger
from qubo_mip.core.run import Run


def probe_by_solver(ledger: Ledger, threshold: float, run: Run) -> bool:
    """Whether the conflict model has given an answer within the run."""
    from qubo_mip.conflicts.methods.mip import Mip

    probe = ConflictLedger(ledger.problem.conflicts_above(threshold), run, reports=False)
    if not run.options.presolve or probe.settle("propagation"):
        Mip(probe, None).solve(run.options.solver or "highs")
        ledger.solver, ledger.formulation = probe.solver, probe.formulation
    ledger.nodes += probe.nodes
    if not run.stop:
        ledger.stop = probe.stop
    if probe.x is not None:
        ledger.offer(probe.x)
    elif probe.proof is not None:
        ledger.refute(threshold, probe.proof)
    return probe.done
