"""The formats that we know but do not read, and what to do instead."""

import re
from typing import NamedTuple

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix
from qubo_mip.formats.archive import archive_members
from qubo_mip.formats.request import Request


class Unread(NamedTuple):
    name: str
    instead: str
    suffixes: str = ""
    """Only those that mean nothing else."""
    signature: bytes | None = None
    """A regular expression that only its files match near their start."""


_AS_LP = "write the model as .lp or .mps"
_AS_CSV = "save the table as .csv"
_IN_PYTHON = "load it in Python, and give the result to qubo_mip there"
_UNPACK = "unpack it, and name one of its files"
_AS_TEXT = "copy its numbers into a text file"


def _by_networkx(reader: str) -> str:
    return f"load it with networkx.{reader}, and save it with networkx.write_graphml"


_UNREAD = (
    Unread("an AMPL .nl model", _AS_LP, ".nl", rb"\A[gb]\d+( \d+)+\s+# problem"),
    Unread("an AMPL or GMPL model", _AS_LP, ".mod .ampl"),
    Unread("a GAMS model", f"{_AS_LP}, with its solver CONVERT", ".gms"),
    Unread("a GAMS data file", _AS_CSV, ".gdx"),
    Unread("an SPSS table", _AS_CSV, signature=rb"\A\$FL[23]@"),
    Unread("a CPLEX .sav model", _AS_LP, ".sav"),
    Unread("an OSiL model", _AS_LP, ".osil", rb"<osil\b"),
    Unread("a SCIP .cip model", _AS_LP, ".cip"),
    Unread("a ZIMPL model", _AS_LP, ".zpl"),
    Unread("a MiniZinc or FlatZinc model", _AS_LP, ".mzn .fzn"),
    Unread("a dimod constrained model", "write it with dimod.lp.dump", ".cqm", rb"\ADIMODCQM"),
    Unread("a dimod discrete model", _IN_PYTHON, ".dqm", rb"\ADIMODDQM"),
    Unread("a dimod quadratic model", _IN_PYTHON, ".qm", rb"\ADIMODQM"),
    Unread(
        "a set of dimod's samples",
        "save the model instead",
        signature=rb'\A\s*\{\s*"type":\s*"SampleSet"',
    ),
    Unread(
        "a Python pickle",
        f"if you trust it, {_IN_PYTHON}",
        ".pkl .pickle .gpickle",
        rb"\A\x80[\x02-\x05]",
    ),
    Unread("a MAT-file of version 7.3", "save it with the option -v7", "", rb"\AMATLAB 7\.3"),
    Unread("an HDF5 file", "save the matrix as .npy or .mat", ".h5 .hdf5", rb"\A\x89HDF\r\n"),
    Unread("R data", _AS_CSV, ".rds .rda .rdata", rb"\ARD[AX][23]\n"),
    Unread("a Parquet table", _AS_CSV, ".parquet", rb"\APAR1[\x00-\x1f]"),
    Unread("an Arrow or Feather table", _AS_CSV, ".feather .arrow", rb"\AARROW1\x00"),
    Unread("an SQLite database", _AS_CSV, ".sqlite", rb"\ASQLite format 3\x00"),
    Unread(
        "an old or encrypted Office file, such as .xls",
        "save it as plain .xlsx or .csv",
        "",
        rb"\A\xd0\xcf\x11\xe0",
    ),
    Unread("a binary workbook", "save it as .xlsx or .csv", ".xlsb"),
    Unread(
        "an OpenDocument file",
        "save it as .xlsx or .csv",
        ".ods",
        rb"(?s)\APK.{28}mimetypeapplication/vnd\.oasis",
    ),
    Unread("a Word document", _AS_TEXT, ".docx"),
    Unread("a PDF document", _AS_TEXT, ".pdf", rb"\A%PDF-\d"),
    Unread("a web page", "download the file itself", "", rb"(?i)\A\s*<(!doctype html|html)\b"),
    Unread("a GEXF graph", _by_networkx("read_gexf"), ".gexf", rb"<gexf\b"),
    Unread("a Pajek graph", _by_networkx("read_pajek"), ".paj .pajek", rb"(?im)^\*vertices +\d"),
    Unread("a graph6 graph", _by_networkx("read_graph6"), ".g6 .graph6", rb"\A>>graph6<<"),
    Unread("a sparse6 graph", _by_networkx("read_sparse6"), ".s6 .sparse6", rb"\A>>sparse6<<"),
    Unread("a LEDA graph", _by_networkx("read_leda"), ".leda", rb"(?m)^LEDA\.GRAPH"),
    Unread("an adjacency list", _by_networkx("read_adjlist"), ".adjlist"),
    Unread(
        "a Graphviz graph",
        _by_networkx("nx_pydot.read_dot"),
        ".dot .gv",
        rb'\A\s*(strict +)?(di)?graph +([\w"]+ +)?\{\s',
    ),
    Unread(
        "a node-link graph",
        _by_networkx("node_link_graph"),
        "",
        rb'\A\s*\{\s*"directed":\s*\w+,\s*"multigraph"',
    ),
    Unread(
        "a TSPLIB instance",
        "build a model of it in Python",
        ".tsp .atsp .vrp",
        rb"(?m)^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\s*$",
    ),
    Unread("a tar archive", _UNPACK, ".tar .tgz", rb"(?s)\A.{257}ustar(\x0000|  \x00)"),
    Unread("a 7z archive", _UNPACK, ".7z", rb"\A7z\xbc\xaf"),
    Unread("a RAR archive", _UNPACK, ".rar", rb"\ARar!\x1a"),
    Unread(
        "compressed with Zstandard",
        "unpack it, or use gzip, xz or bzip2",
        ".zst",
        rb"\A\x28\xb5\x2f\xfd",
    ),
)
_ZIP = Unread("a zip archive", _UNPACK)


def refuse_by_content(request: Request) -> None:
    for entry in _UNREAD:
        if entry.signature and re.search(entry.signature, request.source.start):
            raise _refusal(entry, request)
    if request.source.start.startswith(b"PK\x03\x04"):
        members = archive_members(request)
        if not any(name.startswith("xl/") or name.endswith(".npy") for name in members):
            refuse_by_name(request)
            raise _refusal(_ZIP, request)


def refuse_by_name(request: Request) -> None:
    for entry in _UNREAD:
        if plain_suffix(request.path) in entry.suffixes.split():
            raise _refusal(entry, request)


def _refusal(entry: Unread, request: Request) -> InputError:
    return InputError(f"{request.path} is {entry.name}, which is not read; {entry.instead}")
