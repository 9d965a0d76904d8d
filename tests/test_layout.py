"""How the modules depend on each other."""

import grimp
import networkx as nx


def test_no_imports_run_in_a_circle():
    """Imports inside functions and those for type checking count too."""
    imports = grimp.build_graph("qubo_mip", cache_dir=None)
    graph = nx.DiGraph({m: imports.find_modules_directly_imported_by(m) for m in imports.modules})
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
