"""Permutations of the facilities, or of the locations, that leave their matrix as it is.

Twins can trade places alone. Of the other symmetries, those that keep twins in their order are
listed. A symmetry that is missed costs only time.
"""

import numpy as np

from qubo_mip.core.arrays import Indices, Integers, Mask
from qubo_mip.core.kernels import kernel

_MOST_LISTED, _MOST_TRIALS = 5000, 2_000_000


class LineSymmetry:
    def __init__(self, matrix: Integers) -> None:
        ranks = np.unique(matrix, return_inverse=True)[1].reshape(matrix.shape)
        self.twin = _first_twins(ranks)
        """For each line, the first of its twins."""
        earlier_twins = np.tril(self.twin[:, None] == self.twin, -1).sum(axis=1)
        profile = np.column_stack([np.sort(ranks), np.sort(ranks.T), earlier_twins])
        colour = np.unique(profile, axis=0, return_inverse=True)[1].ravel()
        images = np.empty((_MOST_LISTED, len(ranks)), np.int64)
        self._images = images[: _list_automorphisms(ranks, colour, images)].copy()

    def orbits(self, is_taken: Mask) -> Indices:
        """Free lines get the same number only if a symmetry that moves no taken line joins them."""
        taken = np.flatnonzero(is_taken)
        stabiliser = self._images[(self._images[:, taken] == taken).all(axis=1)]
        return np.vstack([self.twin, self.twin[stabiliser]]).min(axis=0)


def _first_twins(ranks: Indices) -> Indices:
    twin = np.arange(len(ranks))
    for i in range(len(ranks)):
        for k in np.flatnonzero((twin[:i] == np.arange(i)) & (ranks[i, :i] == ranks[:i, i])):
            swap = np.arange(len(ranks))
            swap[i], swap[k] = k, i
            if (ranks[k, swap] == ranks[i]).all() and (ranks[swap, k] == ranks[:, i]).all():
                twin[i] = k
                break
    return twin


@kernel
def _list_automorphisms(ranks: Indices, colour: Indices, images: Indices) -> int:
    """Fill the rows of `images` by backtracking, and return how many."""
    size, line, count = len(ranks), 0, 0
    image = np.full(size, -1)
    for _ in range(_MOST_TRIALS):
        target = image[line] = image[line] + 1
        if target == size:
            image[line], line = -1, line - 1
            if line < 0:
                break
            continue
        fits = colour[target] == colour[line] and ranks[target, target] == ranks[line, line]
        for k in range(line if fits else 0):
            fits = (
                image[k] != target
                and ranks[target, image[k]] == ranks[line, k]
                and ranks[image[k], target] == ranks[k, line]
            )
            if not fits:
                break
        if fits and line < size - 1:
            line += 1
        elif fits:
            for k in range(size):
                images[count, k] = image[k]
            count += 1
            if count == len(images):
                break
    return count
