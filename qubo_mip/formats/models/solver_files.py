"""LP and MPS files, read by HiGHS."""

import math
import re
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number
from qubo_mip.core.problem import Problem
from qubo_mip.formats.models.arrays import NO_FACTOR, Limit, ModelArrays, Sums, int_if_whole
from qubo_mip.formats.models.general import ModelData
from qubo_mip.formats.models.lp_dialects import (
    TIMES,
    RowProduct,
    declared_binary,
    plain_lp,
    plain_mps,
    revealed,
)
from qubo_mip.formats.models.problems import problem_of_model
from qubo_mip.formats.output import Output
from qubo_mip.formats.request import Request
from qubo_mip.mip.compiler import compile_model
from qubo_mip.mip.export.lp import lp_text
from qubo_mip.mip.export.mps import mps_text
from qubo_mip.mip.export.named import NamedModel
from qubo_mip.qubo.problem import BinaryData


def read_lp(request: Request) -> Problem:
    text = re.sub(r"\\.*", "", request.text).rstrip()
    if not re.match(r"(?i)\s*(min|max)(imi[sz]e|imum)?\b", text):
        raise InputError(f'{request.path} must begin with "Minimize" or "Maximize"')
    if not re.search(r"(?i)\send\Z", text[-4:]):
        raise InputError(f'{request.path} does not close with "End"; is it truncated?')
    if re.search(r"(?i)(?<![^\s+-])nan(?!\S)", text):
        raise InputError(f"{request.path} has a coefficient that is not a number")
    text = plain_lp(replace(request.decoded, string=text))
    model = _with_binaries(_read(request, text, "model.lp"), declared_binary(text))
    return _problem(_with_product_columns_replaced(model))


def read_mps(request: Request) -> Problem:
    if not re.search(r"(?im)^ENDATA\b", request.text):
        raise InputError(f'{request.path} does not close with "ENDATA"; is it truncated?')
    text, products = plain_mps(request.decoded)
    return _problem(_with_row_products(_read(request, text, "model.mps"), products))


def _problem(model: ModelArrays) -> Problem:
    """With the names as the file has them."""
    labels = tuple(revealed(str(label)) for label in model.labels)
    rows = list(map(revealed, model.row_names))
    return problem_of_model(replace(model, labels=labels, row_names=rows))


def _read(request: Request, text: str, name: str) -> ModelArrays:
    highs, complaints = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("large_matrix_value", math.inf)
    highs.setOptionValue("infinite_cost", math.inf)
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
        complaint = revealed((faults or ["no reason given"])[0]).replace(str(path), name)
        line = re.search(rf"--> {name}:(\d+)", complaint)
        reason = complaint.partition("\n")[0].split(":", 1)[-1].strip()
        place = f", line {request.decoded.line_number(int(line[1]))}" if line else ""
        raise InputError(
            f"{request.path}{place}: this is not a model that HiGHS reads cleanly: {reason}"
        )
    return _arrays(highs.getModel(), request.sense)


def _with_binaries(model: ModelArrays, names: set[str]) -> ModelArrays:
    lower, upper = list(model.lower), list(model.upper)
    for k, label in enumerate(model.labels):
        if label in names and model.is_integer[k]:
            lower[k], upper[k] = max(lower[k], 0), min(upper[k], 1)
    return replace(model, lower=lower, upper=upper)


def _with_product_columns_replaced(model: ModelArrays) -> ModelArrays:
    factors = [str(label).split(TIMES) for label in model.labels]
    kept = [k for k, own in enumerate(factors) if len(own) == 1]
    place = {model.labels[k]: column for column, k in enumerate(kept)}
    for name in (name for own in factors for name in own if name not in place):
        raise InputError(f"there is a product with {revealed(name)}, which has no bounds or type")
    first = np.array([*(place[own[0]] for own in factors), NO_FACTOR])
    second = np.array([place[own[1]] if own[1:] else NO_FACTOR for own in factors], np.int64)
    objective, rows = (
        replace(
            sums,
            first=first[sums.first],
            second=np.where(sums.is_pair, first[sums.second], second[sums.first]),
        )
        for sums in (model.objective, model.rows)
    )
    return replace(
        model,
        labels=tuple(place),
        lower=[model.lower[k] for k in kept],
        upper=[model.upper[k] for k in kept],
        is_integer=model.is_integer[kept],
        objective=objective,
        rows=rows,
    )


def _with_row_products(model: ModelArrays, products: list[RowProduct]) -> ModelArrays:
    if not products:
        return model
    rows = {name: k for k, name in enumerate(model.row_names)}
    columns = {label: k for k, label in enumerate(model.labels)}
    try:
        places = [(columns[own.first], columns[own.second], rows[own.row]) for own in products]
    except KeyError as unknown:
        raise InputError(f"QCMATRIX names {unknown}, which is no row or column") from None
    values = np.array([own.value for own in products])
    return replace(model, rows=model.rows + Sums.of(values, *np.transpose(places)))


def _arrays(model: Any, sense: str | None) -> ModelArrays:
    lp, hessian, matrix = model.lp_, model.hessian_, model.lp_.a_matrix_
    size, height, labels = lp.num_col_, lp.num_row_, tuple(lp.col_names_)
    real, integer = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    kinds = list(lp.integrality_) or [real] * size
    for label, kind in zip(labels, kinds, strict=True):
        if kind not in (real, integer):
            raise InputError(f"the variable {label} is semi-continuous, which is not supported")

    # The objective is c x + x'Hx / 2, and HiGHS keeps one triangle of H.
    objective = Sums.of(np.array(lp.col_cost_, np.float64), np.arange(size))
    if hessian.dim_:
        H = csc_array((hessian.value_, hessian.index_, hessian.start_), (size, size)).tocoo()
        objective += Sums.of(np.where(H.row == H.col, H.data / 2, H.data), H.row, H.col)
    A = csc_array((matrix.value_, matrix.index_, matrix.start_), (height, size)).tocoo()
    return ModelArrays(
        labels,
        _limits(lp.col_lower_, -1),
        _limits(lp.col_upper_, 1),
        np.array([kind == integer for kind in kinds], np.bool_),
        sense or ("max" if lp.sense_ == highspy.ObjSense.kMaximize else "min"),
        objective,
        exact_number(lp.offset_, "the constant"),
        Sums.of(A.data, A.col, row=A.row),
        list(lp.row_names_) or [str(number) for number in range(1, height + 1)],
        _limits(lp.row_lower_, -1),
        _limits(lp.row_upper_, 1),
        is_rounded=True,
    )


def _limits(values: list[float], side: int) -> list[Limit]:
    exact: dict[float, Limit] = {
        value: value if value == side * math.inf else int_if_whole(exact_number(value, "a limit"))
        for value in set(map(float, values))
    }
    return [exact[value] for value in values]


def write_lp(output: Output) -> Iterable[str]:
    return lp_text(_named_model(output))


def write_mps(output: Output) -> Iterable[str]:
    return mps_text(_named_model(output))


def _named_model(output: Output) -> NamedModel:
    """With its quadratic objective. What would need further columns is for `export`."""
    data = output.data
    is_held = isinstance(data, BinaryData) or (
        isinstance(data, ModelData)
        and data.arrays.is_linear(data.arrays.rows)
        and not data.arrays.long_products
        and data.arrays.has_only_binary_factors
    )
    if not is_held:
        raise InputError(f"a model of {output.problem} needs a formulation: use export")
    formulation = "quadratic" if isinstance(data, BinaryData) else None
    model = data.family.load_driver().build(data, formulation, for_file=True)
    return NamedModel(compile_model(model, keep_quadratic=True))
