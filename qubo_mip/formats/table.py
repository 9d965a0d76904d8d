"""The tables of formats, and of the problems that can be asked of a file."""

from dataclasses import dataclass

from qubo_mip.core.names import Entry, Parameter


@dataclass(frozen=True)
class Format(Entry):
    problems: tuple[str, ...]
    """What can be asked of its files, as `--problem` names it."""
    suffixes: tuple[str, ...] = ()
    signature: str | None = None
    """A regular expression that only this format's files match near their start."""
    writer: Entry | None = None
    many_instances: bool = False
    comments: tuple[str, ...] = ()
    """How its comment lines begin, besides with # or %."""


EDGE_WITH_DICT = r"""(?m)^[^#%{\n]*[^#%{:=\s][ \t,;]"?\{(\}|['"].*\})["\t ,;]*$"""
"""A line of networkx's default edge list."""


def _problem(summary: str, **parameters: Parameter) -> Entry:
    return Entry("", summary, parameters=parameters)


GRAPH_PROBLEMS = {
    "maxcut": _problem("the heaviest cut"),
    "vertex-cover": _problem("the lightest set of vertices that touches every edge"),
    "independent-set": _problem("the heaviest set with no edge inside"),
    "clique": _problem(
        "the heaviest set whose vertices are all near", distance=Parameter(1, lowest=1)
    ),
    "colouring": _problem("the fewest colours"),
    "clique-cover": _problem("the fewest cliques that hold all vertices"),
    "k-partition": _problem("k parts with the least weight inside", k=Parameter(3, lowest=1)),
    "balancing": _problem("two camps of a signed graph"),
    "bandwidth": _problem("a line-up with the shortest longest edge"),
    "edge-clique-partition": _problem("disjoint cliques with the most edges"),
}
PROBLEMS = {
    "qubo": _problem("a quadratic function of bits"),
    "ising": _problem("a quadratic function of spins"),
    **GRAPH_PROBLEMS,
    "clustering": _problem(
        "groups of points; clusters=0 allows any number, and near and far are by default the mean",
        clusters=Parameter(2),
        near=Parameter(0.0),
        far=Parameter(0.0),
    ),
    "maxsat": _problem("the least unsatisfied weight"),
    "binarization": _problem(
        "a black-and-white image",
        centre=Parameter(12, lowest=1),
        side=Parameter(2),
        corner=Parameter(1),
    ),
    "mstc": _problem("a spanning tree with conflicts"),
    "kpc": _problem("a knapsack with conflicts"),
    "qap": _problem("a quadratic assignment"),
    "qbap": _problem("its bottleneck version"),
    "qkp": _problem("a quadratic knapsack"),
    "qmst": _problem("a quadratic spanning tree"),
    "qbst": _problem("its bottleneck version"),
    "model": _problem("a model as it stands"),
}


def _format(
    module: str,
    summary: str,
    problems: str,
    suffixes: str = "",
    signature: str | None = None,
    dialect: str = "",
    written_by: str | None = "",
    comments: str = "",
    many_instances: bool = False,
) -> Format:
    """The module has the functions read and write, with the dialect's name behind if any.

    `written_by` names another module for write, or is None if there is no writer.
    """
    code, ending = f"qubo_mip.formats.{module}", f"_{dialect}" if dialect else ""
    target = f"qubo_mip.formats.{written_by or module}:write{ending}"
    writer = None if written_by is None else Entry(target, summary)
    asked = problems.replace("graph", " ".join(GRAPH_PROBLEMS)).split()
    return Format(
        f"{code}:read{ending}",
        summary,
        tuple(asked),
        tuple(suffixes.split()),
        signature,
        writer,
        many_instances,
        tuple(comments.split()),
    )


def _line(pattern: str) -> str:
    return r'(?im)^[ \t"]*' + pattern.replace(" ", r'[ \t,;"]+')


FORMATS = {
    "biqmac": _format(
        "qubo.biqmac", "minimise x'Qx; an entry off the diagonal counts twice", "qubo", ".sparse"
    ),
    "orlib": _format(
        "qubo.orlib",
        "maximise x'Qx; an entry off the diagonal counts twice",
        "qubo",
        ".orlib",
        r"\A\s*\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\S+[ \t]*(\n|\Z)",
        many_instances=True,
    ),
    "rudy": _format("graphs.rudy", "maximise the weight of a cut", "graph", ".mc .rud .rudy"),
    "qbsolv": _format(
        "qubo.qbsolv",
        "minimise x'Qx; each entry counts once, numbered from 0",
        "qubo",
        ".qubo",
        _line(r"p qubo\b"),
        comments="c C",
    ),
    "qs": _format(
        "qubo.biqmac",
        "QOBLIB: like biqmac, with an offset",
        "qubo",
        ".qs",
        _line(r"#\s*ObjectiveOffset"),
        "qs",
    ),
    "qpbo": _format(
        "qubo.biqmac",
        "toulbar2: like biqmac, also with spins",
        "qubo ising",
        ".qpbo",
        dialect="qpbo",
        written_by=None,
    ),
    "coo": _format(
        "qubo.coo",
        "dimod: lines i j q, with no header",
        "qubo ising",
        ".coo",
        _line(r"#\s*vartype\s*[:=]"),
    ),
    "bqpjson": _format("qubo.bqpjson", "a JSON model of bits or spins", "qubo ising", ".bqpjson"),
    "bqm": _format(
        "qubo.bqm",
        "dimod: a binary quadratic model, in JSON or binary",
        "qubo ising",
        ".bqm",
        r"\ADIMODBQM",
        written_by=None,
    ),
    "json": _format(
        "own.document",
        "our own; it holds every problem exactly",
        " ".join(PROBLEMS),
        ".json",
        r"\A\s*\{",
    ),
    "wcnf": _format(
        "applications.wcnf",
        "weighted clauses: cnf, and wcnf old and new",
        "maxsat",
        ".wcnf .cnf",
        _line(r"(p w?cnf\b|h -?\d)"),
        comments="c C",
    ),
    "pace": _format(
        "graphs.dimacs",
        "a graph of the PACE challenge",
        "graph",
        ".gr",
        _line(r"p (td|tw|vc) \d"),
        "pace",
        comments="c C",
    ),
    "dimacs": _format(
        "graphs.dimacs",
        "a DIMACS graph, in text or binary",
        "graph",
        ".clq .b .col .gph .mis .dimacs",
        _line(r"p (edges?|col|clq) \d"),
        comments="c C",
    ),
    "metis": _format(
        "graphs.metis", "a graph with a line for each vertex", "graph", ".graph .mgraph .metis"
    ),
    "edgelist": _format(
        "graphs.edgelist",
        "lines u v or u v weight: SNAP, CSV, networkx",
        "graph qubo",
        ".edges .edgelist .el",
        EDGE_WITH_DICT,
    ),
    "graphml": _format(
        "graphs.graphml",
        "a graph in XML, with attributes",
        "graph",
        ".graphml",
        r"<graphml\b",
        written_by=None,
        comments="<!",
    ),
    "gml": _format(
        "graphs.gml",
        "a graph in nested lists, with attributes",
        "graph",
        ".gml",
        r"(?m)^[ \t]*graph\s*\[",
        written_by=None,
    ),
    "matrix": _format(
        "matrices.matrix",
        "a table in CSV, TSV, xlsx, npy, npz, mat or Matrix Market",
        "qubo graph clustering",
        ".csv .tsv .xlsx .npy .npz .mtx .rnd",
        r"(?i)\A(\s*%%MatrixMarket|.NUMPY|PK\x03\x04)",
    ),
    "mstc": _format(
        "structures.mstc", "a minimum spanning tree with conflicts", "mstc", ".gcc .cms"
    ),
    "kpc": _format(
        "structures.kpc",
        "a knapsack with conflicts",
        "kpc",
        ".kpc",
        _line(r"param\s*:\s*V\s*:\s*p\s+w\b"),
    ),
    "qaplib": _format(
        "structures.qaplib",
        "the flows and distances of a quadratic assignment",
        "qap qbap",
        ".qap",
        r"\A\s*\d+([ \t]+\d+)?[ \t]*\n\s*(-?\d+[ \t]+){3,}-?\d+",
    ),
    "qkp": _format(
        "structures.qkp",
        "a quadratic knapsack of Billionnet and Soutif",
        "qkp",
        ".qkp",
        r"\A\s*r_\d+_\d+_\d+\s",
    ),
    "qmstp": _format(
        "structures.qmstp",
        "a graph with costs on pairs of edges",
        "qmst qbst",
        ".qmstp",
        _line(r"set\s+Edges\s*:="),
    ),
    "lp": _format(
        "models.solver_files",
        "a model in CPLEX LP form",
        "model qubo",
        ".lp",
        r"(?i)\A(\s*\\.*\n)*\s*(min|max)imi[sz]e\b",
        "lp",
        comments="\\",
    ),
    "mps": _format(
        "models.solver_files",
        "the same in MPS form",
        "model qubo",
        ".mps",
        r"(?m)^ROWS\s*$",
        "mps",
        comments="*",
    ),
    "qplib": _format(
        "models.qplib",
        "a model of the QPLIB library; a product counts half",
        "model qubo",
        ".qplib",
        r"(?im)^[ \t]*[LDCQ][CBMIG][NBLDCQ]\b.*\n(\s*[!%#].*\n)*\s*(min|max)imi[sz]e\b",
        written_by="models.qplib_writer",
        comments="!",
    ),
    "opb": _format(
        "models.opb",
        "pseudo-Boolean sums of products",
        "model qubo",
        ".opb .wbo",
        r"\A\s*(\*.*\n\s*)*(\*\s*#variable=|soft\s*:"
        r"|m(in|ax)\s*:\s*[+-]?\d+\s+~?x\d+\b|[+-]?\d+\s+~?x\d+\b[^;=]*=[^;]*;)",
        written_by=None,
        comments="*",
    ),
    "image": _format(
        "applications.image",
        "a picture: PNG, JPEG, BMP, TIFF",
        "binarization",
        ".png .jpg .jpeg .bmp .tif .tiff .pgm",
        r"\A.PNG\r?\n",
    ),
}
