"""dimod's constrained, quadratic, discrete and polynomial models."""

from collections.abc import Hashable, Mapping
from typing import Any

from qubo_mip.applications.ising import Ising
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.formats.models.general import ModelProblem
from qubo_mip.formats.models.problems import general_problem
from qubo_mip.formats.objects.assembly import (
    Column,
    Kind,
    Row,
    Term,
    arrays_of,
    assembled,
    refusal,
    terms_of,
)
from qubo_mip.formats.objects.cases import CaseModelData
from qubo_mip.qubo.problem import Qubo

_KINDS: dict[str, Kind] = {
    "BINARY": "binary",
    "SPIN": "spin",
    "INTEGER": "integer",
    "REAL": "continuous",
}


def constrained(model: Any) -> Problem:
    """A discrete constraint is among the others, as the equation that it is."""
    place, rows = _places(model), []
    for label, constraint in model.constraints.items():
        if constraint.lhs.is_soft():
            raise refusal(f"the soft constraint {label!r}")
        terms, sense = _terms(constraint.lhs, place), constraint.sense.name.upper()
        rows.append(Row.comparing(str(label), terms, sense, constraint.rhs))
    return assembled(_columns(model), "min", _terms(model.objective, place), rows)


def quadratic(model: Any) -> Problem:
    return assembled(_columns(model), "min", _terms(model, _places(model)), [])


def discrete(model: Any) -> Problem:
    starts, linear, pairs, labels, offset = model.to_numpy_vectors(return_offset=True)
    counts = {label: int(model.num_cases(label)) for label in labels}
    columns = [Column((label, k), "binary", 0, 1) for label in counts for k in range(counts[label])]
    objective = terms_of(
        offset, enumerate(linear.tolist()), zip(*(part.tolist() for part in pairs), strict=True)
    )
    rows = [
        Row(str(label), terms_of(0, ((start + k, 1) for k in range(count)), ()), 1, 1)
        for (label, count), start in zip(counts.items(), starts.tolist(), strict=True)
    ]
    in_bits = general_problem(arrays_of(columns, "min", objective, rows))
    return ModelProblem(CaseModelData(data_of(in_bits).arrays, counts))


def polynomial(model: Any) -> Problem:
    # The order of a set changes from one process to the next, and the solution would with it.
    terms = {tuple(sorted(term, key=repr)): bias for term, bias in model.items()}
    offset = terms.pop((), 0)
    if model.vartype.name == "SPIN":
        return Ising(None, terms, offset)
    return Qubo({term * 2 if len(term) == 1 else term: c for term, c in terms.items()}, offset)


def _places(model: Any) -> dict[Hashable, int]:
    return {label: k for k, label in enumerate(model.variables)}


def _columns(model: Any) -> list[Column]:
    return [
        Column(v, _KINDS[model.vartype(v).name], model.lower_bound(v), model.upper_bound(v))
        for v in model.variables
    ]


def _terms(expression: Any, place: Mapping[Hashable, int]) -> list[Term]:
    return terms_of(
        expression.offset,
        ((place[v], bias) for v, bias in expression.iter_linear()),
        ((place[u], place[v], bias) for u, v, bias in expression.iter_quadratic()),
    )
