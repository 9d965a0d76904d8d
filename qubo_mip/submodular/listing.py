"""Every set below a ceiling, for a function whose minimisation form is supermodular."""

from fractions import Fraction

import numpy as np

from qubo_mip.core.run import Run
from qubo_mip.search.ceiling import Collector
from qubo_mip.submodular.function import SetFunction
from qubo_mip.submodular.problem import SubmodularData


def list_solutions(problem: SubmodularData, collector: Collector, run: Run) -> bool:
    """A node holds the sets between its `least` and its `most`. False if the run stops first."""
    function, everything = SetFunction(problem), np.arange(len(problem.labels))
    waiting = [(frozenset[int](), frozenset(everything.tolist()))]
    while waiting and not run.stop:
        least, most = waiting.pop()
        free = sorted(most - least)
        gains = [function.gain(least, k) for k in free]
        reliefs = [-function.gain(most - {k}, k) for k in free]
        highest = min(
            function.value(end) + sum(max(change, 0) for change in changes)
            for end, changes in ((least, gains), (most, reliefs))
        )
        if not collector.ceiling().admits(-Fraction(highest) - function.error):
            continue
        if not free:
            collector.offer(np.isin(everything, list(least)).astype(np.int8))
            continue
        gain, relief, k = max(zip(gains, reliefs, free, strict=True), key=lambda own: max(own[:2]))
        children = [(least, most - {k}), (least | {k}, most)]
        waiting += children if gain > relief else children[::-1]
    return not waiting
