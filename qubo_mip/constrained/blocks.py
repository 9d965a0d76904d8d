"""Blocks of variables that share no term and no row. Apart, their trees add instead of multiply."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.substitution import with_fixings
from qubo_mip.core.arrays import FREE, Bits, Indices
from qubo_mip.core.result import Stop

_SMALLEST_BLOCK = 12
"""Smaller components share a block, since each block costs some milliseconds."""


def components_of(program: BinaryProgram) -> Indices:
    """The connected component of each variable, and then of each row."""
    f, rows, size = program.objective, program.rows, program.size
    factors = np.append(np.arange(size), program.pairs[:, 0])[rows.matrix.indices]
    one = np.concatenate([f.first, program.pairs[:, 0], factors])
    other = np.concatenate(
        [f.second, program.pairs[:, 1], size + rows.by_entry(np.arange(len(rows)))]
    )
    graph = coo_array((np.ones(len(one), np.bool_), (one, other)), shape=(size + len(rows),) * 2)
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def blocks_of(program: BinaryProgram) -> Indices:
    """The block of each variable, and then of each row. Blocks are numbered by rising size."""
    component, size = components_of(program), program.size
    is_small = np.bincount(component[:size], minlength=component.max() + 1) < _SMALLEST_BLOCK
    _, block = np.unique(np.where(is_small[component], -1, component), return_inverse=True)
    return np.argsort(np.argsort(np.bincount(block[:size], minlength=block.max() + 1)))[block]


def solve_blocks(
    record: ProgramRecord, block_of: Indices, search: Callable[[ProgramRecord], None]
) -> None:
    """In turn, each with its share of the remaining time; then again those that needed more."""
    run, f = record.run, record.given
    of_variable, of_row = np.split(block_of, [f.size])
    best = np.full(f.size, FREE, np.int8) if record.incumbent is None else record.incumbent.copy()
    lowers: dict[int, Fraction | float] = {}
    count = int(block_of.max()) + 1

    def listen(block: int, x: Bits | None, lower: Fraction | float, _: str) -> None:
        lowers[block] = lower
        if x is not None:
            best[of_variable == block] = x
            if (best != FREE).all():
                record.offer(best)
        record.claim_value(f.constant + sum(lowers.values()), "the sum over the blocks")

    parts = []
    for block in range(count):
        own = BinaryProgram(
            replace(f, constant=Fraction(0)),
            record.program.rows[of_row == block],
            record.program.pairs,
        )
        own = with_fixings(own, np.where(of_variable == block, FREE, 0).astype(np.int8))
        parts.append(ProgramRecord(own, run, partial(listen, block)))
        lowers[block] = parts[-1].lower
        if record.incumbent is not None:
            parts[-1].offer(record.incumbent[of_variable == block])
    waiting = deque(parts)
    while waiting and not (run.stop or record.is_refuted):
        part = waiting.popleft()
        sizes = [own.program.size for own in (part, *waiting)]
        part.run, part.nodes = run.share(sizes[0] / sum(sizes)), 0
        search(part)
        record.nodes += part.nodes
        if part.run.stop and not part.closed:
            waiting.append(part)
    last = max(parts, key=lambda part: (part.method not in (None, "tabu"), part.program.size))
    record.method = last.method or record.method
    record.formulation, record.solver = last.formulation, last.solver
    record.searched = all(part.searched or part.closed for part in parts)
    record.stop = run.stop or Stop.COMPLETED
