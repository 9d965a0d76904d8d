"""One run of a comparison, and the record that it leaves."""

import hashlib
import json
import os
import platform
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

from qubo_mip.core.version import __version__

RunFields = dict[str, Any]
"""What is known of one run. Complete, it is an entry of `Comparison.runs` and of the run file."""

DEFAULT_METHOD = "default"
"""Stands for `solve` with every choice left to it."""

_MEASURED = (
    *("objective", "bound", "gap", "solution", "seconds", "nodes", "proof", "violations"),
    *("columns", "rows", "nonzeros", "lp_bound", "root_bound"),
    *("build_seconds", "solve_seconds", "peak_memory_mb", "reason"),
)


@dataclass(frozen=True)
class Conditions:
    """The same for all runs."""

    time_limit: float
    memory_limit_mb: float | None
    threads: int
    presolve: bool
    relaxation_only: bool


@dataclass(frozen=True)
class Instance:
    name: str
    hash: str
    sense: str
    pickled: bytes


@dataclass(frozen=True)
class Task:
    instance: Instance
    formulation: str | None
    method: str | None
    solver: str | None
    seed: int
    conditions: Conditions
    own_code: bytes | None = None
    """The user's formulation, pickled."""
    own_hash: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        """As they were asked for. The fields of the same names tell what was used."""
        choices = {"formulation": self.formulation, "method": self.method, "solver": self.solver}
        return choices | {"seed": self.seed, **asdict(self.conditions)}

    @property
    def key(self) -> str:
        """It changes with anything that should have the run repeated."""
        parts = [self.instance.name, self.instance.hash, self.options, self.own_hash, versions()]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]

    def record(self, **fields: Any) -> RunFields:
        return {
            "key": self.key,
            "instance": self.instance.name,
            "hash": self.instance.hash,
            "sense": self.instance.sense,
            "formulation": self.formulation,
            "method": self.method,
            "solver": self.solver,
            "seed": self.seed,
            "status": "unknown",
            "stop": "completed",
            **dict.fromkeys(_MEASURED),
            "phases": {},
            "notes": [],
            "history": [],
            "options": self.options,
            "machine": machine(),
            **fields,
            "versions": versions() | fields.get("versions", {}),
        }


@cache
def versions() -> dict[str, str]:
    return {"qubo_mip": __version__} | {
        name: version(name) for name in ("highspy", "pyscipopt", "pyomo")
    }


@cache
def machine() -> dict[str, Any]:
    """Not its name, since these files get published."""
    processor = platform.processor()
    try:
        with open("/proc/cpuinfo") as stream:  # noqa: PTH123
            names = (
                line.partition(":")[2].strip() for line in stream if line.startswith("model name")
            )
            processor = next(names, processor)
    except OSError:
        pass
    system = f"{platform.system()} {platform.machine()}"
    return {
        "system": system,
        "processor": processor,
        "cores": os.cpu_count(),
        "python": platform.python_version(),
    }
