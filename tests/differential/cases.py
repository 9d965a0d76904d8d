"""One integer decides a whole case."""

import itertools
import time
import traceback
from contextlib import nullcontext
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random

from .engines import ENGINE_WEIGHTS
from .families import FAMILIES
from .oracle import UndecidedError
from .routes import ROUTES
from .styles import MILD_ROWS, MILD_STYLES, ROW_STYLES, STYLES
from .trial import NotApplicableError, Outcome, RefusedError, Trial
from .weakening import weakened

_ROUTE_WEIGHTS = {
    "default": 4,
    "method": 4,
    "formulation": 2,
    "model": 2,
    "side-rows-default": 4,
    "side-rows-method": 3,
    "side-rows-callbacks": 4,
    "written": 6,
    "built": 2,
    "changed": 2,
    "tampered": 2,
    "matrices": 2,
    "pool": 4,
}


@dataclass(frozen=True)
class Case:
    seed: int
    family: str
    style: str
    row_style: str
    route: str
    sense: str
    heuristics: bool
    presolve: bool
    threads: int
    engine: str
    """For the routes that solve a model."""
    is_weakened: bool
    is_sliced: bool
    is_remote: bool
    is_certified: bool
    """Whether it is also solved with a certificate, if one covers it."""

    @classmethod
    def of(cls, seed):
        rng = Random(seed)
        style = rng.choice([*STYLES, "small"])  # with small whole costs, a cutoff off by one shows
        mostly_mild = MILD_ROWS * 4 if style in MILD_STYLES else ()
        return cls(
            seed=seed,
            family=rng.choice(list(FAMILIES)),
            style=style,
            row_style=rng.choice(ROW_STYLES + mostly_mild),
            route=rng.choices(list(ROUTES), [_ROUTE_WEIGHTS.get(name, 1) for name in ROUTES])[0],
            sense=rng.choice(["min", "max"]),
            heuristics=rng.random() < 0.4,
            presolve=rng.random() < 0.5,
            threads=rng.choice([1, 1, 2]),
            engine=rng.choices(list(ENGINE_WEIGHTS), ENGINE_WEIGHTS.values())[0],
            is_weakened=rng.random() < 0.6,
            is_sliced=rng.random() < 0.25,
            is_remote=rng.random() < 0.25,
            is_certified=rng.random() < 0.3,
        )

    @property
    def replay(self):
        return f"python -m tests.differential --case {self.seed}"

    def __str__(self):
        data = f"{self.family}, {self.style} costs, {self.row_style} rows"
        manner = {"weakened": self.is_weakened, "sliced": self.is_sliced, "remote": self.is_remote}
        return ", ".join([data, f"route {self.route}", *(key for key in manner if manner[key])])


def cases(first_seed, **wanted):
    """From this seed on, the cases whose fields match these patterns."""
    for case in map(Case.of, itertools.count(first_seed)):
        if all(
            fnmatchcase(str(getattr(case, key)), pattern or "*") for key, pattern in wanted.items()
        ):
            yield case


def run_case(case):
    """The outcome, or None if the family has no such route."""
    began, outcome = time.perf_counter(), Outcome()
    try:
        with weakened(case.seed) if case.is_weakened else nullcontext():
            ROUTES[case.route](Trial(case, outcome))
    except (NotApplicableError, UndecidedError):
        return None
    except RefusedError as refusal:
        outcome.refusal = str(refusal)
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}:{frame.lineno}"
        outcome.faults.append(f"exception: {type(error).__name__} at {place}: {error}")
        outcome.traceback = traceback.format_exc()
    outcome.seconds = time.perf_counter() - began
    return outcome
