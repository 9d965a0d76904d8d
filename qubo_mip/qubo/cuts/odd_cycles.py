"""Odd-cycle inequalities of the cut polytope (Barahona and Mahjoub 1986)."""

import heapq

import numpy as np

from qubo_mip.core.arrays import Floats, Indices, Mask
from qubo_mip.core.exact import to_floats
from qubo_mip.core.kernels import kernel
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.graphs.adjacency import adjacency
from qubo_mip.mip.program import Rows

_LEAST_VIOLATION = 1e-4
_LENGTH_PER_EDGE = 1e-5
"""Of equally violated cycles the search then prefers the short, which have no chords."""
_STEPS_PER_CALL = 30_000_000
_CUTS_PER_EDGE = 2
_SHARE_WITH_ROOM = 0.3

Adjacency = tuple[Indices, Indices, Indices]


class CutGraph:
    """The variables as vertices and the terms as edges, in the columns of the `cut` model.

    One more vertex, on side 0, is joined to each variable with a field; x_i is that edge.
    """

    def __init__(self, polynomial: Polynomial, in_rows: Mask | bool = False) -> None:
        """A variable that is `in_rows` of the model gets that edge too."""
        size = self.apex = polynomial.size
        self._terms = len(polynomial.first)
        with_field = np.flatnonzero((polynomial.fields() != 0) | in_rows)
        self.first = np.concatenate([polynomial.first, with_field])
        self.second = np.concatenate([polynomial.second, np.full(len(with_field), size)])
        self.column = np.concatenate([size + np.arange(self._terms), with_field])
        weight = np.concatenate([polynomial.quadratic, polynomial.fields()[with_field]])
        weight = np.abs(to_floats(weight, polynomial.normalised.unit))
        self._layers = _layers(size + 1, self.first, self.second, weight)
        self._random = np.random.default_rng(0)

    def linking_rows(self) -> Rows:
        """The four rows that make each z_ij the exclusive or of x_i and x_j."""
        triples = np.stack([self.first, self.second, self.column], axis=1)[: self._terms]
        forms = [((1, -1, -1), 0), ((-1, 1, -1), 0), ((-1, -1, 1), 0), ((1, 1, 1), 2)]
        width = self.apex + self._terms
        return Rows.stack([Rows.of_equal_length(triples, *form, width) for form in forms], width)

    def separate(self, point: Floats) -> Rows:
        """Cycles of heavy edges come first: the LP meets a cut by giving up its lightest edge."""
        value = np.clip(point[self.column], 0, 1)
        room = np.full(len(value), _CUTS_PER_EDGE)
        wanted, found = 200 + len(value) // 2, []
        for layer in self._layers:
            found.append(self._cuts_within(layer, value, room, point)[:wanted])
            wanted -= len(found[-1])
            if wanted == 0 or len(found[-1]) > self.apex // 4:
                break
        return Rows.stack(found, len(point))

    def _cuts_within(self, layer: Adjacency, value: Floats, room: Indices, point: Floats) -> Rows:
        vertices = self.apex + 1
        start, edge, sign = _violated_cycles(
            *layer, value, self._random.permutation(vertices), 2 + len(layer[1]) // vertices
        )
        in_odd_set = np.add.reduceat(sign > 0, start[:-1], dtype=np.int64)
        rows = Rows.at_most(start, self.column[edge], sign, in_odd_set - 1, len(point))
        # A cycle is found from several of its vertices; a random projection tells the repeats.
        _, distinct = np.unique(
            rows.matrix @ self._random.integers(2**36, size=len(point)), return_index=True
        )
        efficacy = (rows.violation(point) / np.sqrt(np.diff(start)))[distinct]
        order = distinct[np.argsort(-efficacy, kind="stable")]
        return rows[order[_spread_out(start, edge, order, room)]]


def _layers(vertices: int, first: Indices, second: Indices, weight: Floats) -> list[Adjacency]:
    """Ever larger graphs of the heaviest edges, ending with all of them."""
    descending = np.sort(weight)[::-1]
    counts = 2 * vertices * 2 ** np.arange(30)
    floors = np.unique(np.append(descending[counts[2 * counts < len(weight)]], 0))[::-1]
    layers = []
    for floor in floors:
        edges = np.flatnonzero(weight >= floor)
        start, neighbour, position = adjacency(vertices, first[edges], second[edges])
        layers.append((start, neighbour, edges[position]))
    return layers


@kernel
def _spread_out(start: Indices, edge: Indices, order: Indices, room: Indices) -> Mask:
    """Keep a cycle if enough of its edges have room; near-copies would only slow the LP."""
    kept = np.zeros(len(order), np.bool_)
    for rank, cycle in enumerate(order):
        edges = edge[start[cycle] : start[cycle + 1]]
        with_room = 0
        for e in edges:
            with_room += room[e] > 0
        if with_room >= _SHARE_WITH_ROOM * len(edges):
            kept[rank] = True
            for e in edges:
                room[e] -= 1
    return kept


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
