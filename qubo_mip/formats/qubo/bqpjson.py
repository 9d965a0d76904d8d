"""bqpjson: minimise scale * (offset + the terms), over bits or spins."""

from collections.abc import Iterable
from dataclasses import replace

from qubo_mip.applications.ising import IsingData
from qubo_mip.core.errors import InputError
from qubo_mip.core.exact import exact_number, to_number
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.output import Output
from qubo_mip.formats.qubo.spins import identifiers, model_of, terms_of
from qubo_mip.formats.request import Request
from qubo_mip.formats.text.documents import document_lines, label_in, naming_faults, parsed
from qubo_mip.qubo.problem import BinaryData
from qubo_mip.qubo.terms import terms_of_entries

_FIELDS = {
    *("variable_ids", "variable_domain", "scale", "offset", "linear_terms", "quadratic_terms"),
    *("version", "id", "metadata", "description", "solutions"),
}


def read(request: Request) -> Problem:
    document = parsed(request.decoded)
    with naming_faults(request.path):
        domain = check_name("variable_domain", document["variable_domain"], ("boolean", "spin"))
        for key in sorted(document.keys() - _FIELDS):
            raise InputError(f'bqpjson has no field {key!r}; if it is a note, put it in "metadata"')
        labels = list(dict.fromkeys(map(label_in, document["variable_ids"])))
        entries = [(term["id"], term["id"], term["coeff"]) for term in document["linear_terms"]]
        pairs = [
            (term["id_tail"], term["id_head"], term["coeff"])
            for term in document["quadratic_terms"]
        ]
        terms = terms_of_entries(labels, entries + pairs, "the term")
        if len(terms.labels) > len(labels):
            raise InputError(
                f"a term names {terms.labels[len(labels)]!r}, which is not in variable_ids"
            )
        for label in (u for u, v, _ in pairs if u == v):
            raise InputError(f"a quadratic term names the variable {label!r} twice")
        scale, offset = (
            exact_number(document[name], f"the {name}") for name in ("scale", "offset")
        )
        whole = terms.whole * ((scale > 0) - (scale < 0))
        terms = replace(terms, whole=whole, unit=terms.unit * (abs(scale) or 1))
        return model_of(terms, scale * offset, domain == "spin", request.sense or "min")


def write(output: Output) -> Iterable[str]:
    f, problem = output.polynomial(holds_offset=True), output.data
    assert isinstance(problem, BinaryData)
    names, in_spins = identifiers(problem), isinstance(problem, IsingData)
    terms, offset = terms_of(f, in_spins)
    values = (to_number(value * terms.unit) for value in terms.whole.tolist())
    entries = list(zip(terms.rows.tolist(), terms.columns.tolist(), values, strict=True))
    return document_lines(
        {
            "version": "1.0.0",
            "id": 0,
            "metadata": {},
            "variable_ids": names,
            "variable_domain": "spin" if in_spins else "boolean",
            "scale": 1.0,
            "offset": to_number(offset),
            "linear_terms": [{"id": names[u], "coeff": c} for u, v, c in entries if u == v and c],
            "quadratic_terms": [
                {"id_tail": names[u], "id_head": names[v], "coeff": c}
                for u, v, c in entries
                if u != v
            ],
        }
    )
