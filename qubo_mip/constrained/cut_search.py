"""For a sparse objective: the `cut` formulation with the rows, on a solver."""

import numpy as np
from scipy.sparse import coo_array

from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.program import BinaryProgram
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


class CutSearch:
    """The columns are x and then z_ij = x_i xor x_j, so that x_i x_j = (x_i + x_j - z_ij) / 2."""

    name, advantage = "the cut relaxation", 1.5

    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        self._record, self._incumbents, program = record, incumbents, record.program
        f, edge_of_pair = _with_edges(program.objective.normalised, program.pairs)
        self._edges, size, self._roundings = f, f.size, 0
        width = size + len(f.first)
        cost = to_floats(np.append(f.fields(), -f.quadratic), f.unit / 2)
        rows = _over_edges(program, edge_of_pair, width)
        graph = CutGraph(f, np.isin(np.arange(size), rows.matrix.indices))
        # With many rows, a solver's own presolve and cuts are worth more than cycles in its tree.
        self._cycles_lead = _EDGES_PER_ROW * len(rows) <= len(f.first)
        if not self._cycles_lead:
            rows = Rows.stack([rows, graph.linking_rows()], width)
        callbacks = Callbacks(
            cuts=[graph.separate] * bool(len(f.first)),
            held_back=graph.linking_rows() if self._cycles_lead else None,
            rounding=self._rounded,
            replace_solver_tools=self._cycles_lead,
        )
        self._search = RecordedSearch(
            record, size, Program.binary(cost, rows), callbacks, self._point_of, record.run
        )

    def bound_root(self, run: Run) -> float:
        self._describe("highs")
        self._search.bound_root(run)
        return self._search.search.bound

    def finish(self) -> None:
        # With no incumbent, HiGHS has been asked for one already.
        solver = "scip" if self._cycles_lead or self._record.incumbent is None else "highs"
        self._describe(solver)
        self._search.solve(solver)

    def _describe(self, solver: str) -> None:
        self._record.method, self._record.formulation, self._record.solver = "mip", "cut", solver

    def _point_of(self, x: Bits) -> Floats:
        return np.concatenate([x, x[self._edges.first] ^ x[self._edges.second]], dtype=np.float64)

    def _rounded(self, point: Floats) -> Floats | None:
        record, f = self._record, self._edges
        before, self._roundings = record.incumbent, self._roundings + 1
        if self._roundings > _ROUNDINGS_APART and self._roundings % _ROUNDINGS_APART:
            return None
        self._incumbents.suggest(np.clip(point[: f.size], 0, 1), len(f.first) // _EDGES_PER_WORK)
        after = record.incumbent
        return None if after is before or after is None else self._point_of(after)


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
    return Polynomial(f.linear, first, second, quadratic, f.unit, f.constant), edge_of[
        len(f.first) :
    ]
