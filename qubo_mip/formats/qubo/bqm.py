"""dimod's binary quadratic models, as to_serializable and to_file write them."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_integers, exact_number
from qubo_mip.core.labels import check_distinct
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.qubo.spins import model_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.decoding import read_text
from qubo_mip.formats.text.documents import label_in, naming_faults, parsed
from qubo_mip.formats.text.source import Source
from qubo_mip.qubo.terms import Terms

_MAGIC = b"DIMODBQM"
_PROBLEM_OF = {"BINARY": "qubo", "SPIN": "ising"}


def read(request: Request) -> Problem:
    is_binary = request.source.start.startswith(_MAGIC)
    document = None if is_binary else parsed(request.decoded)
    with naming_faults(request.path):
        vartype, terms, offset = _of_bytes(request) if is_binary else _of_document(document)
        kind = _PROBLEM_OF[check_name("vartype", vartype, _PROBLEM_OF)]
        if request.problem not in (None, kind):
            raise InputError(f"it holds the problem {kind}, not {request.problem}")
        exact = exact_number(offset, "the offset")
        return model_of(terms, exact, kind == "ising", request.sense or "min")


def _of_document(document: Any) -> tuple[str, Terms, Any]:
    version = document["version"]["bqm_schema"]
    if not version.startswith(("2.", "3.")) or document.get("use_bytes"):
        raise InputError("only versions 2 and 3 of dimod's JSON are read, without use_bytes")
    labels = list(map(label_in, document["variable_labels"]))
    linear, biases = document["linear_biases"], document["quadratic_biases"]
    ends = [document["quadratic_head"], document["quadratic_tail"]]
    for name, count, lists in (
        ("num_variables", len(labels), [labels, linear]),
        ("num_interactions", len(biases), [biases, *ends]),
    ):
        if {len(listed) for listed in lists} != {document.get(name, count)}:
            raise InputError(f"its lists differ in length from each other, or from {name}")
    if any(type(index) is not int for end in ends for index in end):
        raise InputError("quadratic_head and quadratic_tail must hold whole numbers")
    first, second = np.array(ends, np.int64)
    terms = _terms(labels, first, second, linear + biases)
    return document["variable_type"], terms, document["offset"]


def _of_bytes(request: Request) -> tuple[str, Terms, Any]:
    """A header, the offset, each variable's start and bias, the neighbours, and the labels.

    dimod's own reader trusts the indices, so a damaged file could end the process.
    """
    content, position = memoryview(request.content), len(_MAGIC)

    def take(kind: Any, count: int = 1) -> Any:
        nonlocal position
        start, position = position, position + count * np.dtype(kind).itemsize
        if not start <= position <= len(content):
            raise InputError("it is shorter than its header says; is it truncated?")
        return np.frombuffer(content[start:position], kind)

    def section() -> Any:
        written = take("u1", int(take("<u4")[0])).tobytes()
        return parsed(read_text(Source(request.path, written)))

    version = int(take("u1", 2)[0])
    if version not in (1, 2):
        raise InputError(f"it has version {version} of dimod's format; 1 and 2 are read")
    header = section()
    (size, pairs), bias = header["shape"], np.dtype(header["dtype"])
    offset = take(bias)[0]
    linear = take([("start", header["ntype"]), ("bias", bias)], size)
    listed = take([("other", header["itype"]), ("bias", bias)], 2 * pairs)
    labels = header["variables"]
    if version == 2 and labels:
        if take("S4")[0] != b"VARS":
            raise InputError("its labels are missing")
        labels = section()
    labels = list(map(label_in, labels)) if labels else range(size)

    degrees = np.diff(linear["start"].astype(np.int64), append=2 * pairs)
    if len(labels) != size or (degrees < 0).any() or degrees.sum() != 2 * pairs:
        raise InputError("it is damaged: its parts differ in size from its header")
    own, other = np.repeat(np.arange(size), degrees), listed["other"].astype(np.int64)
    there, back = np.lexsort((other, own)), np.lexsort((own, other))
    terms = _terms(
        labels,
        own[own > other],
        other[own > other],
        np.append(linear["bias"], listed["bias"][own > other]),
    )
    if (
        (own == other).any()
        or (own[there] != other[back]).any()
        or (other[there] != own[back]).any()
        or (listed["bias"][there] != listed["bias"][back]).any()
    ):
        raise InputError("it is damaged: an interaction differs between its two variables")
    return header["vartype"], terms, offset


def _terms(labels: Sequence[Hashable], first: Indices, second: Indices, biases: Any) -> Terms:
    """The linear biases come first."""
    check_distinct(labels, "the variables")
    rows, columns = (np.append(np.arange(len(labels)), end) for end in (first, second))
    for index in np.setdiff1d([first, second], np.arange(len(labels)))[:1]:
        raise InputError(f"the index {index} is out of range 0..{len(labels) - 1}")
    for index in first[first == second][:1]:
        raise InputError(f"an interaction names the variable {labels[index]!r} twice")
    whole, unit = exact_integers(
        biases, lambda k: f"the bias of {labels[rows[k]]!r}, {labels[columns[k]]!r}"
    )
    return Terms(labels, rows, columns, whole, unit)
