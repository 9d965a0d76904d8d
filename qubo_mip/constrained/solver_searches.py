"""Linear formulations with the rows, on a solver. Each is a `Rival` of the semidefinite search."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from qubo_mip.constrained.evidence import gap_is_linear
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.program import BinaryProgram, product_links
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.rows import substituted
from qubo_mip.core.arrays import Bits, Floats, Indices
from qubo_mip.core.exact import to_floats
from qubo_mip.core.polynomial import Polynomial
from qubo_mip.core.run import Run
from qubo_mip.mip.callbacks import Callbacks
from qubo_mip.mip.program import Program, Rows
from qubo_mip.mip.recorded import RecordedSearch
from qubo_mip.qubo.cuts.odd_cycles import CutGraph

_EDGES_PER_WORK = 200
_EDGES_PER_ROW = 20
_ROUNDINGS_APART = 10


class _OnSolver(ABC):
    """The columns are x, and then one for each pair that has a product anywhere."""

    name: str
    formulation: str
    _search: RecordedSearch

    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        self._record, self._incumbents, program = record, incumbents, record.program
        self._edges, self._edge_of_pair = _with_edges(program.objective.normalised, program.pairs)
        self._width, self._roundings = program.size + len(self._edges.first), 0
        self._relaxed: Floats | None = None
        # With no incumbent, HiGHS has been asked for one already.
        self._solver = "scip" if record.incumbent is None else "highs"

    def bound_root(self, run: Run) -> float:
        self._describe("highs")
        self._search.bound_root(run)
        return self._search.search.bound

    def is_enough(self, bound: float) -> bool:
        """Whether the gap at the root is due to the rows, so that no quadratic bound would help."""
        record = self._record
        is_known = record.incumbent is not None or record.run.options.heuristics
        if self._relaxed is None or len(record.program.pairs) or not is_known:
            return False
        return gap_is_linear(self._edges.extension(self._relaxed), bound, record.cutoff)

    def finish(self) -> None:
        self._describe(self._solver)
        self._search.solve(self._solver)

    def _state(self, cost: Floats, rows: Rows, callbacks: Callbacks) -> None:
        record, callbacks = self._record, replace(callbacks, rounding=self._rounded)
        program, size = Program.binary(cost, rows), record.program.size
        self._search = RecordedSearch(record, size, program, callbacks, self._point_of, record.run)

    def _describe(self, solver: str) -> None:
        record = self._record
        record.method, record.formulation, record.solver = "mip", self.formulation, solver

    @abstractmethod
    def _point_of(self, x: Bits) -> Floats: ...

    def _rounded(self, point: Floats) -> Floats | None:
        record, f = self._record, self._edges
        self._relaxed = np.clip(point[: f.size], 0, 1)
        before, self._roundings = record.incumbent, self._roundings + 1
        if self._roundings > _ROUNDINGS_APART and self._roundings % _ROUNDINGS_APART:
            return None
        self._incumbents.suggest(self._relaxed, len(f.first) // _EDGES_PER_WORK)
        after = record.incumbent
        return None if after is before or after is None else self._point_of(after)


class LinearizedSearch(_OnSolver):
    """y_ij = x_i x_j, with only the rows that the objective or some row pushes against."""

    name, formulation, advantage = "the plain linearization", "reduced", 1.5

    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        super().__init__(record, incumbents)
        f, rows = self._edges, record.program.rows
        column = np.append(np.arange(f.size), f.size + self._edge_of_pair)
        entries = rows.matrix.data, column[rows.matrix.indices], rows.matrix.indptr
        own = Rows(csr_array(entries, shape=(len(rows), self._width)), rows.lower, rows.upper)
        in_rows = np.isin(np.arange(len(f.first)), self._edge_of_pair)
        pushed_down, pushed_up = in_rows | (f.quadratic > 0), in_rows | (f.quadratic < 0)
        links = product_links(f.size, np.column_stack([f.first, f.second]))
        links = links[np.concatenate([pushed_down, pushed_up, pushed_up])]
        self._state(np.append(*f.floats()), Rows.stack([own, links], self._width), Callbacks())

    def _point_of(self, x: Bits) -> Floats:
        return np.concatenate([x, x[self._edges.first] & x[self._edges.second]], dtype=np.float64)


class CutSearch(_OnSolver):
    """z_ij = x_i xor x_j, so that x_i x_j = (x_i + x_j - z_ij) / 2; odd cycles are separated."""

    name, formulation, advantage = "the cut relaxation", "cut", 1.5

    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        super().__init__(record, incumbents)
        f, rows = self._edges, _over_edges(record.program, self._edge_of_pair, self._width)
        graph = CutGraph(f, np.isin(np.arange(f.size), rows.matrix.indices))
        callbacks = Callbacks(cuts=[graph.separate])
        # With many rows, a solver's own presolve and cuts are worth more than cycles in its tree.
        if _EDGES_PER_ROW * len(rows) <= len(f.first):
            self._solver = "scip"
            callbacks = replace(
                callbacks, held_back=graph.linking_rows(), replace_solver_tools=True
            )
        else:
            rows = Rows.stack([rows, graph.linking_rows()], self._width)
        self._state(to_floats(np.append(f.fields(), -f.quadratic), f.unit / 2), rows, callbacks)

    def _point_of(self, x: Bits) -> Floats:
        return np.concatenate([x, x[self._edges.first] ^ x[self._edges.second]], dtype=np.float64)


def _over_edges(program: BinaryProgram, edge_of_pair: Indices, width: int) -> Rows:
    """Doubled on the way, so that the substitution is in whole numbers."""
    rows, own = program.rows, np.arange(program.size)
    products = np.arange(program.size, rows.width)
    old = np.concatenate([own, products, products, products])
    new = np.concatenate([own, *program.pairs.T, program.size + edge_of_pair])
    values = np.repeat([2.0, 1, 1, -1], [len(own), *[len(products)] * 3])
    twice = coo_array((values, (old, new)), shape=(rows.width, width)).tocsr()
    doubled = Rows(rows.matrix, 2 * rows.lower, 2 * rows.upper)
    return substituted(doubled, twice, np.zeros(rows.width)).scaled(np.full(len(rows), 0.5))


def _with_edges(f: Polynomial, pairs: Indices) -> tuple[Polynomial, Indices]:
    """With a term of zero for each of the pairs that it lacks; and the term of each pair."""
    keys = np.append(f.first * f.size + f.second, pairs @ [f.size, 1])
    edges, edge_of = np.unique(keys, return_inverse=True)
    quadratic = np.zeros(len(edges), f.quadratic.dtype)
    quadratic[edge_of[: len(f.first)]] = f.quadratic
    first, second = np.divmod(edges, f.size)
    padded = Polynomial(f.linear, first, second, quadratic, f.unit, f.constant)
    return padded, edge_of[len(f.first) :]
