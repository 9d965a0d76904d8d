"""The named formulations, methods, bounds and presolve levels of QUBO, Ising and max-cut."""

from qubo_mip.core.names import Entry
from qubo_mip.core.problem import Family


def _entry(target: str, summary: str) -> Entry:
    return Entry(f"qubo_mip.qubo.{target}", summary)


FAMILY = Family(
    name="QUBO, Ising and max-cut",
    driver="qubo_mip.qubo.driver",
    formulations={
        "standard": _entry("formulations.products:standard", "a variable and three rows a product"),
        "reduced": _entry("formulations.products:reduced", "only the rows that each sign needs"),
        "glover": _entry("formulations.glover:glover", "one more variable and two rows a variable"),
        "roof": _entry("formulations.roof:roof", "the roof-dual posiform, with incumbent cuts"),
        "triangle": _entry("formulations.triangle:triangle_s1", "the same as triangle-s1"),
        "triangle-s0": _entry(
            "formulations.triangle:triangle_s0", "triangle rows where all three pairs are terms"
        ),
        "triangle-s1": _entry(
            "formulations.triangle:triangle_s1", "triangle rows where two pairs are terms"
        ),
        "triangle-s2": _entry(
            "formulations.triangle:triangle_s2", "triangle rows where one pair is a term"
        ),
        "cut": _entry("formulations.cut:cut", "edge variables, with odd cycles separated"),
        "quadratic": _entry("formulations.quadratic:quadratic", "the objective as it is (SCIP)"),
    },
    methods={
        "mip": _entry("methods.mip:solve_by_mip", "a formulation on a solver"),
        "sdp": _entry("methods.mip:solve_by_sdp", "the semidefinite bound in SCIP's tree"),
        "depth-first": _entry(
            "methods.native:solve_depth_first", "branching with first-order fixing; for penalties"
        ),
        "enumerate": _entry(
            "methods.native:solve_by_enumeration", "every point of each small component"
        ),
        "tabu": _entry("methods.native:solve_by_tabu", "tabu search; a solution without a proof"),
    },
    bounds={
        "roof": _entry("bounds.named:roof_bound", "the roof dual, by maximum flow"),
        "sdp": _entry("bounds.named:sdp_bound", "Shor's bound with triangle and larger cuts"),
    },
    presolve_levels={
        "roof": _entry("presolve.presolved:presolve_by_roof", "persistencies and components"),
    },
)
