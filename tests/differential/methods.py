"""What a family offers, and how one of its entries is drawn."""

from qubo_mip.core.problem import data_of

from .trial import NotApplicableError

HEURISTICS = {
    "acsiom", "ageev", "approximate-mip", "approximate-qubo", "approximate-threshold",
    "clique-partition-test", "construction", "ddt", "deletion", "exchange", "expectation",
    "feasibility", "frequency-tabu", "greedy", "hierarchical", "independent-set-test",
    "lagrangian-heuristic", "local", "local-search", "local2", "matching", "mutation-tabu",
    "one-pass", "peeling", "semi-greedy", "tabu", "tabu-thresholding", "vertex-cover-test",
    "matching-test",
}  # fmt: skip
"""They owe no proof. Any other method does, also one that is added later."""


def tables(problem):
    """The methods, bounds and presolve levels, each as {name: {parameter: values to try}}."""

    def values(parameter):
        if isinstance(parameter.default, int):
            return [parameter.default, parameter.default + 1]
        return list(parameter.choices or [parameter.default])

    family = data_of(problem).family
    return [
        {name: {key: values(p) for key, p in entry.parameters.items()} for name, entry in t.items()}
        for t in (family.methods, family.bounds, family.presolve_levels)
    ]


def choose(rng, table, favourites=()):
    """(name, the name with its parameters)."""
    if not table:
        raise NotApplicableError
    favourites = [name for name in favourites if name in table]
    name = rng.choice(favourites if favourites and rng.random() < 0.4 else sorted(table))
    settings = ",".join(f"{key}={rng.choice(values)}" for key, values in table[name].items())
    return name, f"{name}:{settings}" if settings else name
