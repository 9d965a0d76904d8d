"""Proved optima for quadratic 0-1 problems with Pyomo, HiGHS and SCIP."""

from qubo_mip.api import bound, build, export, formulations, presolve, solve
from qubo_mip.applications.binarization import Binarization
from qubo_mip.applications.circuits import CellFlipping, ViaMinimization
from qubo_mip.applications.clique_partition import EdgeCliquePartition
from qubo_mip.applications.clustering import Balancing, clustering
from qubo_mip.applications.colouring import CliqueCover, Colouring
from qubo_mip.applications.ising import Ising
from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.applications.maxsat import MaxSat
from qubo_mip.applications.partition import KPartition
from qubo_mip.applications.stable.problems import IndependentSet, MaxClique, VertexCover
from qubo_mip.bottleneck.constructors import bandwidth, bottleneck_program, qbap, qbkp, qbst
from qubo_mip.comparison.compare import compare
from qubo_mip.comparison.results import Comparison
from qubo_mip.conflicts.constructors import apc, conflict_program, kpc, mstc
from qubo_mip.core.errors import InputError
from qubo_mip.core.presolved import Presolved
from qubo_mip.core.result import Bound, Progress, Result, Status, Stop
from qubo_mip.core.version import __version__
from qubo_mip.formats.reading import read
from qubo_mip.formats.writing import write
from qubo_mip.generators.table import generate
from qubo_mip.mip import registration as _registration
from qubo_mip.pictures.figure import draw
from qubo_mip.quadratic.constructors import qap, qkp, qmst, quadratic_program
from qubo_mip.qubo.problem import Qubo
from qubo_mip.submodular.problem import Submodular

__all__ = [
    "Balancing",
    "Binarization",
    "Bound",
    "CellFlipping",
    "CliqueCover",
    "Colouring",
    "Comparison",
    "EdgeCliquePartition",
    "IndependentSet",
    "InputError",
    "Ising",
    "KPartition",
    "MaxClique",
    "MaxCut",
    "MaxSat",
    "Presolved",
    "Progress",
    "Qubo",
    "Result",
    "Status",
    "Stop",
    "Submodular",
    "VertexCover",
    "ViaMinimization",
    "__version__",
    "apc",
    "bandwidth",
    "bottleneck_program",
    "bound",
    "build",
    "clustering",
    "compare",
    "conflict_program",
    "draw",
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
    "write",
]

_registration.register_with_pyomo()
