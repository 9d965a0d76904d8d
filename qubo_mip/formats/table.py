"""The table of formats."""

from dataclasses import dataclass

from qubo_mip.core.names import Entry


@dataclass(frozen=True)
class Format(Entry):
    problems: tuple[str, ...]
    """What can be asked of its files, as `--problem` names it; the first is the default."""
    suffixes: tuple[str, ...] = ()
    signature: str | None = None
    """A regular expression that only this format's files match near their start."""
    many_instances: bool = False


def _reader(name: str) -> str:
    return f"qubo_mip.formats.{name}:read"


FORMATS = {
    "biqmac": Format(
        _reader("biqmac"),
        "minimise x'Qx; an entry off the diagonal counts twice",
        problems=("qubo",),
        suffixes=(".sparse",),
    ),
    "orlib": Format(
        _reader("orlib"),
        "maximise x'Qx; an entry off the diagonal counts twice",
        problems=("qubo",),
        signature=r"\A\s*\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\S+",
        many_instances=True,
    ),
    "rudy": Format(
        _reader("rudy"),
        "maximise the weight of a cut",
        problems=("maxcut",),
        suffixes=(".mc", ".rud", ".rudy"),
    ),
    "qbsolv": Format(
        _reader("qbsolv"),
        "minimise x'Qx; each entry counts once, numbered from 0",
        problems=("qubo",),
        suffixes=(".qubo",),
        signature=r"(?im)^[ \t]*p[ \t]+qubo\b",
    ),
    "mstc": Format(
        _reader("mstc"),
        "a minimum spanning tree with conflicts",
        problems=("mstc",),
        suffixes=(".gcc", ".cms"),
    ),
    "kpc": Format(
        _reader("kpc"),
        "a knapsack with conflicts",
        problems=("kpc",),
        suffixes=(".kpc",),
        signature=r"(?im)^[ \t]*param\s*:\s*V\s*:\s*p\s+w\b",
    ),
    "qaplib": Format(
        _reader("qaplib"),
        "the flows and distances of a quadratic assignment",
        problems=("qap", "qbap"),
        signature=r"\A\s*\d+([ \t]+\d+)?[ \t]*\n\s*(-?\d+[ \t]+){3,}-?\d+",
    ),
    "qkp": Format(
        _reader("qkp"),
        "a quadratic knapsack of Billionnet and Soutif",
        problems=("qkp",),
        suffixes=(".qkp",),
        signature=r"\A\s*r_\d+_\d+_\d+\s",
    ),
    "qmstp": Format(
        _reader("qmstp"),
        "a graph with costs on pairs of edges",
        problems=("qmst", "qbst"),
        signature=r"(?im)^[ \t]*set\s+Edges\s*:=",
    ),
    "matrix": Format(
        _reader("matrix"),
        "a Matrix Market file, or the .mtx.rnd graph of one",
        problems=("bandwidth", "qubo"),
        suffixes=(".mtx", ".rnd"),
        signature=r"(?i)\A\s*%%MatrixMarket",
    ),
    "lp": Format(
        "qubo_mip.formats.solver_files:read_lp",
        "a 0-1 model with a quadratic objective, in CPLEX LP form",
        problems=("model",),
        suffixes=(".lp",),
    ),
    "mps": Format(
        "qubo_mip.formats.solver_files:read_mps",
        "the same in MPS form",
        problems=("model",),
        suffixes=(".mps",),
    ),
}
