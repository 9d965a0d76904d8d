import itertools

import numpy as np
import pytest

import qubo_mip as qm


def plant_location(seed, size=9, real=False):
    random = np.random.default_rng(seed)
    opening, serving = (
        random.integers(0, 25, size) / (3 if real else 1),
        random.integers(0, 20, (size, 12)),
    )
    return lambda plants: (
        opening[list(plants)].sum() + serving[list(plants)].min(axis=0, initial=40).sum()
    )


def least(function, size):
    subsets = (s for k in range(size + 1) for s in itertools.combinations(range(size), k))
    return min(function(frozenset(s)) for s in subsets)


@pytest.mark.slow
@pytest.mark.parametrize("order", range(4))
@pytest.mark.parametrize("seed", range(8))
def test_plant_location(seed, order):
    size = 8 + seed % 4
    cost = plant_location(seed, size, real=seed % 3 == 0)
    result = qm.solve(qm.Submodular(cost, range(size), sense="min"), method=f"dca:order={order}")
    assert (result.status, result.objective) == ("optimal", pytest.approx(least(cost, size)))
    assert cost(frozenset(result.solution)) == result.objective


@pytest.mark.parametrize("accuracy", [3, 30])
@pytest.mark.parametrize("seed", range(8))
def test_accuracy(seed, accuracy):
    cost = plant_location(seed, 11)
    problem = qm.Submodular(lambda plants: -cost(plants), range(11))
    result = qm.solve(problem, method=f"dca:accuracy={accuracy}")
    assert result.objective <= -least(cost, 11) <= result.bound <= result.objective + accuracy


def test_limit_and_start():
    cost = plant_location(0, 12)
    result = qm.solve(qm.Submodular(cost, range(12), "min"), time_limit=0, start=[3, 4])
    assert (result.status, result.solution) == ("feasible", [3, 4])
    assert result.bound <= least(cost, 12)


@pytest.mark.parametrize("size", [3, 30])
def test_function_that_is_not_submodular(size):
    with pytest.raises(qm.InputError, match="not submodular, as dca needs: adding"):
        qm.solve(qm.Submodular(lambda chosen: len(chosen) ** 2, range(size)))


def test_value_that_is_no_number():
    with pytest.raises(qm.InputError, match="must be finite"):
        qm.solve(qm.Submodular(lambda chosen: float("nan"), "ab"))
