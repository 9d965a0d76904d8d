"""The best-scoring variable, the first among equals, in each of two pools that keep changing."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import Floats, Indices
from qubo_mip.core.kernels import kernel


class Tournament(NamedTuple):
    """A binary tree whose nodes 2 and 3 are the roots of the pools."""

    score: Floats
    winner: Indices


def tournament(size: int) -> Tournament:
    """All scores begin at minus infinity, which stands for absence."""
    leaves = 1 << size.bit_length()
    return Tournament(np.full(4 * leaves, -np.inf), np.arange(4 * leaves) % leaves)


@kernel
def enter(tree: Tournament, pool: int, variable: int, score: float) -> None:
    node = (2 + pool) * (len(tree.score) // 4) + variable
    if tree.score[node] == score:
        return
    tree.score[node] = score
    while node > 3:
        node //= 2
        child = 2 * node + (tree.score[2 * node + 1] > tree.score[2 * node])
        tree.score[node], tree.winner[node] = tree.score[child], tree.winner[child]
