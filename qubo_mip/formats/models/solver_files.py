"""LP and MPS files whose variables are all binary, read by HiGHS."""

import re
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import compress
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, diags_array, identity, vstack

from qubo_mip.core.arrays import Floats, Mask
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output
from qubo_mip.formats.request import Request
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.export.lp import lp_text
from qubo_mip.mip.export.mps import mps_text
from qubo_mip.mip.export.named import NamedModel
from qubo_mip.quadratic.problem import QuadraticData, QuadraticProblem
from qubo_mip.qubo.driver import build
from qubo_mip.qubo.problem import BinaryData, Qubo
from qubo_mip.qubo.terms import read_terms
from qubo_mip.structures.linear.structure import system_of_matrix
from qubo_mip.structures.pair_costs import PairCosts, exact_matrix, square_matrix


def read_lp(request: Request) -> Problem:
    # HiGHS passes over text that it cannot place, so a damaged file could read as a smaller model.
    text = re.sub(r"\\.*", "", request.text).strip()
    if not re.match(r"(?i)(min|max)(imi[sz]e|imum)?\b", text):
        raise InputError(f'{request.path} must begin with "Minimize" or "Maximize"')
    if text.split()[-1].lower() != "end":
        raise InputError(f'{request.path} does not close with "End"; is it truncated?')
    if re.search(r"(?i)(?<![^\s+-])nan(?!\S)", text):
        raise InputError(f"{request.path} has a coefficient that is not a number")
    return _read(request, text, "model.lp")


def read_mps(request: Request) -> Problem:
    if not re.search(r"(?im)^ENDATA\b", request.text):
        raise InputError(f'{request.path} does not close with "ENDATA"; is it truncated?')
    if re.search(r"(?im)^(QCMATRIX|CSECTION|SOS|SETS|INDICATORS)\b", request.text):
        raise InputError(f"{request.path} has constraints that are not linear")
    return _read(request, request.text, "model.mps")


def _read(request: Request, text: str, name: str) -> Problem:
    highs, complaints = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.cbLogging.subscribe(lambda event: complaints.append(event.message.strip()))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_text(text + "\n", encoding="utf-8")
        try:
            status = highs.readModel(str(path))
        except UnicodeDecodeError:  # its complaint about some faults holds stray bytes
            status = highspy.HighsStatus.kError
    faults = [line for line in complaints if line.startswith(("ERROR", "WARNING"))]
    if status != highspy.HighsStatus.kOk or faults:
        reason = (faults or ["no reason given"])[0].replace(str(path), request.path.name)
        raise InputError(f"{request.path} is not a model that HiGHS reads cleanly: {reason}")
    try:
        return _problem(highs.getModel(), request.sense)
    except InputError as error:
        raise InputError(f"{request.path}: {error}") from None


def _problem(model: Any, sense: str | None) -> Problem:
    lp, hessian = model.lp_, model.hessian_
    size = lp.num_col_
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * size

    # The objective is c x + x'Hx / 2, and HiGHS keeps one triangle of H.
    Q = diags_array(np.array(lp.col_cost_, np.float64), shape=(size, size)).tocsc()
    in_product = np.zeros(size, np.bool_)
    if hessian.dim_:
        triangle = csc_array((hessian.value_, hessian.index_, hessian.start_), (size, size))
        Q = Q + triangle - diags_array(triangle.diagonal() / 2)
        in_product[np.concatenate(triangle.nonzero())] = True
    sense = sense or ("max" if lp.sense_ == highspy.ObjSense.kMaximize else "min")

    # A real column that is fixed at 1 is how files hold a constant.
    real = np.array([kind == highspy.HighsVarType.kContinuous for kind in kinds], np.bool_)
    integer = np.array([kind == highspy.HighsVarType.kInteger for kind in kinds], np.bool_)
    ones = real & (lower == 1) & (upper == 1) & ~in_product
    for k in np.flatnonzero(~ones & (~integer | (lower <= -1) | (upper >= 2)))[:1]:
        raise InputError(f"the variable {lp.col_names_[k]} is not binary; only 0-1 models are read")
    offset = exact_number(lp.offset_, "the constant")
    offset += sum(exact_number(value, "the constant") for value in Q.diagonal()[ones])
    labels, Q = tuple(compress(lp.col_names_, ~ones)), Q[~ones][:, ~ones]
    rows, low, high = _rows_without(lp, ones)

    lower, upper = lower[~ones], upper[~ones]
    held = np.flatnonzero((lower > 0) | (upper < 1))
    if len(low) + len(held) == 0:
        terms = read_terms(coo_array(Q), "the objective")
        return Qubo(replace(terms, labels=labels), offset, sense)
    A = vstack([rows, identity(len(labels), format="csr")[held]])
    system = system_of_matrix(labels, A, [*low, *lower[held]], [*high, *upper[held]])
    whole, unit = exact_matrix(square_matrix(Q, "the objective"), "the objective")
    return QuadraticProblem(QuadraticData(system, PairCosts.of_matrix(whole), unit, sense, offset))


def _rows_without(lp: Any, ones: Mask) -> tuple[csr_array, Floats, Floats]:
    """The rows and their limits, less those that only repeat that a column of `ones` is 1."""
    matrix = lp.a_matrix_
    rows = csc_array((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, lp.num_col_))
    low, high = np.array(lp.row_lower_), np.array(lp.row_upper_)
    fixed, rest = rows[:, ones].tocsr(), rows[:, ~ones].tocsr()
    kept = np.ones(lp.num_row_, np.bool_)
    for row in np.flatnonzero(np.diff(fixed.indptr)):
        share = sum(Decimal(str(value)) for value in fixed[[row]].data)
        for limits in (low, high):
            limits[row] = float(Decimal(str(limits[row])) - share)  # so that 0.3 - 0.1 is 0.2
        kept[row] = rest[[row]].nnz > 0 or not low[row] <= 0 <= high[row]
    return rest[kept], low[kept], high[kept]


def write_lp(output: Output) -> Iterable[str]:
    return lp_text(_named_model(output))


def write_mps(output: Output) -> Iterable[str]:
    return mps_text(_named_model(output))


def _named_model(output: Output) -> NamedModel:
    """The QUBO with its quadratic objective. Linear models are for `export`."""
    if not isinstance(output.data, BinaryData):
        raise InputError(f"a model of {output.problem} needs a formulation: use export")
    return NamedModel(
        compile_model(build(output.data, "quadratic", for_file=True), keep_quadratic=True)
    )
