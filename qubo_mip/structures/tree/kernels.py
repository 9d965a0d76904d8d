"""The operations of a structure, for spanning trees."""

from typing import NamedTuple

import numpy as np

from qubo_mip.core.arrays import FREE, Bits, Floats, Indices
from qubo_mip.core.kernels import implements, kernel
from qubo_mip.core.sorting import sort_by
from qubo_mip.structures import operations
from qubo_mip.structures.operations import CHANGED, FAILED, NOTHING, PENDING, SETTLED


class TreeShape(NamedTuple):
    vertices: int
    first: Indices
    second: Indices
    order: Indices
    """The edges by the last costs, which the next ones usually resemble."""


class Rooted(NamedTuple):
    """A forest. A root has the parent and the edge -1."""

    parent: Indices
    edge: Indices
    depth: Indices
    order: Indices
    """The vertices, each after its parent."""


@kernel
def _find(leader: Indices, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


@kernel
def _contract(shape: TreeShape, partial: Bits) -> tuple[Indices, int]:
    """Number the components of the chosen edges; return each vertex's, and their count."""
    leader = np.arange(shape.vertices)
    for edge in range(len(partial)):
        if partial[edge] > 0:
            leader[_find(leader, shape.first[edge])] = _find(leader, shape.second[edge])
    component, count = np.empty(shape.vertices, np.int64), 0
    for vertex in range(shape.vertices):
        if leader[vertex] == vertex:
            component[vertex], count = count, count + 1
    for vertex in range(shape.vertices):
        component[vertex] = component[_find(leader, vertex)]
    return component, count


@kernel
def forest_size(shape: TreeShape, x: Bits) -> int:
    """The most chosen edges that close no cycle."""
    return shape.vertices - _contract(shape, x)[1]


@implements(operations.narrow, TreeShape)
def _narrow(shape: TreeShape, partial: Bits) -> int:
    """Exclude the edges that would close a cycle, and choose the bridges."""
    component, count = _contract(shape, partial)
    # Linked lists of half edges: 2e leaves the first end of e, and 2e + 1 the second.
    head, behind = np.full(count, -1), np.empty(2 * len(partial), np.int64)
    chosen = 0
    for edge in range(len(partial)):
        chosen += partial[edge] > 0
        if partial[edge] == FREE:
            u, v = component[shape.first[edge]], component[shape.second[edge]]
            if u == v:
                partial[edge] = 0
            else:
                behind[2 * edge], head[u] = head[u], 2 * edge
                behind[2 * edge + 1], head[v] = head[v], 2 * edge + 1
    if chosen > shape.vertices - count:
        return FAILED

    entered, earliest = np.zeros(count, np.int64), np.empty(count, np.int64)
    path, came_by = np.zeros(count, np.int64), np.full(count, -1)
    entered[0] = earliest[0] = clock = 1
    depth, outcome = 0, SETTLED
    while depth > 0 or head[0] >= 0:
        u = path[depth]
        half = head[u]
        if half < 0:
            depth -= 1
            earliest[path[depth]] = min(earliest[path[depth]], earliest[u])
            if earliest[u] == entered[u]:
                partial[came_by[u]], outcome = PENDING, CHANGED
            continue
        head[u], edge = behind[half], half >> 1
        v = component[shape.first[edge] if half & 1 else shape.second[edge]]
        if entered[v] == 0:
            clock, depth = clock + 1, depth + 1
            entered[v], earliest[v], came_by[v], path[depth] = clock, clock, edge, v
        elif edge != came_by[u]:
            earliest[u] = min(earliest[u], entered[v])
    return outcome if clock == count else FAILED


@implements(operations.demand, TreeShape)
def _demand(shape: TreeShape, partial: Bits, found: Indices) -> int:
    """The free edges at the component that has fewest."""
    component, count = _contract(shape, partial)
    degree = np.zeros(count, np.int64)
    for edge in range(len(partial)):
        if partial[edge] == FREE:
            degree[component[shape.first[edge]]] += 1
            degree[component[shape.second[edge]]] += 1
    tightest, size = 0, 0
    for other in range(count):
        tightest = other if degree[other] < degree[tightest] else tightest
    for edge in range(len(partial)):
        u, v = component[shape.first[edge]], component[shape.second[edge]]
        if partial[edge] == FREE and tightest in (u, v):
            found[size], size = edge, size + 1
    return size


@implements(operations.restrict, TreeShape)
def _restrict(shape: TreeShape, partial: Bits) -> TreeShape:
    component, count = _contract(shape, partial)
    first, second = np.empty(len(partial), np.int64), np.empty(len(partial), np.int64)
    size = 0
    for edge in range(len(partial)):
        if partial[edge] == FREE:
            first[size], second[size] = component[shape.first[edge]], component[shape.second[edge]]
            size += 1
    return TreeShape(count, first[:size], second[:size], np.arange(size))


@implements(operations.relax, TreeShape)
def _relax(shape: TreeShape, cost: Floats, x: Floats) -> float:
    """Kruskal's algorithm."""
    sort_by(shape.order, cost)
    leader, missing, total = np.arange(shape.vertices), shape.vertices - 1, 0.0
    for edge in range(len(x)):
        x[edge] = 0.0
    for edge in shape.order:
        if missing == 0:
            break
        u, v = _find(leader, shape.first[edge]), _find(leader, shape.second[edge])
        if u != v:
            leader[u], x[edge] = v, 1.0
            missing, total = missing - 1, total + cost[edge]
    return np.inf if missing else total


@implements(operations.penalties, TreeShape)
def _penalties(shape: TreeShape, cost: Floats, x: Floats, found: Floats) -> None:
    """The best single exchange. Those of tree edges add up, as the tree's cost is supermodular."""
    tree = rooted(shape, x)
    for edge in range(len(x)):
        found[edge] = np.inf
    for edge in range(len(x)):
        u, v = shape.first[edge], shape.second[edge]
        while x[edge] == 0 and u != v:
            if tree.depth[u] < tree.depth[v]:
                u, v = v, u
            difference = cost[edge] - cost[tree.edge[u]]
            found[edge] = min(found[edge], difference)
            found[tree.edge[u]] = min(found[tree.edge[u]], difference)
            u = tree.parent[u]


@implements(operations.exchanges, TreeShape)
def _exchanges(shape: TreeShape, x: Bits, offset: int, moves: Indices) -> int:
    """Add an edge, and drop another from the cycle that it closes."""
    tree, count = rooted(shape, x), 0
    for turn in range(len(x)):
        edge = (turn + offset) % len(x)
        u, v = shape.first[edge], shape.second[edge]
        while x[edge] == 0 and u != v and count < len(moves):
            if tree.depth[u] < tree.depth[v]:
                u, v = v, u
            moves[count, 0], moves[count, 1] = edge, NOTHING
            moves[count, 2], moves[count, 3] = tree.edge[u], NOTHING
            u, count = tree.parent[u], count + 1
    return count


@kernel
def rooted(shape: TreeShape, x: Floats | Bits) -> Rooted:
    """Hang each tree of the chosen forest from its lowest vertex."""
    size = shape.vertices
    head, behind = np.full(size, -1), np.empty(2 * len(x), np.int64)
    for edge in range(len(x)):
        if x[edge] > 0:
            u, v = shape.first[edge], shape.second[edge]
            behind[2 * edge], head[u] = head[u], 2 * edge
            behind[2 * edge + 1], head[v] = head[v], 2 * edge + 1
    tree = Rooted(np.full(size, -1), np.full(size, -1), np.full(size, -1), np.full(size, -1))
    done = reached = 0
    for root in range(size):
        if tree.depth[root] < 0:
            tree.depth[root], tree.order[reached], reached = 0, root, reached + 1
        while done < reached:
            u, done = tree.order[done], done + 1
            half = head[u]
            while half >= 0:
                v = shape.first[half >> 1] if half & 1 else shape.second[half >> 1]
                if tree.depth[v] < 0:
                    tree.parent[v], tree.edge[v], tree.depth[v] = u, half >> 1, tree.depth[u] + 1
                    tree.order[reached], reached = v, reached + 1
                half = behind[half]
    return tree
