"""The search that logs its proof: good solutions first, and then the relaxation that suits."""

import math
from functools import cached_property
from typing import IO

import numpy as np

from qubo_mip.certificates.node_bound import ENUMERATED, CertifyingBound, Relaxer
from qubo_mip.certificates.program import WholeProgram
from qubo_mip.certificates.proof_log import ProofLog
from qubo_mip.certificates.record import SOURCE, CertifyingRecord
from qubo_mip.certificates.relaxers import LpRelaxer, QuboRelaxer, RowsRelaxer
from qubo_mip.constrained.incumbents import Incumbents
from qubo_mip.constrained.record import ProgramRecord
from qubo_mip.constrained.substitution import program_of
from qubo_mip.core.arrays import FREE, Bits
from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.run import Run
from qubo_mip.qubo.heuristics.restarts import improvements
from qubo_mip.qubo.methods.by_roots import is_small_gap
from qubo_mip.qubo.plan import LARGEST_FOR_SDP, is_exclusive, is_sparse
from qubo_mip.search.tree import Tree

_PATIENCE, _PATIENCE_AFTER_A_GAP = 20, 100
_HEURISTIC_SHARE, _SHARE_BEFORE_SDP = 0.3, 0.4
_MOST_LP_NODES = 200
_BYTES_PER_ENTRY, _BYTES_PER_SPIN = 12, 400


class CertifyingSearch:
    def __init__(self, program: WholeProgram, record: CertifyingRecord, spool: IO[bytes]) -> None:
        self._program, self._record, self._run, self._spool = program, record, record.run, spool
        self._root = np.full(program.size, FREE, np.int8)
        self.mirror: int | None = None
        """The literal that is taken to be true, since the mirror images are no better."""
        if self._run.options.presolve and program.size and program.is_mirrored:
            self.mirror = 1 + int(np.argmax(program.objective.degrees()))
            self._root[self.mirror - 1] = 1
        self._logs: list[ProofLog] = []
        self._plain_tree = self._tree(None, self._run, 0)

    def best_log(self) -> ProofLog:
        return max(self._logs, key=ProofLog.bound)

    def solve(self) -> None:
        program, record, run = self._program, self._record, self._run
        if program.size > ENUMERATED:
            self._improve(_PATIENCE)
        is_left_open = run.options.presolve and not (run.options.method or program.rows)
        if program.size <= ENUMERATED or (is_left_open and is_exclusive(program.objective)):
            record.method = "depth-first"
            with run.phase("search"):
                self._plain_tree.advance()
            return
        fits_sdp = program.size <= LARGEST_FOR_SDP
        if run.options.method is None and (is_sparse(program.objective) or not fits_sdp):
            if self._ends_on_the_lp(fits_sdp and len(program.objective.first) > 0):
                return
            run.notes.append("the LP left a gap, so the semidefinite bound took over")
        record.method = "sdp"
        relaxer: Relaxer = (
            RowsRelaxer(program, record, self._incumbents)
            if program.rows
            else QuboRelaxer(program, record)
        )
        node_bytes = program.size * (_BYTES_PER_ENTRY * program.size + _BYTES_PER_SPIN)
        with single_threaded_blas(), run.phase("search"):
            self._tree(relaxer, run, node_bytes).advance()

    def _ends_on_the_lp(self, has_rival: bool) -> bool:
        program, record, run = self._program, self._record, self._run
        record.method, relaxer = "lp", LpRelaxer(program, record)
        tree = self._tree(relaxer, run.on(1), program.size + _BYTES_PER_SPIN)
        with run.phase("search"):
            relaxer.run = run.share(_SHARE_BEFORE_SDP if has_rival else 1)
            tree.advance(1)
            relaxer.run = run

        if has_rival and not self._is_near():
            self._improve(_PATIENCE_AFTER_A_GAP)
        if not has_rival or self._is_near():
            with run.phase("search"):
                tree.advance(_MOST_LP_NODES if has_rival else math.inf)
        return record.done or run.stop is not None or not has_rival

    def _is_near(self) -> bool:
        record = self._record
        root_bound = float(self._logs[-1].root.bound * record.scale)
        return record.done or is_small_gap(record.cutoff - root_bound, record)

    def _tree(self, relaxer: Relaxer | None, run: Run, node_bytes: int) -> Tree:
        self._logs.append(ProofLog(self._spool))
        node_bound = CertifyingBound(self._record, relaxer, self._logs[-1])
        root = node_bound.root(self._root)
        return Tree(self._record, node_bound, root, run, node_bytes or None, source=SOURCE)

    def _improve(self, patience: int) -> None:
        program, record, run = self._program, self._record, self._run
        if not run.options.heuristics or run.stop:
            return
        if program.rows:
            self._incumbents.open()
            return
        with run.phase("heuristic"):
            start = (
                np.zeros(program.size, np.int8) if record.incumbent is None else record.incumbent
            )
            for x in improvements(program.objective, start, patience, run.share(_HEURISTIC_SHARE)):
                record.offer(x)

    @cached_property
    def _incumbents(self) -> Incumbents:
        """They work on a record of their own, of which only the points are heard."""

        def listen(x: Bits | None, *_: object) -> None:
            if x is not None:
                self._record.offer(x)

        program, no_pairs = self._program, np.empty((0, 2), np.int64)
        floats = program_of(program.objective, program.float_rows(), no_pairs)
        own = ProgramRecord(floats, self._run, listen)
        if self._record.incumbent is not None:
            own.offer(self._record.incumbent)
        return Incumbents(own)
