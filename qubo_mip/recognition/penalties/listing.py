"""Every point of a QUBO with penalties below a ceiling."""

from qubo_mip.core.run import Run
from qubo_mip.recognition.penalties.noise import rest_without_noise
from qubo_mip.recognition.penalties.squares import Penalties
from qubo_mip.recognition.penalties.subset_sum import SubsetSums
from qubo_mip.search.ceiling import Collector


def lone_square(penalties: Penalties, collector: Collector, run: Run) -> SubsetSums | None:
    """Its search, if the QUBO is nothing but one square."""
    square, *others = penalties.squares
    if others or len(square.variables) < penalties.whole.size:
        return None
    rest = rest_without_noise(penalties)
    return None if len(rest.magnitudes) else SubsetSums(square, rest.constant, collector, run)


def list_by_cases(penalties: Penalties, collector: Collector, run: Run) -> bool:
    """The ceiling must be finite. False if the run stops first, or a proof is out of reach."""
    from qubo_mip.recognition.listing import list_solutions
    from qubo_mip.recognition.penalties.cases import Cases

    if (sums := lone_square(penalties, collector, run)) is not None:
        return sums.list_all()
    cases = Cases(penalties, keep_slack=True, run=run)
    for state in (cases.meeting, cases.violating):
        case = state(collector.ceiling())
        if case is not None and not list_solutions(case.program, collector.through(case.lift), run):
            return False
    return True
