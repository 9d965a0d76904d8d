"""How the modules depend on each other."""

import ast
from pathlib import Path

import grimp
import networkx as nx

import qubo_mip


def test_no_imports_run_in_a_circle():
    """Imports inside functions and those for type checking count too."""
    imports = grimp.build_graph("qubo_mip", cache_dir=None)
    graph = nx.DiGraph({m: imports.find_modules_directly_imported_by(m) for m in imports.modules})
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []


def test_only_the_judge_gives_a_status():
    """Nothing else can say "optimal" or "infeasible", or make a result."""
    package, users = Path(qubo_mip.__file__).parent, set()
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            called = node.func if isinstance(node, ast.Call) else None
            names_a_proof = getattr(node, "attr", None) in ("OPTIMAL", "INFEASIBLE")
            if names_a_proof and getattr(node.value, "id", None) != "SCIP_RESULT":
                users.add(path.relative_to(package).as_posix())
            if getattr(called, "id", None) in ("Result", "Status"):
                users.add(path.relative_to(package).as_posix())
            if getattr(called, "id", None) == "replace":
                assert "status" not in [keyword.arg for keyword in node.keywords], path
    assert users == {"search/judge.py"}
