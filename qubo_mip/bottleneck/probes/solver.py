"""A probe as a conflict model on a solver."""

from qubo_mip.bottleneck.record import BottleneckRecord
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run


def probe_by_solver(record: BottleneckRecord, threshold: float, run: Run) -> bool:
    """Whether the conflict model has given an answer within the run."""
    from qubo_mip.conflicts.methods.mip import Mip

    probe = ConflictRecord(record.problem.conflicts_above(threshold), run, reports=False)
    if not run.options.presolve or probe.settle("propagation"):
        Mip(probe, None).solve(run.options.solver or "highs")
        record.solver, record.formulation = probe.solver, probe.formulation
    record.nodes += probe.nodes
    if probe.incumbent is not None:
        record.offer(probe.incumbent)
    elif probe.is_refuted:
        record.refute(threshold, probe.proof)
    is_answered = probe.incumbent is not None or record.dual_bound > threshold or record.done
    if not run.stop:
        record.stop = probe.stop
        record.searched = not is_answered and probe.stop == Stop.COMPLETED
    return is_answered
