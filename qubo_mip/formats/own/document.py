"""The document: the format's name and version, the kind of problem, and that kind's fields."""

import inspect
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from qubo_mip.applications.binarization import Binarization
from qubo_mip.applications.circuits import CellFlipping, ViaMinimization
from qubo_mip.applications.clique_partition.problem import EdgeCliquePartition
from qubo_mip.applications.clustering import Balancing
from qubo_mip.applications.colouring import Colouring
from qubo_mip.applications.ising import Ising
from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.maxsat import MaxSat
from qubo_mip.applications.partition import KPartition
from qubo_mip.bottleneck.bandwidth.problem import Bandwidth
from qubo_mip.bottleneck.problem import BottleneckData
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.formats.graphs.questions import CLASS_OF
from qubo_mip.formats.models.general import ModelProblem
from qubo_mip.formats.output import Output
from qubo_mip.formats.own import binary, graphs, models, structures
from qubo_mip.formats.own.binary import Fields
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.documents import check_version, document_lines, naming_faults, parsed
from qubo_mip.quadratic.problem import QuadraticData
from qubo_mip.qubo.problem import Qubo
from qubo_mip.structures.problem import StructureData

NAME = "qubo_mip problem"
VERSION = 1

_KINDS: dict[str, tuple[type, Callable[..., Any], Callable[[Any], Fields]]] = {
    "qubo": (Qubo, binary.read_qubo, binary.qubo_fields),
    "ising": (Ising, binary.read_ising, binary.ising_fields),
    "maxcut": (MaxCut, binary.read_maxcut, binary.maxcut_fields),
    "balancing": (Balancing, binary.read_balancing, binary.balancing_fields),
    "k-partition": (KPartition, binary.read_partition, binary.partition_fields),
    "maxsat": (MaxSat, binary.read_maxsat, binary.maxsat_fields),
    "binarization": (Binarization, Binarization, binary.binarization_fields),
    "via-minimization": (ViaMinimization, binary.read_vias, binary.via_fields),
    "cell-flipping": (CellFlipping, binary.read_flipping, binary.flipping_fields),
    "model": (ModelProblem, models.read_model, models.model_fields),
    "bandwidth": (Bandwidth, graphs.read_bandwidth, graphs.bandwidth_fields),
    "edge-clique-partition": (
        EdgeCliquePartition,
        graphs.read_edge_cliques,
        graphs.edge_clique_fields,
    ),
    **{
        name: (kind, partial(graphs.read_colouring, kind), graphs.colouring_fields)
        if issubclass(kind, Colouring)
        else (kind, partial(graphs.read_vertex_set, kind), graphs.vertex_set_fields)
        for name, kind in CLASS_OF.items()
    },
}
_STRUCTURES = (
    structures.read_tree,
    structures.read_assignment,
    structures.read_knapsack,
    structures.read_system,
)
_OBJECTIVES = (structures.read_conflicts, structures.read_sum, structures.read_bottleneck)
_HALVES: dict[str, tuple[Any, Any]] = {
    name: (read_structure, read_objective)
    for names, read_structure in zip(structures.NAMES.values(), _STRUCTURES, strict=True)
    for name, read_objective in zip(names, _OBJECTIVES, strict=True)
}


def read(request: Request) -> Problem:
    fields = parsed(request.decoded)
    if (
        not isinstance(fields, dict)
        or fields.pop("format", NAME) != NAME
        or "problem" not in fields
    ):
        raise InputError(f'{request.path} is not a problem: it should have the field "problem"')
    check_version(fields, request.path, VERSION)
    with naming_faults(request.path):
        fields.pop("version", None)
        name = check_name("problem", fields.pop("problem"), [*_KINDS, *_HALVES])
        if request.problem not in (None, name):
            raise InputError(f"it holds the problem {name}, not {request.problem}")
        if name in _HALVES:
            read_structure, read_objective = _HALVES[name]
            if "order" in _parameters(read_structure):
                fields = _unstated_lines(fields) | fields
            own = {key: fields.pop(key) for key in _parameters(read_structure) if key in fields}
            reader = partial(read_objective, _called(read_structure, own))
        else:
            reader = partial(_KINDS[name][1])
        if request.sense and "sense" in _parameters(reader):
            fields["sense"] = request.sense
        return _called(reader, fields)


def write(output: Output) -> Iterable[str]:
    return document_lines(document_of(output.problem))


def document_of(problem: Problem) -> Fields:
    data = data_of(problem)
    name = next((name for name, (kind, _, _) in _KINDS.items() if type(problem) is kind), None)
    if name is not None:
        _, reader, fields_of = _KINDS[name]
        fields: Fields = {"sense": problem.sense} if "sense" in _parameters(reader) else {}
        fields |= fields_of(data)
    elif isinstance(data, StructureData) and data.structure.name in structures.NAMES:
        structure = structures.stored_structure(data)
        name, as_sum, as_bottleneck = structures.NAMES[structure.name]
        if isinstance(data, QuadraticData | BottleneckData):
            name = as_sum if isinstance(data, QuadraticData) else as_bottleneck
        fields = {"sense": problem.sense} | structures.structure_fields(structure)
        fields |= structures.objective_fields(data)
    else:
        raise InputError(f"no file can hold {problem}")
    return {"format": NAME, "version": VERSION, "problem": name, **fields}


def _unstated_lines(fields: Fields) -> Fields:
    """The order and the width of an assignment, as far as its costs show them."""
    if fields.get("flows"):
        return {"order": len(fields["flows"]), "width": len(fields.get("distances") or ()) or None}
    if "cells" in fields or "order" in fields:
        return {"order": 0}
    if costs := fields.get("costs"):
        return {"order": len(costs), "width": len(costs[0]) if isinstance(costs[0], list) else None}
    return {"order": round(len(fields.get("Q", ())) ** 0.5)}


def _parameters(reader: Callable[..., Any]) -> list[str]:
    return list(inspect.signature(reader).parameters)


def _called(reader: Callable[..., Any], fields: Fields) -> Any:
    for key in fields:
        check_name("field", key, _parameters(reader))
    for key, parameter in inspect.signature(reader).parameters.items():
        if parameter.default is parameter.empty and key not in fields:
            raise InputError(f"the field {key!r} is missing")
    return reader(**fields)
