"""Every name that a user can choose, from the tables of all the families."""

from collections.abc import Iterator, Mapping
from typing import Any

from qubo_mip.applications.clique_partition.problem import PARTITION
from qubo_mip.applications.colouring import COLOURING
from qubo_mip.applications.partition import PARTITIONS
from qubo_mip.applications.stable.family import CLIQUE, STABLE
from qubo_mip.bottleneck.family import BANDWIDTH, BOTTLENECK, QBKP, QBST
from qubo_mip.conflicts.family import APC, KPC, MSTC
from qubo_mip.core.names import Entry
from qubo_mip.formats.models.general import MODEL
from qubo_mip.formats.table import FORMATS, PROBLEMS
from qubo_mip.generators.table import GENERATORS
from qubo_mip.mip.solvers import SOLVERS
from qubo_mip.quadratic.family import QAP, QKP
from qubo_mip.qubo.family import FAMILY
from qubo_mip.submodular.problem import SUBMODULAR

_FAMILIES = {
    "qubo": FAMILY,
    "independent-set": STABLE,
    "clique": CLIQUE,
    "k-partition": PARTITIONS,
    "colouring": COLOURING,
    "submodular": SUBMODULAR,
    "mstc": MSTC,
    "apc": APC,
    "kpc": KPC,
    "qbst": QBST,
    "qbap": BOTTLENECK,
    "qbkp": QBKP,
    "bandwidth": BANDWIDTH,
    "qap": QAP,
    "qkp": QKP,
    "edge-clique-partition": PARTITION,
    "model": MODEL,
}
_KINDS = ("formulations", "methods", "bounds", "presolve_levels")
_COMMON: dict[str, Mapping[str, Entry]] = {
    "solvers": SOLVERS,
    "formats": FORMATS,
    "problems": PROBLEMS,
    "generators": GENERATORS,
}


def summaries() -> dict[str, Any]:
    families = {
        key: {kind: _summaries(getattr(family, kind)) for kind in _KINDS}
        for key, family in _FAMILIES.items()
    }
    return {"families": families} | {kind: _summaries(table) for kind, table in _COMMON.items()}


def titled_tables() -> Iterator[tuple[str, Mapping[str, Entry]]]:
    """A family that extends a QUBO's table shows only what it adds."""
    for family in _FAMILIES.values():
        for kind in _KINDS:
            table, of_qubo = getattr(family, kind), getattr(FAMILY, kind)
            title = f"{family.name}: {kind.replace('_', ' ')}"
            if family is not FAMILY and of_qubo.items() <= table.items():
                table = {name: table[name] for name in table if name not in of_qubo}
                title += ", beside those of a QUBO"
            if table:
                yield title, table
    for kind, table in _COMMON.items():
        yield kind.capitalize(), table


def _summaries(table: Mapping[str, Entry]) -> dict[str, str]:
    return {name: entry.summary for name, entry in table.items()}
