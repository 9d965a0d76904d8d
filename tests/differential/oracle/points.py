"""Lists of 0-1 points, each a boolean matrix with a point in every row."""

import itertools
from functools import cache

import numpy as np


def subsets(size, conflicts=()):
    """All sets that hold no conflicting pair."""
    rivals = [0] * size
    for pair in conflicts:
        rivals[max(pair)] |= 1 << min(pair)
    masks = np.zeros(1, np.int64)
    for item in range(size):
        masks = np.append(masks, masks[masks & rivals[item] == 0] | 1 << item)
    return np.array([masks >> item & 1 == 1 for item in range(size)]).T


def one_hot(choices, width):
    """Element i * width + c says that i has made the choice c."""
    choices = np.array(list(choices), np.int8)
    return np.array([column == c for column in choices.T for c in range(width)]).T


@cache
def assignments(order, width=None):
    width = width or order
    return one_hot(itertools.permutations(range(width), order), width)


def spanning_trees(vertices, edges):
    component, chosen = np.arange(vertices, dtype=np.int8)[None], np.zeros((1, len(edges)), bool)
    for k, (u, v) in enumerate(edges):
        joins = component[:, u] != component[:, v]
        before, grown = component[joins], chosen[joins]
        merged = np.where(before == before[:, [u]], before[:, [v]], before)
        grown[:, k] = True
        component, chosen = np.vstack([component, merged]), np.vstack([chosen, grown])
        can_span = chosen.sum(axis=1) + len(edges) - k >= vertices
        component, chosen = component[can_span], chosen[can_span]
    return chosen


def colourings(size, edges):
    """Each partition with no edge inside a class, as a tuple of class numbers."""
    found = [()]
    for v in range(size):
        earlier = [min(edge) for edge in edges if max(edge) == v]
        found = [
            (*colours, colour)
            for colours in found
            for colour in range(max(colours, default=-1) + 2)
            if all(colours[u] != colour for u in earlier)
        ]
    return found
