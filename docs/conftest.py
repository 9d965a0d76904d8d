import doctest

import pytest

from tests.adapters.licences import gurobi_or_none


@pytest.fixture(autouse=True)
def _gurobi_only_with_a_licence(request):
    """A page has its examples for Gurobi last. Asking also gets Gurobi's banner out of the way."""
    examples = request.node.dtest.examples
    for k, example in enumerate(examples):
        if example.source.startswith("import gurobipy") and gurobi_or_none() is None:
            for later in examples[k:]:
                later.options[doctest.SKIP] = True
