# The public names. Each is loaded at its first use.

from .adapters.dimod_sampler import DimodSampler
from .api import bound, build, export, formulations, presolve, solve, verify
from .applications.binarization import Binarization
from .applications.circuits import CellFlipping, ViaMinimization
from .applications.clique_partition.problem import EdgeCliquePartition
from .applications.clustering import Balancing, clustering
from .applications.colouring import CliqueCover, Colouring
from .applications.ising import Ising
from .applications.maxcut import MaxCut
from .applications.maxsat import MaxSat
from .applications.partition import KPartition
from .applications.stable.problems import IndependentSet, MaxClique, VertexCover
from .bottleneck.constructors import bandwidth, bottleneck_program, qbap, qbkp, qbst
from .comparison.compare import compare
from .comparison.results import Comparison
from .conflicts.constructors import apc, conflict_program, kpc, mstc
from .core.errors import InputError
from .core.presolved import Presolved
from .core.result import Bound, Progress, Result, Status, Stop
from .core.verification import Verification
from .core.version import __version__
from .formats.reading import read
from .formats.writing import write
from .generators.table import generate
from .pictures.figure import draw
from .quadratic.constructors import qap, qkp, qmst, quadratic_program
from .qubo.problem import Qubo
from .submodular.problem import Submodular

__all__ = [
    "Balancing",
    "Binarization",
    "Bound",
    "CellFlipping",
    "CliqueCover",
    "Colouring",
    "Comparison",
    "DimodSampler",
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
    "Verification",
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
    "verify",
    "write",
]
