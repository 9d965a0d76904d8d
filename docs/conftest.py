import doctest

import pytest

from tests.adapters.licences import gurobi_or_none

collect_ignore = ["reference.md", "tools"]  # the examples of the reference are tested in the source


@pytest.fixture(autouse=True)
def _gurobi_only_with_a_licence(request):
    """A page has its examples for Gurobi last. Asking also gets Gurobi's banner out of the way."""
    examples = request.node.dtest.examples
    for k, example in enumerate(examples):
        if example.source.startswith("import gurobipy") and gurobi_or_none() is None:
            for later in examples[k:]:
                later.options[doctest.SKIP] = True


@pytest.fixture(autouse=True)
def _the_tutorial_writes_into_a_folder_of_its_own(request, tmp_path, monkeypatch):
    if request.path.name == "tutorial.md":
        monkeypatch.chdir(tmp_path)
