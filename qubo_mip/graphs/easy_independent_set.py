"""The heaviest independent set of a graph whose components are bipartite or small."""

from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices, Mask
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.adjacency import Graph, edges_of
from qubo_mip.graphs.independent_set import HeavySetSearch

_MOST_SEARCHED = 80


def heaviest_set_if_easy(graph: Graph, weights: Indices) -> Mask | None:
    """Exact for positive whole weights. None if a large component has an odd cycle."""
    import networkx as nx

    whole = nx.Graph(np.transpose(edges_of(graph)).tolist())
    parts = [whole.subgraph(part).copy() for part in nx.connected_components(whole)]
    if any(len(part) > _MOST_SEARCHED and not nx.is_bipartite(part) for part in parts):
        return None
    taken = np.diff(graph.start) == 0
    for part in parts:
        halt_if_stopped()
        taken[(_by_cut if nx.is_bipartite(part) else _by_search)(part, weights)] = True
    return taken


def _by_cut(part: Any, weights: Indices) -> list[int]:
    """The vertices whose arcs a minimum cut severs are the lightest cover."""
    import networkx as nx

    left, right = nx.bipartite.sets(part)
    network = nx.DiGraph((u, v) for u in left for v in part[u])
    network.add_edges_from(("source", u, {"capacity": int(weights[u])}) for u in left)
    network.add_edges_from((v, "sink", {"capacity": int(weights[v])}) for v in right)
    near, far = nx.minimum_cut(network, "source", "sink")[1]
    return [*(left & near), *(right & far)]


def _by_search(part: Any, weights: Indices) -> list[int]:
    import networkx as nx

    vertices, best, need = np.array(part), [], 1
    adjacent = nx.to_numpy_array(part, dtype=np.bool_)
    search = HeavySetSearch(adjacent, weights[vertices], need, may_rise=True)
    while not search.finished:
        halt_if_stopped()
        if (x := search.advance()) is not None:
            best = vertices[x == 1].tolist()
            more = int(weights[best].sum()) + 1 - need
            search.raise_need(more)
            need += more
    return best
