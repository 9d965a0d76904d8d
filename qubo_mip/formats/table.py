"""The table of formats."""

from dataclasses import dataclass

from qubo_mip.core.names import Entry


@dataclass(frozen=True)
class Format(Entry):
    problem: str
    """What its files ask, as `--problem` names it."""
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
        problem="qubo",
        suffixes=(".sparse",),
    ),
    "orlib": Format(
        _reader("orlib"),
        "maximise x'Qx; an entry off the diagonal counts twice",
        problem="qubo",
        signature=r"\A\s*\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\S+",
        many_instances=True,
    ),
    "rudy": Format(
        _reader("rudy"),
        "maximise the weight of a cut",
        problem="maxcut",
        suffixes=(".mc", ".rud", ".rudy"),
    ),
    "qbsolv": Format(
        _reader("qbsolv"),
        "minimise x'Qx; each entry counts once, numbered from 0",
        problem="qubo",
        suffixes=(".qubo",),
        signature=r"(?im)^[ \t]*p[ \t]+qubo\b",
    ),
    "mstc": Format(
        _reader("mstc"),
        "a minimum spanning tree with conflicts",
        problem="mstc",
        suffixes=(".gcc", ".cms"),
    ),
    "kpc": Format(
        _reader("kpc"),
        "a knapsack with conflicts",
        problem="kpc",
        suffixes=(".kpc",),
        signature=r"(?im)^[ \t]*param\s*:\s*V\s*:\s*p\s+w\b",
    ),
}
