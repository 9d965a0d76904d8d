import numpy as np
import pytest

import qubo_mip as qm
from qubo_mip.core.problem import data_of
from qubo_mip.generators.pardalos_rodgers import GKA


def test_gka_instances_equal_the_public_files(data):
    compared = 0
    for name in GKA:
        path = data / "biqmac_qubo" / f"{name}.sparse"
        if path.exists():
            ours, public = data_of(qm.generate(name)).polynomial, data_of(qm.read(path)).polynomial
            assert all(map(np.array_equal, ours.as_literals(), public.as_literals())), name
            compared += 1
    assert (len(GKA), compared > 30) == (45, True)


@pytest.mark.parametrize(
    ("name", "optimum"), [("1a", 3414), ("10b", 154), ("4c", 7398), ("1d", 6333)]
)
def test_gka_reaches_the_published_optimum(name, optimum):
    result = qm.solve(qm.generate("gka", name=name))
    assert (result.status, result.objective) == ("optimal", -optimum)


@pytest.mark.parametrize(("width", "height"), [(1, 1), (2, 3), (3, 3), (5, 4)])
@pytest.mark.parametrize(("penalty", "weight", "share"), [(10, 1, 0.1), (4, 3, 0.4)])
def test_palubeckis_plants_the_optimum(width, height, penalty, weight, share):
    parameters = {"width": width, "height": height, "penalty": penalty, "weight": weight}
    result = qm.solve(qm.generate("palubeckis", share=share, **parameters))
    assert (result.status, result.objective) == (
        "optimal",
        (penalty - weight) * (width * height) ** 2,
    )


@pytest.mark.parametrize(
    ("kind", "parameters", "shown"),
    [
        ("torus", {"side": 4, "dimensions": 3}, "64 variables, 192 pairs"),
        ("ising-chain", {"size": 12}, "12 variables, 66 pairs"),
        ("hamilton", {"size": 30, "cycles": 1, "low": 1, "field": 5}, "31 variables, 60 pairs"),
        ("qcp", {"size": 10}, "max, 10 variables, 45 pairs"),
        ("pardalos-rodgers", {"size": 10, "density": 1, "low": 1}, "10 variables, 45 pairs"),
        ("max2sat", {"size": 20}, "20 variables"),
    ],
)
def test_shape_and_seed(kind, parameters, shown):
    one, same, other = (qm.generate(kind, seed, **parameters) for seed in (0, 0, 1))
    assert shown in repr(one)
    coefficients = [
        data_of(problem).polynomial.as_literals()[2].tolist() for problem in (one, same, other)
    ]
    assert coefficients[0] == coefficients[1] != coefficients[2]


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        ("gka11d", {}, "unknown instance"),
        ("torus", {}, "missing a required argument: 'side'"),
        ("qcp", {"size": 5, "density": 2}, "density must be a number from 0 to 1"),
        ("palubeckis", {"width": 2, "height": 2, "penalty": 1}, "penalty must be"),
    ],
)
def test_bad_parameters(kind, parameters, message):
    with pytest.raises(qm.InputError, match=message):
        qm.generate(kind, **parameters)
