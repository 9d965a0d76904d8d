import itertools
import math

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qubo_mip as qm

polynomials = st.dictionaries(
    st.lists(st.sampled_from("abcdef"), max_size=5).map(tuple), st.integers(-4, 4), max_size=9
)


def values(terms, labels):
    points = (
        dict(zip(labels, x, strict=True)) for x in itertools.product((0, 1), repeat=len(labels))
    )
    return [(sum(c * math.prod(x[v] for v in key) for key, c in terms.items()), x) for x in points]


@settings(max_examples=150)
@given(terms=polynomials, best=st.sampled_from([min, max]))
def test_optimum_in_the_users_variables(terms, best):
    problem = qm.Qubo(terms, offset=2, sense=best.__name__)
    table = values(terms, sorted({v for key in terms for v in key}))
    result = qm.solve(problem)
    assert (result.status, result.objective) == ("optimal", 2 + best(value for value, _ in table))
    assert (result.objective - 2, result.solution) in table
    assert all(problem.evaluate(x) == 2 + value for value, x in table)


@given(terms=polynomials.map(lambda terms: terms | {("a", "b", "c"): -3}))
def test_helpers_stay_right_under_added_rows(terms):
    model = qm.build(qm.Qubo(terms))
    model.choice = pyo.Constraint(expr=model.x["a"] + model.x["b"] == 1)
    table = values(terms, sorted({v for key in terms for v in key}))
    best = min(value for value, x in table if x["a"] + x["b"] == 1)
    assert qm.solve(model).objective == qm.solve(model, method="mip").objective == best


def test_one_long_product():
    problem = qm.Qubo({tuple(range(40)): -100} | {(i,): 1 for i in range(40)})
    assert qm.solve(problem).objective == -60


def test_key_that_is_no_tuple():
    with pytest.raises(qm.InputError, match="must be a tuple of labels, but one is 'a'"):
        qm.Qubo({"a": 1, ("a", "b", "c"): 2})
