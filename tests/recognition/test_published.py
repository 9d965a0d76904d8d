"""Public files with rows, of each kind, against their published optima."""

import pytest

import qubo_mip as qm

OPTIMA = {
    "qplib_rows/QPLIB_0067.qplib": -110942,
    "qplib_rows/QPLIB_3402.qplib": 224416,
    "qplib_rows/QPLIB_3714.qplib": 1183,
    "qplib_rows/QPLIB_3815.qplib": -65,
    "qplib_rows/QPLIB_3834.qplib": 3760.715066,
    "qplib_rows/QPLIB_5935.qplib": 4758,
    "opb/QPLIB_3762.opb": -296,
    "opb/QPLIB_7144.opb": 813,
}


@pytest.mark.parametrize("name", OPTIMA)
def test_published_optimum(name, data):
    problem = qm.read(data / name)
    result = qm.solve(problem)
    assert (result.status, result.objective) == ("optimal", pytest.approx(OPTIMA[name], abs=1e-6))
    assert problem.evaluate(result.solution) == result.objective
