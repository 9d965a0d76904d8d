"""Proved optima for quadratic 0-1 problems with Pyomo, HiGHS and SCIP."""

from qubo_mip.api import bound, build, export, formulations, presolve, solve
from qubo_mip.applications.clique_partition import EdgeCliquePartition
from qubo_mip.applications.ising import Ising
from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.maxsat import MaxSat
from qubo_mip.bottleneck.constructors import bandwidth, bottleneck_program, qbap, qbkp, qbst
from qubo_mip.conflicts.constructors import apc, conflict_program, kpc, mstc
from qubo_mip.core.errors import InputError
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.result import Bound, Progress, Result, Status, Stop
from qubo_mip.core.version import __version__
from qubo_mip.formats.reading import read
from qubo_mip.generators.table import generate
from qubo_mip.mip import registration as _registration
from qubo_mip.quadratic.constructors import qap, qkp, qmst, quadratic_program
from qubo_mip.qubo.problem import Qubo
from qubo_mip.submodular.problem import Submodular

__all__ = [
    "Bound",
    "EdgeCliquePartition",
    "InputError",
    "Ising",
    "MaxCut",
    "MaxSat",
    "Presolved",
    "Progress",
    "Qubo",
    "Result",
    "Status",
    "Stop",
    "Submodular",
    "__version__",
    "apc",
    "bandwidth",
    "bottleneck_program",
    "bound",
    "build",
    "conflict_program",
    "export",
    "formulations",
    "generate",
    "kpc",
    "mstc",
    "presolve",
    "qap",
    "qbap",
    "qbkp",
    "qbst",
    "qkp",
    "qmst",
    "quadratic_program",
    "read",
    "solve",
]

_registration.register_with_pyomo()
