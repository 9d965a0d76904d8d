"""The cases of MSTC that Zhang 2.2 solves in polynomial time."""

import itertools
import math

import numpy as np

from qubo_mip.conflicts.propagation import assume
from qubo_mip.conflicts.record import ConflictRecord, Core
from qubo_mip.core.arrays import FREE, Bits, Indices, Mask
from qubo_mip.core.exact import rescaled
from qubo_mip.graphs.adjacency import Graph, edges_of
from qubo_mip.graphs.two_sat import satisfy
from qubo_mip.structures.operations import PENDING, relax, restrict
from qubo_mip.structures.tree.intersection import cheapest_rainbow_tree
from qubo_mip.structures.tree.kernels import rooted

_COST_BITS = 59
_MOST_MISFITS = 6
_MOST_INTERSECTION_WORK = 30_000_000
"""In vertices times edges, over all intersections. Beyond it the general search is faster."""


def solve_near_cliques(record: ConflictRecord) -> None:
    """Theorems 14 and 15: the conflicts are disjoint cliques, perhaps after a few deletions."""
    core = record.core()
    misfits = _misfits(core.graph)
    work = core.shape.vertices * len(core.cost)
    if misfits is None or work * 2 ** len(misfits) > _MOST_INTERSECTION_WORK:
        return
    rest = np.ones(len(core.cost), np.bool_)
    rest[misfits] = False
    clique_of = _lowest_neighbour(core.graph, rest)
    # Rounded down, the costs still give a bound; most are not rounded at all.
    whole, step = rescaled(record.whole, _COST_BITS)
    costs, bound = whole[core.fixed == FREE], math.inf
    for partial in _completions(core, np.full(len(rest), FREE, np.int8), misfits):
        free = partial == FREE
        tree = cheapest_rainbow_tree(restrict(core.shape, partial), costs[free], clique_of[free])
        if tree is not None:
            partial[free] = tree
            record.offer(core.lift(partial))
            bound = min(bound, math.ceil(step * int(whole @ core.lift(partial))))
    but = f", but for {len(misfits)} of the edges" if misfits else ""
    record.run.notes.append(f"the conflicts form disjoint cliques{but}: matroid intersection")
    record.claim(min(bound, record.primal_bound), "matroid intersection")


def _lowest_neighbour(graph: Graph, kept: Mask) -> Indices:
    """The lowest of each vertex and its kept neighbours; in a disjoint clique, the same for all."""
    first, second = edges_of(graph)
    inside, lowest = kept[first] & kept[second], np.arange(len(kept))
    np.minimum.at(lowest, second[inside], first[inside])
    return lowest


def _misfits(graph: Graph) -> list[int] | None:
    """A few vertices whose deletion leaves disjoint cliques, if a greedy choice finds them."""
    kept = np.ones(len(graph.start) - 1, np.bool_)
    first, second = edges_of(graph)
    # Equal sums of random marks show equal closed neighbourhoods; the count below makes sure.
    mark = np.random.default_rng(0).integers(2**30, size=len(kept)).astype(np.float64)
    for _ in range(_MOST_MISFITS + 1):
        first, second = first[kept[first] & kept[second]], second[kept[first] & kept[second]]
        clique_of = _lowest_neighbour(graph, kept)
        sizes = np.bincount(clique_of)
        if (clique_of[first] == clique_of[second]).all() and sizes @ (sizes - 1) == 2 * len(first):
            return np.flatnonzero(~kept).tolist()
        ends, others = np.concatenate([first, second]), np.concatenate([second, first])
        around = mark + np.bincount(ends, mark[others], len(kept))
        kept[np.bincount(ends, around[ends] != around[others], len(kept)).argmax()] = False
    return None


def _completions(core: Core, partial: Bits, elements: list[int]) -> list[Bits]:
    """Each consistent way to decide the elements, with its consequences."""
    undecided = [e for e in elements if partial[e] == FREE]
    if not undecided:
        return [partial]
    found = []
    for value in (0, PENDING):
        trial = np.empty_like(partial)
        if assume(core.shape, core.graph, partial, undecided[0], value, trial):
            found += _completions(core, trial, undecided[1:])
    return found


def decide_cactus(record: ConflictRecord) -> None:
    """Theorem 13: if no edge lies on two cycles, feasibility is 2-SAT on "this edge is dropped"."""
    core = record.core()
    cycles = _disjoint_cycles(core)
    if cycles is None:
        return
    record.run.notes.append("the graph is a cactus: feasibility by 2-SAT")
    first, second = edges_of(core.graph)
    clauses = list(zip((2 * first).tolist(), (2 * second).tolist(), strict=True))
    # At most one edge of a cycle is dropped; variable size + e says that one up to e is.
    size = len(core.cost)
    for cycle in cycles:
        for e, after in itertools.pairwise(cycle):
            so_far = 2 * (size + e)
            clauses += [(2 * e + 1, so_far), (so_far + 1, 2 * (size + after))]
            clauses.append((so_far + 1, 2 * after + 1))
    dropped = satisfy(2 * size, *np.array(clauses, np.int64).reshape(-1, 2).T)
    if dropped is None:
        record.raise_bound(math.inf, "2-SAT on a cactus")
        return
    x = ~dropped[:size]
    for cycle in cycles:
        if x[cycle].all():
            x[cycle[int(core.cost[cycle].argmax())]] = False
    record.offer(core.lift(x))


def _disjoint_cycles(core: Core) -> list[list[int]] | None:
    """The cycles of a graph without bridges, if they share no edge."""
    shape, x = core.shape, np.empty(len(core.cost))
    if len(x) > 2 * (shape.vertices - 1):
        return None
    relax(shape, core.cost, x)
    tree, used, cycles = rooted(shape, x), np.zeros(len(x), np.bool_), []
    for chord in np.flatnonzero(x == 0).tolist():
        u, v, cycle = shape.first[chord], shape.second[chord], [chord]
        while u != v:
            if tree.depth[u] < tree.depth[v]:
                u, v = v, u
            if used[tree.edge[u]]:
                return None
            used[tree.edge[u]] = True
            cycle.append(int(tree.edge[u]))
            u = tree.parent[u]
        cycles.append(cycle)
    return cycles
