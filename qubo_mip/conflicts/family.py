"""The named formulations, methods, bounds and presolve levels of the conflict problems."""

from qubo_mip.core.names import Entry, entries_under, heuristics
from qubo_mip.core.problem import Family
from qubo_mip.structures.base import Structure

_entry = entries_under("qubo_mip.conflicts")


# A formulation of a tree has two halves, "tree+conflicts": the rows for each of the two.
_TREE_HALVES = {
    "flow": "one flow",
    "multiflow": "a flow to each vertex",
    "cutset": "lazy directed cuts",
}
_CONFLICT_HALVES = {
    "pairs": _entry("formulations:pairs", "a row for each conflict"),
    "star": _entry("formulations:star", "a row for each element"),
    "clique": _entry("formulations:clique", "a clique cover, with odd cycles separated"),
}
_TREE_FORMULATIONS = {
    f"{tree}+{name}": Entry(half.target, f"{summary}; {half.summary}")
    for tree, summary in _TREE_HALVES.items()
    for name, half in _CONFLICT_HALVES.items()
}
_METHODS = {
    "branch": _entry("methods.branch:solve_by_branching", "our own Lagrangian branch and bound"),
    "mip": _entry("methods.mip:solve_by_mip", "a formulation on a solver"),
    "lagrangian": _entry("methods.mip:solve_with_lagrangian", "that, with the Lagrangian callback"),
    **heuristics(
        {
            "feasibility": _entry(
                "methods.branch:find_any", "any solution, or proof that none exists"
            ),
            "construction": _entry(
                "methods.heuristic:construct", "drop the most conflicted elements"
            ),
            "local-search": _entry(
                "methods.heuristic:search_locally", "exchanges, to a local optimum"
            ),
            "tabu": _entry("methods.heuristic:search_by_tabu", "tabu search"),
            "tabu-thresholding": _entry(
                "methods.heuristic:search_by_thresholding",
                "descents, with good random moves in between",
            ),
            "lagrangian-heuristic": _entry(
                "methods.heuristic:follow_multipliers", "descents from the Lagrangian subproblems"
            ),
            "clique-partition-test": _entry(
                "methods.counting:by_clique_partition", "an infeasibility test"
            ),
            "matching-test": _entry(
                "methods.counting:by_matching", "the same with pairs as the cliques"
            ),
            "independent-set-test": _entry(
                "methods.counting:by_independent_set", "a stronger one, by a MIP"
            ),
            "vertex-cover-test": _entry(
                "methods.counting:by_vertex_cover", "the same on the complement"
            ),
        }
    ),
}
_BOUNDS = {
    "lagrangian": _entry("bounds.named:lagrangian_bound", "each conflict priced"),
    "lp": _entry("bounds.named:lp_bound", "the LP with a row for each conflict"),
    "sdp": _entry("bounds.semidefinite:sdp_bound", "Shor's bound; without rows, Lovasz's number"),
}
_LEVELLING_BOUNDS = {
    "gilmore-lawler": _entry("bounds.levelling:gilmore_lawler_bound", "elements tried one by one"),
    "assad-xu": _entry("bounds.levelling:assad_xu_bound", "that, with costs moved between them"),
}
_PRESOLVE_LEVELS = {
    "probing": _entry("presolved:by_probing", "the consequences of each single choice"),
    "full": _entry("presolved:in_full", "also of pairs, and fixing by reduced cost"),
}
_DRIVER = "qubo_mip.conflicts.driver"

MSTC = Family(
    "Spanning trees with conflicts",
    _DRIVER,
    _TREE_FORMULATIONS,
    {
        **_METHODS,
        "matroid": _entry("methods.mip:solve_with_matroid", "mip, with the matroid callback"),
    },
    {
        **_BOUNDS,
        "matroid": _entry("bounds.named:matroid_bound", "a clique partition kept, the rest priced"),
        "matroid-matching": _entry("bounds.named:matching_bound", "that, with a matching kept"),
        **_LEVELLING_BOUNDS,
    },
    _PRESOLVE_LEVELS,
)
APC = Family(
    "Assignments with conflicts",
    _DRIVER,
    _CONFLICT_HALVES,
    {
        **_METHODS,
        **heuristics(
            {
                "frequency-tabu": _entry(
                    "methods.guided:search_by_frequency",
                    "tabu, and MIPs that keep the frequent cells",
                ),
                "mutation-tabu": _entry(
                    "methods.guided:search_by_mutation", "tabu, and MIPs over the recent cells"
                ),
            }
        ),
    },
    {**_BOUNDS, **_LEVELLING_BOUNDS},
    _PRESOLVE_LEVELS,
)
KPC = Family(
    "Knapsacks and 0-1 programs with conflicts",
    _DRIVER,
    _CONFLICT_HALVES,
    _METHODS,
    _BOUNDS,
    _PRESOLVE_LEVELS,
)


def family_for(structure: Structure) -> Family:
    return {"spanning tree": MSTC, "assignment": APC}.get(structure.name, KPC)
