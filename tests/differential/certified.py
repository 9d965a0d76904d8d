"""A solve with a certificate: its result against the oracle, and its file against the checker."""

from dataclasses import replace
from tempfile import TemporaryDirectory
from unittest.mock import patch

import qubo_mip as qm
from qubo_mip.api import solve_with
from qubo_mip.certificates import search
from qubo_mip.core.options import Options

from . import checks

_SECONDS = 1.5


def certificate_faults(case, target, oracle, read, choices, is_mild):
    """A third of the cases take the LP, whatever their density."""
    history, takes_lp = [], case.seed % 3 == 0
    with TemporaryDirectory() as folder:
        options = Options(
            time_limit=min(choices.get("time_limit", _SECONDS), _SECONDS),
            presolve=case.presolve, heuristics=case.heuristics, threads=case.threads,
            progress=history.append, certificate=f"{folder}/run.proof",
        )  # fmt: skip
        try:
            with patch.object(search, "LARGEST_FOR_SDP", 0 if takes_lp else search.LARGEST_FOR_SDP):
                result = solve_with(target, options)
        except qm.InputError as error:
            if "a certificate covers" in str(error):
                return []
            raise
        if "no certificate was written" in result.notes[-1]:
            return [] if result.stop == "time_limit" else [f"no certificate: {result}"]
        verification = qm.verify(target, options.certificate)
    if not verification:
        return [f"certificate refused: {verification}"]
    faults = list(checks.note_faults(result))
    if verification.proves == "infeasible":
        faults += ["certificate: it denies a solution"] * (oracle.optimum is not None)
    elif verification.proves == "bound":  # an optimum is judged as the result's
        faults += checks.bound_faults(oracle, verification.bound)
    if is_mild and result.stop == "completed" and result.status not in checks.PROVED:
        faults.append(f"certificate unproved: {result}")
    if ("certifies the optimum" in result.notes[-1]) != (verification.proves == "optimal"):
        faults.append(f"certificate: {result.notes[-1]}, but {verification}")
    if verification.objective != result.objective and "model" not in repr(target):
        faults.append(f"certificate: {verification}, but the objective is {result.objective}")
    if result.solution is not None and read:
        result = replace(result, solution=read(result.solution))
    faults += checks.result_faults(oracle, result, history, 0, None)
    return [f"with a certificate, {fault}" for fault in faults]
