"""The slack bits of a row: variables that occur nowhere else, and whose sums leave no gap."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Bits, Indices, Mask
from qubo_mip.recognition.penalties.squares import Square


class Slack(NamedTuple):
    """It can take every whole value from `least` to `most`."""

    variables: Indices
    weights: list[int]
    """By rising size."""

    @property
    def least(self) -> int:
        return sum(weight for weight in self.weights if weight < 0)

    @property
    def most(self) -> int:
        return sum(weight for weight in self.weights if weight > 0)

    def fill_in(self, square: Square, x: Bits) -> None:
        """Its bits, which must be 0 in x, get the values that come nearest to meeting the row."""
        if not self.weights:
            return
        wanted = square.low - int(square.weights[x[square.variables] == 1].sum()) - self.least
        for variable, weight in zip(self.variables[::-1], self.weights[::-1], strict=True):
            is_used = wanted >= abs(weight)
            wanted -= abs(weight) * is_used
            x[variable] = is_used == (weight > 0)


def slack_of(square: Square, is_idle: Mask) -> Slack:
    candidates = np.flatnonzero(is_idle[square.variables] & (not square.is_product))
    candidates = candidates[np.argsort(np.abs(square.weights[candidates]), kind="stable")]
    weights, covered = list[int](), 0
    for weight in square.weights[candidates].tolist():
        if abs(weight) > covered + 1:
            break
        weights.append(weight)
        covered += abs(weight)
    return Slack(square.variables[candidates[: len(weights)]], weights)
