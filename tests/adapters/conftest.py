import pytest

from tests.adapters.licences import gurobi_or_none


@pytest.fixture
def gp():
    return gurobi_or_none() or pytest.skip("it needs gurobipy, with a licence")
