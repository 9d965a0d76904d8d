"""Our own tree on the semidefinite bound."""

import numpy as np

from qubo_mip.constrained.enumeration import is_enumerable, offer_the_best
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.node_bound import SemidefiniteBound
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.relaxation import NodeRelaxations, frame_for
from qubo_mip.constrained.symmetry import Symmetry, is_mirrored
from qubo_mip.core.arrays import FREE, Bits, Floats
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.search.nodes import EXHAUSTED, Node, Verdict
from qubo_mip.search.tree import Tree

_BYTES_PER_ENTRY, _BYTES_PER_SPIN = 12, 400
_ENTRIES_PER_WORK = 1500
"""It gives the heuristics about a tenth of the time."""


class SdpSearch:
    """The `Client` of its node bound."""

    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        self._record, self._incumbents = record, incumbents
        program, run = record.program, record.run
        self.root_bound = -np.inf
        root = np.full(program.size, FREE, np.int8)
        is_listing = record.collector is not None
        one_optimum_will_do = run.options.presolve and not is_listing
        if one_optimum_will_do and is_mirrored(program):
            root[np.argmax(program.objective.degrees())] = 1
        random = np.random.default_rng(run.options.seed)
        relaxations = NodeRelaxations(program, frame_for(program, record.incumbent), random)
        symmetry = Symmetry(program) if one_optimum_will_do else None
        node_bound = SemidefiniteBound(program, relaxations, self, run, symmetry, is_listing)
        node_bytes = program.size * (_BYTES_PER_ENTRY * program.size + _BYTES_PER_SPIN)
        self._tree = Tree(record, node_bound, Node(root), run, node_bytes)

    def advance(self, nodes: float = np.inf) -> None:
        self._record.method = "sdp"
        with single_threaded_blas(), self._record.run.phase("search"):
            self._tree.advance(nodes)

    @property
    def cutoff(self) -> float:
        return self._record.cutoff

    def finish(self, partial: Bits) -> Verdict | None:
        if not is_enumerable(self._record.program, partial):
            return None
        offer_the_best(self._record, partial)
        return EXHAUSTED

    def suggest(self, relaxed: Floats) -> None:
        undecided = int(((relaxed > 0) & (relaxed < 1)).sum())
        self._incumbents.suggest(relaxed, undecided**2 // _ENTRIES_PER_WORK)

    def bound_root(self, bound: float) -> bool:
        self.root_bound = bound
        self._record.raise_bound(bound, "the semidefinite bound")
        return self._record.done
