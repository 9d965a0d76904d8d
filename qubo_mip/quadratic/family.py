"""The named formulations, methods and bounds of the quadratic sum problems."""

from dataclasses import replace

from qubo_mip.core.names import Entry, entries_under, heuristics
from qubo_mip.core.problem import Family
from qubo_mip.structures.base import Structure
from qubo_mip.structures.guide import ON_ITS_MODEL

_entry = entries_under("qubo_mip.quadratic")


_ANY = Family(
    "Quadratic sum problems",
    "qubo_mip.quadratic.driver",
    {
        "standard": _entry("formulations:standard", "a variable and three rows a product"),
        "glover": _entry("formulations:glover", "one more variable an element (Kaufman-Broeckx)"),
        "rlt": _entry("formulations:rlt", "each row times each variable"),
    },
    {
        "branch": _entry("branching:by_lagrangian", "our own search on the Lagrangian bound"),
        "gilmore-lawler": _entry("branching:by_gilmore_lawler", "the same on that bound"),
        "mip": _entry("mip:solve_by_mip", "a formulation on a solver"),
        "lagrangian": Entry(ON_ITS_MODEL, "that, with the Lagrangian bound as a callback"),
        **heuristics(
            {
                "exchange": _entry("heuristics:descend", "exchanges, to a local optimum"),
                "tabu": _entry("heuristics:search_by_tabu", "tabu search"),
            }
        ),
    },
    {
        "gilmore-lawler": _entry("bounds:gilmore_lawler_bound", "each element completed alone"),
        "lagrangian": _entry("bounds:lagrangian_bound", "that, with each pair's cost split best"),
        "sdp": _entry("semidefinite:sdp_bound", "Shor's bound under the linear rows"),
    },
    {},
)
_PROGRAMS = "qubo_mip.recognition.programs"
QKP = replace(
    _ANY,
    name="Quadratic knapsacks and 0-1 programs",
    driver=_PROGRAMS,
    methods={
        **_ANY.methods,
        "sdp": Entry(f"{_PROGRAMS}:solve", "branch and bound on the semidefinite bound"),
    },
)
QAP = replace(
    _ANY,
    name="Quadratic assignments and spanning trees",
    methods={
        **_ANY.methods,
        "assad-xu": _entry("branching:by_assad_xu", "our search on that bound"),
    },
    bounds={
        **_ANY.bounds,
        "assad-xu": _entry(
            "bounds:assad_xu_bound", "Gilmore-Lawler, with costs moved between elements"
        ),
    },
)


def family_for(structure: Structure) -> Family:
    return QKP if structure.cardinality is None else QAP
