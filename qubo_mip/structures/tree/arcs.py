"""The edges as arcs, for the directed formulations. Arc 2e runs along edge e, and 2e + 1 back."""

import numpy as np
from scipy.sparse import csr_array

from qubo_mip.core.arrays import Bits, Floats, Indices, Mask, Unsigned, group_by
from qubo_mip.core.kernels import kernel
from qubo_mip.graphs.flow import FlowNetwork
from qubo_mip.graphs.search_trees import push_flow
from qubo_mip.mip.program import Rows
from qubo_mip.structures.tree.edges import EdgeSets
from qubo_mip.structures.tree.kernels import Rooted, rooted

_ONE = 10**7
_VIOLATED_BELOW = _ONE - 10**3
_MOST_CUTS = 100


class Arcs:
    def __init__(self, tree: EdgeSets) -> None:
        self._tree = tree
        self.tail = np.stack([tree.first, tree.second], axis=1).ravel()
        self.head = np.stack([tree.second, tree.first], axis=1).ravel()
        self.usable = (self.head != 0) & (self.head != self.tail)
        self._start, self._by_head = group_by(self.head, tree.vertices)
        self._network = FlowNetwork(tree.vertices, self.tail, self.head, np.zeros_like(self.tail))

    def __len__(self) -> int:
        return len(self.tail)

    def into(self, vertex: int) -> list[int]:
        return self._by_head[self._start[vertex] : self._start[vertex + 1]].tolist()

    def out_of(self, vertex: int) -> list[int]:
        return [arc ^ 1 for arc in self.into(vertex)]

    def _hung(self, x: Bits) -> tuple[Rooted, list[tuple[int, int]]]:
        """The tree x from the root, and each other vertex with its arc, parents first."""
        tree = rooted(self._tree.shape(), x)
        below = tree.order[1:]
        arc = 2 * tree.edge[below] + (self._tree.first[tree.edge[below]] == below)
        return tree, list(zip(below.tolist(), arc.tolist(), strict=True))

    def vertices_beyond(self, x: Bits) -> Floats:
        """For each arc, how many vertices the tree x reaches through it."""
        tree, arcs = self._hung(x)
        size, beyond = np.ones(len(tree.order)), np.zeros(len(self))
        for vertex, arc in reversed(arcs):
            beyond[arc] = size[vertex]
            size[tree.parent[vertex]] += size[vertex]
        return beyond

    def directed(self, x: Bits) -> Floats:
        return np.minimum(self.vertices_beyond(x), 1)

    def paths(self, x: Bits) -> Floats:
        """For each vertex other than the root, the arcs that lead to it."""
        tree, arcs = self._hung(x)
        path = np.zeros((len(tree.order), len(self)))
        for vertex, arc in arcs:
            path[vertex] = path[tree.parent[vertex]]
            path[vertex, arc] = 1
        return path[1:]

    def violated_cuts(self, point: Floats) -> Rows:
        """For the columns x, then y: sets into which y carries less than 1."""
        edges, network = self._tree.size, self._network
        capacity = np.zeros_like(network.residual)
        capacity[network.forward] = np.clip(point[edges : 3 * edges], 0, 1) * _ONE
        inside = _starved_sets(*network.arcs, capacity)
        entering = csr_array(inside[:, self.head] & ~inside[:, self.tail] & self.usable)
        entries = (np.ones(entering.nnz), edges + entering.indices, entering.indptr)
        matrix = csr_array(entries, shape=(len(inside), len(point)))
        return Rows(matrix, np.ones(len(inside)), np.full(len(inside), np.inf))


@kernel
def _starved_sets(start: Unsigned, head: Unsigned, reverse: Unsigned, capacity: Indices) -> Mask:
    """For each vertex that the root cannot send a unit, the smallest side of a minimum cut."""
    size = len(start) - 1
    inside, count = np.zeros((min(size, _MOST_CUTS), size), np.bool_), 0
    met, queue = np.zeros(size, np.bool_), np.empty(size, np.int64)
    for sink in range(1, size):
        if met[sink] or count == len(inside):
            continue
        residual = capacity.copy()
        if push_flow(start, head, reverse, residual, 0, sink, 1 << 60)[0] >= _VIOLATED_BELOW:
            continue
        queue[0], inside[count, sink], done, queued = sink, True, 0, 1
        while done < queued:
            vertex, done = queue[done], done + 1
            met[vertex] = True
            for arc in range(start[vertex], start[vertex + 1]):
                if residual[reverse[arc]] > 0 and not inside[count, head[arc]]:
                    queue[queued], inside[count, head[arc]], queued = head[arc], True, queued + 1
        count += 1
    return inside[:count]
