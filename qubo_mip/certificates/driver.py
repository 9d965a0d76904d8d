"""A solve with a certificate. Its result has the very bound that the file proves."""

import math
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from qubo_mip.certificates.proof_log import Heading
from qubo_mip.certificates.record import SOURCE, CertifyingRecord
from qubo_mip.certificates.search import CertifyingSearch
from qubo_mip.certificates.statement import Certifiable, RestatedModel, restated_problem
from qubo_mip.core.arrays import Bits
from qubo_mip.core.errors import HaltedError, InputError
from qubo_mip.core.files import as_path, replaced_durably
from qubo_mip.core.problem import ProblemData
from qubo_mip.core.run import Run
from qubo_mip.mip import user_model
from qubo_mip.mip.model_record import ModelRecord
from qubo_mip.search.record import Record, SolutionRecord
from qubo_mip.semidefinite.relaxation import check_spins


def solve_problem(problem: ProblemData, run: Run, start: Any) -> Record[Any]:
    record, certifiable = SolutionRecord.of(problem, run, reports=False), restated_problem(problem)
    if start is not None:
        problem.evaluate(start)
    own = _certified(certifiable, run, None if start is None else problem.encode(start))
    record.adopt(
        None if own.incumbent is None else problem.decode(own.incumbent), own.lower, SOURCE
    )
    record.take_effort_of(own)
    return record


def solve_model(model: Any, run: Run, start: Any) -> Record[Any]:
    def route(record: ModelRecord) -> bool:
        restated, known = RestatedModel(record), record.incumbent
        first = None if known is None else known[restated.columns].astype(np.int8)
        own = _certified(restated.certifiable, run, first)
        record.adopt(
            None if own.incumbent is None else restated.point(own.incumbent), own.lower, SOURCE
        )
        record.take_effort_of(own)
        return True

    note = "the run stopped before it had read the model, so no certificate was written"
    record = user_model.solve_model(model, run, start, route)
    run.notes += [note] * (not isinstance(record, ModelRecord))
    return record


def _certified(certifiable: Certifiable, run: Run, start: Bits | None) -> CertifyingRecord:
    path, program = as_path(run.options.certificate), certifiable.program
    target = path.absolute()  # the working folder may change during the solve
    with run.phase("certificate"):
        record, heading = CertifyingRecord(certifiable, run), Heading(program)
    if start is not None:
        record.offer(start)
    if run.options.method == "sdp":
        check_spins(program.size)
    try:
        with tempfile.TemporaryFile(dir=target.parent) as spool:
            search = CertifyingSearch(program, record, spool)
            with suppress(HaltedError):
                search.solve()
            log = search.best_log()
            bound = int(min(log.bound(), record.primal_bound, program.highest_energy + 1))
            record.claim(math.inf if bound > program.highest_energy else bound, SOURCE)
            with run.phase("certificate"), replaced_durably(target) as stream:
                claimed = None if record.is_refuted else bound
                stream.write(heading.line(record.incumbent, claimed, search.mirror))
                stream.writelines(log.tree(bound))
    except (OSError, InputError) as error:  # a full disk must not cost the result too
        run.notes.append(f"no certificate was written: {error}")
    else:
        run.notes.append(_remark(path, record))
    return record


def _remark(path: Path, record: CertifyingRecord) -> str:
    if record.is_refuted:
        return f"{path} certifies that there is no solution"
    if record.dual_bound == record.primal_bound:
        return f"{path} certifies the optimum"
    return f"{path} certifies the bound {record.bound}"
