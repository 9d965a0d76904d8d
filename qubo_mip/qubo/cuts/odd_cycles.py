"""Odd-cycle inequalities of the cut polytope (Barahona and Mahjoub 1986)."""

import heapq

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, kernel
from qubo_mip.mip.program import Rows
from qubo_mip.qubo.polynomial import Polynomial, adjacency

_LEAST_VIOLATION = 1e-4
_LENGTH_PER_EDGE = 1e-5
"""Of equally violated cycles the search then prefers the short, which have no chords."""
_STEPS_PER_CALL = 30_000_000


class CutGraph:
    """The variables as vertices and the terms as edges, in the columns of the `cut` model.

    One more vertex, on side 0, is joined to each variable with a field; x_i is that edge.
    """

    def __init__(self, polynomial: Polynomial) -> None:
        size = self.apex = polynomial.size
        self._terms = len(polynomial.first)
        with_field = np.flatnonzero(polynomial.fields() != 0)
        self.first = np.concatenate([polynomial.first, with_field])
        self.second = np.concatenate([polynomial.second, np.full(len(with_field), size)])
        self.column = np.concatenate([size + np.arange(self._terms), with_field])
        self._adjacency = adjacency(size + 1, self.first, self.second)
        self._random = np.random.default_rng(0)

    def linking_rows(self) -> Rows:
        """The four rows that make each z_ij the exclusive or of x_i and x_j."""
        triples = np.stack([self.first, self.second, self.column], axis=1)[: self._terms]
        forms = [((1, -1, -1), 0), ((-1, 1, -1), 0), ((-1, -1, 1), 0), ((1, 1, 1), 2)]
        width = self.apex + self._terms
        return Rows.stack([Rows.of_equal_length(triples, *form, width) for form in forms], width)

    def separate(self, point: Floats) -> Rows:
        vertices, edges = self.apex + 1, len(self.column)
        value = np.clip(point[self.column], 0, 1)
        start, edge, sign = _violated_cycles(
            *self._adjacency, value, self._random.permutation(vertices), 2 + 2 * edges // vertices
        )
        length = np.diff(start)
        in_odd_set = np.add.reduceat(sign > 0, start[:-1], dtype=np.int64)
        rows = Rows.at_most(start, self.column[edge], sign, in_odd_set - 1, len(point))
        # A cycle is found from several of its vertices; a random projection tells the repeats.
        _, distinct = np.unique(
            rows.matrix @ self._random.integers(2**36, size=len(point)), return_index=True
        )
        efficacy = (rows.violation(point) / np.sqrt(length))[distinct]
        return rows[distinct[np.argsort(-efficacy, kind="stable")[: 200 + edges // 2]]]


@kernel
def _violated_cycles(
    start: Indices,
    neighbour: Indices,
    edge_at: Indices,
    value: Floats,
    roots: Indices,
    per_root: int,
) -> tuple[Indices, Indices, Floats]:
    """Return the cycles as (start, edge, sign), where sign is +1 on the odd set and -1 off it.

    An inequality is violated when sum_F (1 - z) + sum_{C - F} z < 1. At most one edge can then
    take the dearer of its two roles, so it suffices to grow a shortest-path tree with each edge
    in its cheaper role, and to close it with one edge in the role that makes the set odd.
    """
    vertices = len(start) - 1
    distance = np.empty(vertices)
    reached_from = np.full(vertices, -1, np.int64)
    settled_from = np.full(vertices, -1, np.int64)
    parent, parent_edge = np.empty(vertices, np.int64), np.empty(vertices, np.int64)
    depth, parity = np.empty(vertices, np.int64), np.empty(vertices, np.int64)
    cycle_start, cycle_edge, cycle_sign = [0], [0][:0], [0.0][:0]
    steps = 0
    for root in roots:
        distance[root], depth[root], parity[root], parent_edge[root] = 0.0, 0, 0, -1
        reached_from[root] = root
        heap, found = [(0.0, root)], 0
        while heap and found < per_root:
            here, u = heapq.heappop(heap)
            if settled_from[u] == root:
                continue
            settled_from[u] = root
            steps += 10 + start[u + 1] - start[u]
            for entry in range(start[u], start[u + 1]):
                v, edge = neighbour[entry], edge_at[entry]
                z = value[edge]
                if settled_from[v] != root:
                    there = here + min(z, 1 - z) + _LENGTH_PER_EDGE
                    if there < 0.5 and (reached_from[v] != root or there < distance[v]):
                        reached_from[v], distance[v] = root, there
                        parent[v], parent_edge[v] = u, edge
                        depth[v], parity[v] = depth[u] + 1, parity[u] ^ (z > 0.5)
                        heapq.heappush(heap, (there, v))
                    continue
                in_odd_set = parity[u] == parity[v]
                total = here + distance[v] + (1 - z if in_odd_set else z)
                if edge == parent_edge[u] or total > 1 - _LEAST_VIOLATION or found == per_root:
                    continue
                cycle_edge.append(edge)
                cycle_sign.append(1.0 if in_odd_set else -1.0)
                deeper, other = u, v
                while deeper != other:
                    if depth[deeper] < depth[other]:
                        deeper, other = other, deeper
                    cycle_edge.append(parent_edge[deeper])
                    cycle_sign.append(1.0 if value[parent_edge[deeper]] > 0.5 else -1.0)
                    deeper = parent[deeper]
                cycle_start.append(len(cycle_edge))
                found += 1
        if steps > _STEPS_PER_CALL:
            break
    return np.array(cycle_start), np.array(cycle_edge), np.array(cycle_sign)
