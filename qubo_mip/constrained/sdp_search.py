"""Our own tree on the semidefinite bound."""

from typing import NamedTuple, Self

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
from qubo_mip.search.resuming import saved_tree
from qubo_mip.search.tree import Tree
from qubo_mip.semidefinite.frame import Frame
from qubo_mip.semidefinite.warm_start import RootProgress

_TREE = "semidefinite under rows"
_BYTES_PER_ENTRY, _BYTES_PER_SPIN = 12, 400


class SdpState(NamedTuple):
    frame: Frame
    uses_symmetry: bool
    root_bound: float = -np.inf
    is_root_done: bool = False
    root: RootProgress | None = None


def has_branched(record: ProgramRecord) -> bool:
    """Whether the checkpoint has this tree beyond its root, so that it had been chosen."""
    saved = saved_tree(record, _TREE)
    return saved is not None and saved.searched > 1


class SdpSearch:
    def __init__(self, record: ProgramRecord, incumbents: Incumbents) -> None:
        self._record, program, run = record, record.program, record.run
        root = np.full(program.size, FREE, np.int8)
        one_optimum_will_do = run.options.presolve and record.collector is None
        if one_optimum_will_do and is_mirrored(program):
            root[np.argmax(program.objective.degrees())] = 1
        saved, frame = saved_tree(record, _TREE), frame_for(program, record.incumbent)
        state = saved.state if saved else SdpState(frame, one_optimum_will_do)
        self._node_bound = _ProgramBound(record, incumbents, state)
        node_bytes = program.size * (_BYTES_PER_ENTRY * program.size + _BYTES_PER_SPIN)
        self._tree = Tree(record, self._node_bound, saved or Node(root), run, node_bytes, _TREE)

    def bound_root(self) -> float:
        if not self._tree.searched:
            self.advance(1)
        return self._node_bound.root_bound

    def advance(self, nodes: float = np.inf) -> None:
        self._record.method = "sdp"
        with single_threaded_blas(), self._record.run.phase("search"):
            self._tree.advance(nodes)


class _ProgramBound:
    """The semidefinite bound together with its `Client`."""

    def __init__(self, record: ProgramRecord, incumbents: Incumbents, state: SdpState) -> None:
        self._record, self._incumbents, self.root_bound = record, incumbents, state.root_bound
        self._fixed_state, program, run = state[:2], record.program, record.run
        relaxations = NodeRelaxations(program, state.frame, np.random.default_rng(run.options.seed))
        symmetry = Symmetry(program) if state.uses_symmetry else None
        is_listing = record.collector is not None
        own = self._bound = SemidefiniteBound(program, relaxations, self, run, symmetry, is_listing)
        own.is_root_done, own.root, self.margin = state.is_root_done, state.root, own.margin

    def state(self) -> SdpState:
        own = self._bound
        return SdpState(*self._fixed_state, self.root_bound, own.is_root_done, own.root)

    @classmethod
    def restored(cls, record: ProgramRecord, state: SdpState) -> Self:
        return cls(record, Incumbents(record), state)

    def __call__(self, node: Node) -> Verdict:
        return self._bound(node)

    @property
    def cutoff(self) -> float:
        return self._record.cutoff

    def finish(self, partial: Bits) -> Verdict | None:
        if not is_enumerable(self._record.program, partial):
            return None
        offer_the_best(self._record, partial)
        return EXHAUSTED

    def suggest(self, relaxed: Floats) -> None:
        self._incumbents.suggest(relaxed)

    def bound_root(self, bound: float) -> bool:
        self.root_bound = bound
        self._record.raise_bound(bound, "the semidefinite bound")
        return self._record.done
