"""The file that keeps the steps of a presolve, so that a solution from elsewhere can be lifted."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import write_files
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.formats.solution import read_solution
from qubo_mip.formats.text.decoding import read_text
from qubo_mip.formats.text.documents import check_version, document_lines, naming_faults, parsed
from qubo_mip.formats.text.source import Source, within_memory
from qubo_mip.qubo.presolve.lifting import Lifting
from qubo_mip.qubo.presolve.presolved import PresolvedQubo
from qubo_mip.qubo.problem import BinaryData, Qubo

NAME = "qubo_mip steps"
VERSION = 1


def steps_document(presolved: Presolved) -> dict[str, Any]:
    if not isinstance(presolved, PresolvedQubo):
        raise InputError("only the presolve of a QUBO, or of a problem that is one, can be saved")
    problem, reduction = data_of(presolved)
    return {
        "format": NAME,
        "version": VERSION,
        "fingerprint": _fingerprint(problem),
        "kept": reduction.lifting.kept.tolist(),
        "rules": reduction.lifting.rules.tolist(),
    }


def write_steps(document: dict[str, Any], path: Path) -> None:
    write_files({path: document_lines(document)})


def lift_file(problem: Problem, steps: Path, solution: Path) -> Any:
    """The solution of the problem that a solution of its reduced form stands for."""
    with within_memory(steps):
        data, document = data_of(problem), parsed(read_text(Source.at(steps)))
    with naming_faults(steps):
        if document["format"] != NAME:
            raise InputError("it does not hold the steps of a presolve")
        check_version(document, steps, VERSION)
        stored = document["fingerprint"]
        if not isinstance(data, BinaryData) or stored != _fingerprint(data):
            raise InputError("these steps belong to another problem")
        lifting = Lifting(
            np.array(document["kept"], np.int64),
            np.array(document["rules"], np.int64).reshape(-1, 4),
        )
        every = np.sort(np.append(lifting.kept, lifting.rules[:, 0]))
        size = len(problem.labels)
        if every.tolist() != list(range(size)) or not np.isin(lifting.rules[:, 1:3], every).all():
            raise InputError("its steps do not name each variable once")
    labels = [problem.labels[k] for k in lifting.kept.tolist()]
    zero = data_of(Qubo({(k, k): 0 for k in range(len(labels))})).polynomial
    reduced = data.subproblem(labels, zero)
    return data.decode(lifting.lift(data_of(reduced).encode(read_solution(solution, reduced)[0])))


def _fingerprint(problem: BinaryData) -> str:
    """Of the whole coefficients in lowest terms, which is all that the steps depend on."""
    listed = [part.tolist() for part in problem.polynomial.as_literals()]
    return hashlib.sha256(repr(listed).encode()).hexdigest()
