"""The last few variables of a node, by trying all their values."""

import numpy as np

from qubo_mip.constrained.program import BinaryProgram
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.core.arrays import FREE, Bits

ENUMERATED = 10
_MOST_ENTRIES = 2_000_000


def is_enumerable(program: BinaryProgram, partial: Bits) -> bool:
    free = int((partial == FREE).sum())
    size = sum(program.rows.matrix.shape)
    return free == 0 or (free <= ENUMERATED and size << free <= _MOST_ENTRIES)


def offer_the_best(record: ProgramRecord, partial: Bits) -> None:
    """Of all the points that extend the partial one. A collector gets as many as it wants."""
    program, free = record.program, np.flatnonzero(partial == FREE)
    values = (np.arange(1 << len(free))[:, None] >> np.arange(len(free)) & 1).astype(np.int8)
    points = np.tile(partial, (len(values), 1))
    points[:, free] = values
    rows = program.rows
    activity = (rows.matrix @ program.with_products(points).T).T
    fits = np.flatnonzero(((rows.lower <= activity) & (activity <= rows.upper)).all(axis=1))
    if len(fits):
        f, x = program.objective.substitute(partial), values[fits]
        energies = x @ f.linear + (x[:, f.first] & x[:, f.second]) @ f.quadratic
        for point in points[fits[np.argsort(energies, kind="stable")]]:
            if record.cost(point) >= record.primal_bound:
                break
            record.offer(point)
