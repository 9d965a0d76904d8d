"""The searches close most small cases at once. Weakened, they have to branch."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from qubo_mip.bottleneck import listing as bottleneck_listing
from qubo_mip.bottleneck.probes import side_rows
from qubo_mip.conflicts import listing as conflict_listing
from qubo_mip.conflicts.methods import branch
from qubo_mip.constrained import enumeration, node_bound
from qubo_mip.pools import programs
from qubo_mip.qubo import enumeration as qubo_enumeration
from qubo_mip.recognition import listing
from qubo_mip.recognition.penalties import driver, subset_sum
from qubo_mip.semidefinite import relaxation


class _OneRound:
    def is_spent(self, bounds, cutoff):
        return True


@contextmanager
def weakened(seed):
    with ExitStack() as stack:
        stack.enter_context(patch.object(enumeration, "ENUMERATED", seed % 3))
        for name in ("_AT_ROOT", "_IN_TREE"):
            stack.enter_context(patch.object(node_bound, name, _OneRound()))
        # Backtracking and the bare probe would leave nothing to the bounds that price rows.
        stack.enter_context(patch.object(branch, "_BACKTRACKING_WORK", 0))
        stack.enter_context(patch.object(side_rows, "_MOST_REFUSALS_A_TURN", 1 + seed % 2))
        stack.enter_context(patch.object(conflict_listing, "_BACKTRACKING_WORK", 0))
        stack.enter_context(patch.object(subset_sum, "_MATCHED", 18 + seed % 5))
        stack.enter_context(patch.object(bottleneck_listing, "_MOST_IDLE_OFFERS", 1 + seed % 3))
        if seed % 2:
            stack.enter_context(patch.object(relaxation, "_SMALLEST_FOR_LONG_ROOT", 0))
        if seed % 5:
            stack.enter_context(patch.object(programs, "_LARGEST_ENUMERATED", 0))
        stack.enter_context(patch.object(qubo_enumeration, "LARGEST_WITHOUT_KERNEL", 0))
        stack.enter_context(patch.object(driver, "_LARGEST_ENUMERATED", 0))
        if seed % 4 == 0:  # sparse programs are then ranked
            stack.enter_context(patch.object(listing, "_SMALL", 0))
            stack.enter_context(patch.object(listing, "_SMALL_FOR_ANY_ROWS", 0))
        yield
