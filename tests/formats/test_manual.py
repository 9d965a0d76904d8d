"""The examples in the manual's pages on formats mean what those pages say."""

import re
from pathlib import Path

import pytest

import qubo_mip as qm

DOCS = Path(__file__).parents[2] / "docs"
TEXT = (DOCS / "formats.md").read_text("utf-8") + (DOCS / "stored-files.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"(?ms)^```(\w+)\n(.*?)^```", TEXT))
QUBOS = ["biqmac", "orlib", "qbsolv", "coo", "bqpjson", "matrix", "lp", "qplib", "opb", "bqm"]
GRAPHS = ["rudy", "dimacs", "pace", "metis", "edgelist", "graphml", "gml"]
OPTIMA = {"wcnf": 3, "qaplib": 3 * 5 + 1 * 7, "qmstp": 6, "json": 7}


@pytest.mark.parametrize("format", EXAMPLES)
def test_example(format, tmp_path):
    path = tmp_path / f"example.{format}"
    path.write_text(EXAMPLES[format], "utf-8")
    if format in QUBOS:
        problem = qm.read(path, format)
        assert [problem.evaluate(x) for x in ([0, 0], [1, 0], [0, 1], [1, 1])] == [0, -4, 0, 2]
    elif format in GRAPHS:
        problem = qm.read(path, format, "vertex-cover")
        assert len(problem.labels) == 3 and qm.solve(problem).objective == 1
    else:
        assert qm.solve(qm.read(path, format)).objective == OPTIMA[format]
