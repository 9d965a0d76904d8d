"""The ways to have a model solved."""

from .styles import BRANCHING, LARGE, SMALL

SOLVERS = ("highs", "scip")
ENGINES = {
    "chosen": {},
    "sdp": {"method": "sdp"},
    "sdp-in-scip": {"method": "sdp", "solver": "scip"},
    "tabu": {"method": "tabu", "exact": False, "time_limit": 0.1},
    "mip": {"method": "mip"},
}
"""As arguments of `Trial.solve`."""
ENGINE_WEIGHTS = {"chosen": 5, "sdp": 4, "sdp-in-scip": 2, "tabu": 1, "mip": 1}


def scale_for(trial):
    """A solver alone is slow beyond the small size."""
    if trial.case.engine == "mip":
        return SMALL
    return trial.rng.choice([SMALL, BRANCHING, BRANCHING, BRANCHING, LARGE])
