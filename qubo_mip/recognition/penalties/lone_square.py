"""One square, and a rest over so few variables that all their values can be tried."""

import itertools
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, filled_in
from qubo_mip.core.run import Run
from qubo_mip.recognition.penalties.noise import rest_of
from qubo_mip.recognition.penalties.squares import Penalties
from qubo_mip.recognition.penalties.subset_sum import SubsetSums
from qubo_mip.search.ceiling import Collector

_MOST_TRIED = 6


class LoneSquare:
    def __init__(self, penalties: Penalties) -> None:
        self._square = penalties.squares[0]
        rest, self.noise = rest_of(penalties)
        self._rest, self._weights = rest, np.zeros(rest.size, np.int64)
        self._weights[self._square.variables] = self._square.weights
        self._is_tried = (rest.linear != 0) | (rest.degrees() > 0) | (self._weights == 0)
        self.applies = len(penalties.squares) == 1 and self._is_tried.sum() <= _MOST_TRIED
        self.floor = rest.value_at(rest.lowest_conceivable_energy())
        """No point is worth less."""
        self.nodes = 0

    def list_all(self, collector: Collector, run: Run) -> bool:
        """Offer every point below the ceiling. False if the run stops first."""
        weights = self._weights[~self._is_tried]
        for constant, x in sorted(self._tried(), key=lambda own: own[0]):
            target = self._square.twice_target - 2 * int(self._weights @ x)
            square = replace(
                self._square,
                variables=np.arange(len(weights)),
                weights=weights,
                twice_target=target,
            )
            lift = partial(filled_in, np.where(self._is_tried, x, FREE).astype(np.int8))
            sums = SubsetSums(square, constant, collector.through(lift), run)
            is_complete = sums.list_all()
            self.nodes += sums.nodes
            if not is_complete:
                return False
        return True

    def _tried(self) -> list[tuple[Fraction, Bits]]:
        """Each choice, with 0 for the other variables, after its value in the rest."""
        places, rest = np.where(self._is_tried, FREE, 0).astype(np.int8), self._rest
        choices = itertools.product((0, 1), repeat=int(self._is_tried.sum()))
        points = (filled_in(places, np.array(choice, np.int8)) for choice in choices)
        return [(rest.value_at(rest.energy(x)), x) for x in points]
