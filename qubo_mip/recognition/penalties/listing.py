"""Every point of a QUBO with penalties below a ceiling."""

from qubo_mip.core.run import Run
from qubo_mip.recognition.listing import list_solutions
from qubo_mip.recognition.penalties.cases import Cases
from qubo_mip.recognition.penalties.lone_square import LoneSquare
from qubo_mip.recognition.penalties.squares import Penalties
from qubo_mip.search.ceiling import Collector


def list_by_cases(penalties: Penalties, collector: Collector, run: Run) -> bool:
    """The ceiling must be finite. False if the run stops first, or a proof is out of reach."""
    if (lone := LoneSquare(penalties)).applies:
        return lone.list_all(collector, run)
    cases = Cases(penalties, keep_slack=True, run=run)
    for state in (cases.meeting, cases.violating):
        case = state(collector.ceiling())
        if case is not None and not list_solutions(case.program, collector.through(case.lift), run):
            return False
    return True
