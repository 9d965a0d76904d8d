"""A search that was chosen, and not named, takes turns with tabu search and with a stronger bound.

The searches without a relaxation are very quick where they suit, and hopeless where they do not.
Turns are measured in work, so that a seed repeats.
"""

import itertools
from collections.abc import Iterator

from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import walks
from qubo_mip.qubo.parts import Part
from qubo_mip.qubo.plan import LARGEST_FOR_SDP

_SLICES_PER_WALK = 5
_SLICES_ALONE = 40
"""About a second."""
_SIZE_OF_ONE_SLICE = 60
"""A semidefinite node of this size takes about as long as a slice."""
_ROOT_IN_NODES = 5


def take_turns(part: Part, slices: Iterator[None], run: Run) -> None:
    """`slices` does some hundredths of a second of the search at a time, and ends with it."""
    is_chosen = run.options.method is None
    tabu = walks(part.polynomial, lambda: part.incumbent, run)
    nodes = _semidefinite_nodes(part, run)
    slices_per_node = max(1.0, (part.polynomial.size / _SIZE_OF_ONE_SLICE) ** 2.5)
    due = _SLICES_ALONE + _ROOT_IN_NODES * slices_per_node
    for turn in itertools.count(1):
        with run.phase("search"):
            if part.done or run.stop or next(slices, True):
                return
            if is_chosen and turn >= due and part.polynomial.size <= LARGEST_FOR_SDP:
                due += slices_per_node
                next(nodes, None)
        if is_chosen and run.options.heuristics and turn % _SLICES_PER_WALK == 0:
            with run.phase("heuristic"):
                part.offer(next(tabu))


def _semidefinite_nodes(part: Part, run: Run) -> Iterator[None]:
    from qubo_mip.qubo.methods.tree import semidefinite_tree

    run.notes.append("the first search was slow, so the semidefinite bound took turns with it")
    tree = semidefinite_tree(part, run)
    while not tree.finished:
        with single_threaded_blas():
            tree.advance(run.threads)
        yield
