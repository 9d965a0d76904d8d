"""What covers, independent sets and cliques have beyond the names of a QUBO."""

from dataclasses import replace

from qubo_mip.core.names import entries_under
from qubo_mip.qubo.family import FAMILY, STABLE_FORMULATIONS

_entry = entries_under("qubo_mip.applications.stable")


STABLE = replace(
    FAMILY,
    name="Vertex covers and independent sets",
    formulations={**STABLE_FORMULATIONS, **FAMILY.formulations},
    bounds={**FAMILY.bounds, "lovasz": _entry("lovasz:lovasz_bound", "the Lovasz number")},
    presolve_levels={
        "roof": _entry("presolved:by_flow", "the kernel of one flow"),
        "full": _entry("presolved:in_full", "also Rules 1 to 6, and structions"),
    },
)
CLIQUE = replace(
    STABLE,
    name="Cliques",
    driver="qubo_mip.applications.stable.cliques",
    methods={
        **STABLE.methods,
        "neighbourhoods": _entry("cliques:solve", "a search around each vertex; for sparse graphs"),
    },
)
