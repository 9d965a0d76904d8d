"""Preprocessing: what every solution has, and conflicts that follow from the others."""

import math

import numpy as np

from qubo_mip.conflicts.propagation import WORK_BETWEEN_CLOCK_READINGS, probe
from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE
from qubo_mip.graphs.adjacency import edges_within, simple_graph


def probe_until_settled(record: ConflictRecord, pairs: bool, work: float) -> None:
    """Probe round after round while that finds something, within about this much work."""
    structure = record.structure
    groups = structure.exclusive_groups()
    while not record.done:
        free = np.flatnonzero(record.partial == FREE)
        core, partial = record.core(), np.full(len(free), FREE, np.int8)
        learnt, element = [np.empty(0, np.int64)], 0
        while 0 <= element < len(free) and work > 0 and not record.run.stop:
            element, found = probe(core.shape, core.graph, partial, pairs, element)
            learnt.append(free[found])
            work -= WORK_BETWEEN_CLOCK_READINGS
        if element < 0:
            record.raise_bound(math.inf, "probing")
            return
        record.partial[free] = partial
        first, second = np.concatenate(learnt).reshape(-1, 2).T
        still_free = record.partial == FREE
        new = (
            still_free[first]
            & still_free[second]
            & (groups[:, first] != groups[:, second]).all(axis=0)
        )
        old = edges_within(record.graph, record.partial != 0)
        ends = (
            np.concatenate([known, more[new]])
            for known, more in zip(old, (first, second), strict=True)
        )
        record.graph = simple_graph(structure.size, *ends)
        if not record.settle("probing") or not (new.any() or (partial != FREE).any()):
            return
