"""The options of a call, checked once."""

import math
import numbers
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import PathLike, as_path, check_writable
from qubo_mip.core.result import Progress

_LARGEST_SEED = 2**31 - 1
_MOST_THREADS = 1024
EVERY_OPTIMUM = "optimal"


@dataclass(frozen=True)
class Options:
    formulation: str | None = None
    method: str | None = None
    solver: str | None = None
    presolve: bool = True
    time_limit: float | None = None
    gap: float = 0
    threads: int | None = None
    seed: int = 0
    log: bool = False
    solver_options: Mapping[str, object] = field(default_factory=dict)
    progress: Callable[[Progress], None] | None = None
    solutions: int | str | None = None
    checkpoint: PathLike | None = None
    scheduler: object = None
    certificate: PathLike | None = None
    settings: Mapping[str, object] = field(default_factory=dict)
    """The parameters of the named method."""
    heuristics: bool = True
    """Tests turn them off, since a good incumbent hides a search that prunes too much."""

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            _check_not_negative("the time limit", self.time_limit)
        _check_not_negative("the gap", self.gap)
        if self.threads is not None:
            check_whole("the number of threads", self.threads, 1, _MOST_THREADS)
        check_whole("the seed", self.seed, 0, _LARGEST_SEED)
        if self.presolve not in (True, False):
            raise InputError(f"presolve must be True or False, not {self.presolve!r}")
        if not isinstance(self.solver_options, Mapping):
            raise InputError("solver options must be a dict from names to values")
        if self.solver_options and self.solver is None:
            raise InputError("solver options belong to one solver: name it, highs or scip")
        if self.progress is not None and not callable(self.progress):
            raise InputError(f"progress must be a function, not {self.progress!r}")
        if self.solutions is not None:
            _check_solutions(self.solutions)
        if self.certificate is not None:
            _check_certificate(self)

    @property
    def is_left_open(self) -> bool:
        """Whether the choice is all ours: no method, formulation or solver is named."""
        return not (self.method or self.formulation or self.solver)


def check_use(
    options: Options, with_formulation: Collection[str], with_solver: Collection[str]
) -> None:
    """Refuse a formulation or a solver that the named method would ignore."""
    if (
        options.method is not None
        and options.formulation
        and options.method not in with_formulation
    ):
        raise InputError(f"the method {options.method} uses no formulation")
    if options.method is not None and options.solver and options.method not in with_solver:
        raise InputError(f"the method {options.method} uses no solver")


def _check_certificate(options: Options) -> None:
    for name in ("formulation", "solver", "solutions", "checkpoint", "scheduler"):
        if getattr(options, name) is not None:
            raise InputError(f"a certificate has a search of its own, which takes no {name}")
    if options.method not in (None, "sdp"):
        raise InputError(
            f"the method {options.method} writes no certificate; use sdp, or leave it to be chosen"
        )
    check_writable(as_path(options.certificate))


def _check_solutions(wanted: object) -> None:
    if isinstance(wanted, numbers.Integral) and not isinstance(wanted, bool):
        is_valid = int(wanted) >= 1
    else:
        is_valid = isinstance(wanted, str) and wanted == EVERY_OPTIMUM
    if not is_valid:
        raise InputError(
            f"solutions must be a whole number of at least 1, or {EVERY_OPTIMUM!r}, not {wanted!r}"
        )


def _check_not_negative(name: str, value: object) -> None:
    if not isinstance(value, numbers.Real) or math.isnan(value) or value < 0:
        raise InputError(f"{name} must be a number of at least 0, not {value!r}")


def check_whole(name: str, value: object, lowest: int, highest: int) -> None:
    if not isinstance(value, numbers.Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest}, not {value!r}")
