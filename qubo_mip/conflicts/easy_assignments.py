"""The cases of APC that come down to plain assignments (Zhang, Theorems 70 and 71)."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from qubo_mip.conflicts.record import ConflictRecord
from qubo_mip.core.arrays import FREE, Indices, Mask
from qubo_mip.core.exact import rescaled, sum_by
from qubo_mip.core.run import halt_if_stopped
from qubo_mip.graphs.adjacency import Graph, edges_of, induced
from qubo_mip.graphs.easy_independent_set import heaviest_set_if_easy
from qubo_mip.structures.assignment.structure import Assignment
from qubo_mip.structures.operations import relax, restrict

_COST_BITS = 48
"""With whole costs of this absolute sum, shortest augmenting paths never round."""
_MOST_CHOICES = 1024
_MOST_ASSIGNMENT_WORK = 100_000_000
"""In rows times cells, over all assignments. Beyond it the general search is faster."""


def solve_if_easy(record: ConflictRecord) -> None:
    """The record must be settled."""
    structure, free = record.structure, record.partial == FREE
    if not isinstance(structure, Assignment) or not free.any():
        return
    # The conflicts as stated, since those that probing learns would hide the pattern.
    stated = record.problem.graph
    if (np.diff(stated.start)[free] > 0).sum() > max(_MOST_CHOICES, structure.cardinality or 0):
        return
    if len(np.unique(structure.row)) != len(np.unique(structure.column)):
        return
    cells = _FreeCells(record, structure, induced(stated, free))
    if cells.work > _MOST_ASSIGNMENT_WORK:
        return
    _solve_by_blocks(cells)
    if not record.done:
        _solve_few_cliques(cells)


class _FreeCells:
    """What is left to assign, with whole costs that are rounded down if at all."""

    def __init__(self, record: ConflictRecord, structure: Assignment, conflicts: Graph) -> None:
        free = record.partial == FREE
        self._record, self._fixed, self.conflicts = record, record.partial.copy(), conflicts
        self._shape = restrict(structure.shape(), record.partial)
        self.row, self.column = (
            np.unique(line[free], return_inverse=True)[1]
            for line in (structure.row, structure.column)
        )
        self.order = int(self.row.max()) + 1
        self.work = self.order * len(self.row)
        self.contested: Mask = np.diff(conflicts.start) > 0
        whole, self._step = rescaled(record.whole, _COST_BITS)
        self.cost, self._constant = whole[free], int(whole[record.partial == 1].sum())

    def cheapest(self, allowed: Mask) -> Mask | None:
        """The cheapest assignment among these cells, whatever the conflicts."""
        halt_if_stopped()
        shape = restrict(self._shape, np.where(allowed, FREE, 0).astype(np.int8))
        x, chosen = np.empty(int(allowed.sum())), allowed.copy()
        if relax(shape, self.cost[allowed].astype(np.float64), x) == math.inf:
            return None
        chosen[allowed] = x == 1
        return chosen

    def conclude(self, best: Mask | None, pattern: str, source: str) -> None:
        """`best` is optimal for the rounded costs, and so gives a bound on the true ones."""
        record, bound = self._record, math.inf
        if best is not None:
            x = self._fixed.copy()
            x[x == FREE] = best
            record.offer(x)
            bound = math.ceil(self._step * (self._constant + int(self.cost[best].sum())))
        if (note := f"{pattern}: {source}") not in record.run.notes:
            record.run.notes.append(note)
        record.claim(min(bound, record.primal_bound), source)


def _solve_by_blocks(cells: _FreeCells) -> None:
    """Theorem 70: in each independent block, allowing its one contested cell gains something."""
    contested = np.flatnonzero(cells.contested)
    if len(np.unique(cells.row[contested])) < len(contested):
        return
    cautious = cells.cheapest(~cells.contested)
    if cautious is None:
        return
    # A cell leads from its row to the row that holds its column. Exchanges are the circuits.
    holder = np.empty(cells.order, np.int64)
    holder[cells.column[cautious]] = cells.row[cautious]
    block = _components(cells.order, cells.row, holder[cells.column], "strong")[cells.row]
    if len(np.unique(block[contested])) < len(contested):
        return
    bold = cells.cheapest(np.ones_like(cautious))
    assert bold is not None
    gain = sum_by(block, cells.cost * cautious - cells.cost * bold, cells.order)[block]
    worthwhile = cells.contested & (gain > 0)
    taken = heaviest_set_if_easy(induced(cells.conflicts, worthwhile), gain[worthwhile])
    if taken is not None:
        best = np.where(np.isin(block, block[worthwhile][taken]), bold, cautious)
        cells.conclude(best, "each block has at most one cell in conflict", "an independent set")


def _solve_few_cliques(cells: _FreeCells) -> None:
    """Theorem 71 and Corollary 72: allow one cell of each clique, in every way that matters."""
    cliques = _few_cliques(cells)
    if cliques is None:
        return
    best, least, waiting = None, math.inf, [np.ones(len(cells.cost), np.bool_)]
    while waiting:
        allowed = waiting.pop()
        chosen = cells.cheapest(allowed)
        if chosen is None or cells.cost[chosen].sum() >= least:
            continue
        violated = next((clique for clique in cliques if chosen[clique].sum() > 1), None)
        if violated is None:
            best, least = chosen, int(cells.cost[chosen].sum())
            continue
        for kept in violated.tolist():
            waiting.append(allowed.copy())
            waiting[-1][violated] = violated == kept
    cells.conclude(best, "the conflicts form a few disjoint cliques", "plain assignments")


def _few_cliques(cells: _FreeCells) -> list[Indices] | None:
    """The components of the conflicts, if in each any two cells conflict or share a line."""
    contested = np.flatnonzero(cells.contested)
    graph = induced(cells.conflicts, cells.contested)
    part = _components(len(contested), *edges_of(graph), "weak")
    sizes = np.bincount(part)
    if math.prod(sizes.tolist()) > min(_MOST_CHOICES, _MOST_ASSIGNMENT_WORK // cells.work):
        return None
    # Conflicts within a line were dropped, so each other cell of a part is counted once at most.
    rivals = np.diff(graph.start)
    for line in (cells.row, cells.column):
        key = part * cells.order + line[contested]
        _, group, count = np.unique(key, return_inverse=True, return_counts=True)
        rivals = rivals + count[group] - 1
    if (rivals != sizes[part] - 1).any():
        return None
    return [contested[part == k] for k in range(len(sizes))]


def _components(size: int, tails: Indices, heads: Indices, connection: str) -> Indices:
    arcs = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    return connected_components(arcs, connection=connection)[1].astype(np.int64)
