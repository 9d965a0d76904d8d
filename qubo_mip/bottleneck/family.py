"""The named formulations, methods and bounds of the bottleneck problems."""

from dataclasses import replace

from qubo_mip.core.names import Entry, entries_under, heuristics
from qubo_mip.core.problem import Family
from qubo_mip.structures.base import Structure
from qubo_mip.structures.guide import ON_ITS_MODEL

_entry = entries_under("qubo_mip.bottleneck")


BOTTLENECK = Family(
    "Bottleneck assignments and 0-1 programs",
    "qubo_mip.bottleneck.driver",
    {
        "minmax": _entry("formulations:minmax", "a row for each pair"),
        "aggregated": _entry("formulations:aggregated", "fewer and stronger rows"),
        "levels": _entry("formulations:levels", "a binary for each cost level"),
    },
    {
        "threshold": _entry("threshold:solve_by_threshold", "binary search, with exact probes"),
        "top-down": _entry(
            "threshold:solve_top_down", "ask for a better solution until none is left"
        ),
        "mip": _entry("mip:solve_by_mip", "a formulation on a solver"),
        "lagrangian": Entry(ON_ITS_MODEL, "that, with the threshold's conflicts as a callback"),
        **heuristics(
            {
                "semi-greedy": _entry(
                    "heuristics:semi_greedy", "add one of the cheapest elements at a time"
                ),
                "deletion": _entry(
                    "heuristics:delete_costly_pairs", "drop both elements of each costly pair"
                ),
                "approximate-threshold": _entry(
                    "heuristics:bisect_by_tabu", "binary search by tabu search, with shakes"
                ),
                "approximate-mip": _entry(
                    "heuristics:bisect_by_short_mips",
                    "binary search by short runs of the conflict model",
                ),
            }
        ),
    },
    {"gilmore-lawler": _entry("bounds:gilmore_lawler_bound", "each element completed alone")},
    {},
)
QBST = replace(
    BOTTLENECK,
    name="Bottleneck spanning trees",
    bounds={
        **BOTTLENECK.bounds,
        "stars": _entry("bounds:star_bound", "the edges at two vertices"),
        "cuts": _entry("cut_bound:cut_bound", "two cuts; all pairs of them up to 14 vertices"),
    },
)
QBKP = replace(
    BOTTLENECK,
    name="Bottleneck knapsacks",
    methods={
        **BOTTLENECK.methods,
        **heuristics(
            {
                "approximate-qubo": _entry(
                    "heuristics:bisect_by_qubo", "binary search by QUBO tabu search"
                ),
            }
        ),
    },
)
BANDWIDTH = replace(
    BOTTLENECK,
    name="Bandwidth",
    bounds={
        "density": _entry("bandwidth.layouts:density_bound", "how fast neighbourhoods grow"),
        **BOTTLENECK.bounds,
    },
)


def family_for(structure: Structure) -> Family:
    return {"spanning tree": QBST, "knapsack": QBKP}.get(structure.name, BOTTLENECK)
