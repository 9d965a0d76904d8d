"""The named formulations, methods, bounds and presolve levels of QUBO, Ising and max-cut."""

from qubo_mip.core.names import Parameter, entries_under, heuristics
from qubo_mip.core.problem import Family
from qubo_mip.submodular.problem import DCA_PARAMETERS

_entry = entries_under("qubo_mip.qubo")


_among = Parameter.among
_NO = _among("no", "yes")
_ROUNDS = Parameter(3, lowest=1)
_CIRCUITS = _among("cheapest", "shortest")

_FORMULATIONS = {
    "standard": _entry("formulations.products:standard", "a variable and three rows a product"),
    "reduced": _entry("formulations.products:reduced", "only the rows that each sign needs"),
    "glover": _entry("formulations.glover:glover", "one more variable and two rows a variable"),
    "roof": _entry("formulations.roof:roof", "the roof-dual posiform, with incumbent cuts"),
    "triangle": _entry("formulations.triangle:triangle_s1", "the same as triangle-s1"),
    "triangle-s0": _entry("formulations.triangle:triangle_s0", "triangles of three terms"),
    "triangle-s1": _entry("formulations.triangle:triangle_s1", "triangles with two terms"),
    "triangle-s2": _entry("formulations.triangle:triangle_s2", "triangles with one term"),
    "square": _entry("formulations.beyond_triangles:square", "triangle, and cycles of four terms"),
    "facets": _entry(
        "formulations.beyond_triangles:facets", "all pairs; Palubeckis's facets separated"
    ),
    "cut": _entry("formulations.cut:cut", "edge variables, with odd cycles separated"),
    "covering": _entry("formulations.covering:covering", "a cover of the contradictory circuits"),
    "lambda": _entry(
        "formulations.vertex_sets:vertex_sets", "one variable for all products; lazy rows"
    ),
    "quadratic": _entry("formulations.quadratic:quadratic", "the objective as it is (SCIP)"),
    "convex": _entry("formulations.convex:convex", "made convex by Shor's multipliers (SCIP)"),
}
STABLE_FORMULATIONS = {
    "edges": _entry("formulations.stable:edges", "a row for each edge"),
    "cliques": _entry("formulations.stable:cliques", "a clique cover, with odd cycles separated"),
}
EVERY_FORMULATION = _FORMULATIONS | STABLE_FORMULATIONS
_EXACT = {
    "mip": _entry("methods.mip:solve_by_mip", "a formulation on a solver"),
    "sdp": _entry("methods.tree:solve_by_sdp", "branch and bound on the semidefinite bound"),
    "iterated": _entry("methods.tree:solve_by_iterated", "the same on the iterated roof dual"),
    "roof-branch": _entry(
        "methods.roof_branch:solve_by_roof_branching",
        "the same, with persistencies at each node",
        bound=_among("iterated", "roof", "squeezed", "project-lift", "sdp"),
    ),
    "depth-first": _entry("methods.native:solve_depth_first", "first-order fixing; for penalties"),
    "dca": _entry(
        "methods.dca:solve_by_dca", "data correction; for submodular gains", **DCA_PARAMETERS
    ),
    "stable-set": _entry(
        "methods.stable_set:solve_stable_set", "graph rules and bitsets; for pure penalties"
    ),
    "struction": _entry("methods.stable_set:solve_by_struction", "the same problems by structions"),
    "gquad1": _entry(
        "baselines.gquad:solve_by_gquad1", "ever larger coverings", circuits=_CIRCUITS
    ),
    "gquad2": _entry("baselines.gquad:solve_by_gquad2", "nested coverings", circuits=_CIRCUITS),
    "enumerate": _entry(
        "methods.native:solve_by_enumeration", "every point of each small component"
    ),
}
TEXTBOOK_HEURISTICS = {
    "ddt": _entry(
        "baselines.textbook:ddt", "make the heaviest term vanish", form=_among("biform", "posiform")
    ),
    "one-pass": _entry(
        "baselines.textbook:one_pass",
        "fix the surest variable",
        rule=_among("rounding", "rounding-plus", "bla", "bhla", "uniform", "normal"),
        start=_among("i4", "i1", "i2", "i3", "i5", "i6"),
        sequential=_NO,
        descent=_NO,
    ),
    "local-search": _entry(
        "baselines.textbook:local_search",
        "descent by single coordinates",
        start=_among("i2", "i1", "i3", "i4", "i5", "i6"),
        sequential=_NO,
        pool=_among("p1", "p2"),
        pivot=_among("c1", "c2", "c3", "c4"),
    ),
    "acsiom": _entry("baselines.textbook:local_search", "local-search with its defaults"),
    "greedy": _entry("baselines.textbook:greedy", "add the best variable or pair"),
    "local": _entry("baselines.textbook:local", "the first flip that helps"),
    "local2": _entry("baselines.textbook:local2", "that, and flips of two"),
    "expectation": _entry(
        "baselines.textbook:expectation", "beat the mean of the best cardinality"
    ),
    "ageev": _entry("baselines.textbook:ageev", "round the covering LP; for submodular gains"),
}
_BOUNDS = {
    "roof": _entry("bounds.named:roof_bound", "the roof dual, by maximum flow"),
    "probing": _entry("bounds.named:probing_bound", "that, under both values of the best variable"),
    "iterated": _entry("bounds.named:iterated_bound", "a flow at each variable in turn"),
    "squeezed": _entry(
        "bounds.named:squeezed_bound", "that, reusing earlier flows", rounds=_ROUNDS
    ),
    "project-lift": _entry(
        "bounds.named:project_lift_bound", "that, with two flows each", rounds=_ROUNDS
    ),
    "triangle-s0": _entry("bounds.named:triangle_s0_bound", "the LP of that formulation"),
    "triangle-s1": _entry("bounds.named:triangle_s1_bound", "likewise"),
    "triangle-s2": _entry("bounds.named:triangle_s2_bound", "likewise"),
    "cubic": _entry("bounds.named:cubic_bound", "the LP with all triangles"),
    "quartic": _entry("bounds.named:quartic_bound", "the LP with all squares too"),
    "sdp": _entry(
        "bounds.named:sdp_bound",
        "Shor's semidefinite bound",
        cuts=_among("none", "triangle", "hypermetric"),
    ),
    "sdp-triangle": _entry("bounds.named:sdp_triangle_bound", "the same as sdp:cuts=triangle"),
}

FAMILY = Family(
    name="QUBO, Ising and max-cut",
    driver="qubo_mip.recognition.penalties.driver",
    formulations=_FORMULATIONS,
    methods={
        **_EXACT,
        **heuristics(
            {
                "tabu": _entry(
                    "methods.native:solve_by_tabu", "tabu search and annealing; no proof"
                ),
                **TEXTBOOK_HEURISTICS,
            }
        ),
    },
    bounds=_BOUNDS,
    presolve_levels={
        "roof": _entry("presolve.presolved:presolve_by_roof", "persistencies and components"),
        "full": _entry(
            "presolve.presolved:presolve_in_full",
            "also elimination, derivatives and probing",
            locotope=_NO,
        ),
    },
)
