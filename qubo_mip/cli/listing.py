"""`qubo-mip list`."""

from collections.abc import Mapping

from qubo_mip.applications.clique_partition import PARTITION
from qubo_mip.bottleneck.family import BANDWIDTH, BOTTLENECK, QBKP, QBST
from qubo_mip.cli import shared
from qubo_mip.conflicts.family import APC, KPC, MSTC
from qubo_mip.core.names import Entry
from qubo_mip.formats.table import FORMATS
from qubo_mip.generators.table import GENERATORS
from qubo_mip.mip.solvers import SOLVERS
from qubo_mip.quadratic.family import QAP, QKP
from qubo_mip.qubo.family import FAMILY

_FAMILIES = {
    "qubo": FAMILY,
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
}


def list_names(as_json: shared.AsJson = False) -> None:
    """List the formulations, methods, bounds, presolve levels, solvers and formats."""
    families = {
        key: {
            "formulations": _summaries(family.formulations),
            "methods": _summaries(family.methods),
            "bounds": _summaries(family.bounds),
            "presolve_levels": _summaries(family.presolve_levels),
        }
        for key, family in _FAMILIES.items()
    }
    common = {
        "solvers": _summaries(SOLVERS),
        "formats": _summaries(FORMATS),
        "generators": _summaries(GENERATORS),
    }
    if as_json:
        shared.print_json({"families": families, **common})
        return
    for key, tables in families.items():
        for kind, table in tables.items():
            _print_table(f"{_FAMILIES[key].name}: {kind.replace('_', ' ')}", table)
    for kind, table in common.items():
        _print_table(kind.capitalize(), table)


def _summaries(table: Mapping[str, Entry]) -> dict[str, str]:
    return {name: entry.summary for name, entry in table.items()}


def _print_table(title: str, table: Mapping[str, str]) -> None:
    if table:
        print(title, *(f"  {name:<23}{summary}" for name, summary in table.items()), "", sep="\n")
