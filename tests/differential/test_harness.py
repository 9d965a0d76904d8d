"""The harness itself: its oracle is right, its checks reject, and its runner survives."""

import itertools
import math
import os
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pyomo.environ as pyo
import pytest

from . import checks
from .families import FAMILIES
from .loaded import loaded_faults
from .oracle import (
    Column,
    Extended,
    Mixed,
    NoSolutionError,
    Row,
    Sieve,
    SoftLimit,
    ZeroOne,
    minima,
    points,
)
from .runner import Runner
from .styles import SMALL, STYLES, Draw
from .written import Written

# Choose at most one of two: the values are 0, -3 and -4.
ORACLE = ZeroOne(
    sign=1, costs=[-3, -4], labels="ab", terms=[((0,), -3), ((1,), -4)], conflicts=[(0, 1)]
)
RIGHT = {"status": "optimal", "stop": "completed", "solution": ["b"], "objective": -4, "bound": -4}
WORSE = {"solution": ["a"], "objective": -3}


def _kinds(changes, oracle=ORACLE, **context):
    faults = checks.result_faults(oracle, SimpleNamespace(**RIGHT | changes), **context)
    return [fault.partition(":")[0] for fault in faults]


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        (WORSE | {"bound": -3}, "false optimal"),
        ({"status": "infeasible", "solution": None, "objective": None}, "false infeasible"),
        ({"solution": ["a", "b"], "objective": -7, "bound": -7}, "no solution"),
        ({"objective": -5, "bound": -5}, "wrong objective"),
        ({"status": "feasible", "objective": -3.9999999999999996}, "misrounded objective"),
        (WORSE | {"status": "feasible", "bound": -3.9999999999999996}, "invalid bound"),
        (WORSE | {"status": "feasible", "stop": "gap_limit"}, "gap not reached"),
        ({"bound": -5}, "wrong status"),
    ],
)
def test_a_doctored_result_is_rejected(changes, kind):
    assert _kinds({}, gap=0.1) == []
    assert _kinds(changes, gap=0.1) == [kind]


def test_progress_and_start_are_checked():
    assert _kinds({}, history=[SimpleNamespace(bound=-3.5)]) == ["invalid progress bound"]
    assert _kinds(WORSE | {"status": "feasible"}, start=["b"]) == ["start lost"]


def test_only_a_solver_may_be_contradicted():
    notes = ["a solution contradicts the bound of SCIP", "a solution contradicts the roof dual"]
    assert len(list(checks.note_faults(SimpleNamespace(notes=notes)))) == 1


@pytest.mark.parametrize(
    ("worse", "better", "passes"),
    [
        (10**15 + 1, 10**15, False),
        (5000.000002, 5000.000001, False),
        (1 / 3 + 1e-10, 1 / 3, True),
        (1 / 3 + 1e-9, 1 / 3, False),
    ],
)
def test_the_margin_follows_the_data(worse, better, passes):
    terms = [((0,), -better), ((1,), -worse)]
    oracle = replace(ORACLE, costs=[worse, better], terms=terms)
    claim = {"solution": ["a"], "objective": -better, "bound": -better}
    assert (_kinds(claim, oracle) == []) == passes


def test_decimals_tie_in_their_decimal_reading():
    terms = [((0,), 0.3), ((1,), 0.1), ((1,), 0.2)]
    oracle = replace(ORACLE, sign=-1, costs=[0.1, 0.2, 0.3], terms=terms)
    assert oracle.optimum > 0.3
    assert _kinds({"solution": ["a"], "objective": 0.3, "bound": 0.3}, oracle) == []


@pytest.mark.parametrize("style", STYLES)
def test_the_minimisers_agree_with_plain_enumeration(style):
    draw, size = Draw(0, style, "small", "min", SMALL), 9
    keys = [(i,) for i in range(size)] + draw.pairs(size, 0.8)
    costs = [int(Fraction(cost) * 2**120) for cost in draw.costs(len(keys))]
    terms = dict(zip(keys, costs, strict=True))
    least = min(minima.total(terms, x) for x in itertools.product((0, 1), repeat=size))
    for x in (
        minima.least_sum(terms, points.subsets(size)),
        minima.least_by_halves(terms, size),
        minima.least_by_elimination(terms, [], 0, range(size)),
    ):
        assert minima.total(terms, x) == least


@pytest.mark.parametrize("family", ["mstc", "qbst", "qbkp", "kpc", "maxsat"])
def test_the_optimum_is_the_best_value(family):
    for seed, style in enumerate(STYLES):
        draw = Draw(seed, style, "small", ("min", "max")[seed % 2], SMALL)
        oracle = FAMILIES[family](draw).oracle
        if len(oracle.labels) > 13:
            continue
        values = []
        for x in itertools.product((0, 1), repeat=len(oracle.labels)):
            try:
                values.append(oracle.value(oracle.solution(x)))
            except NoSolutionError:
                continue
        assert oracle.optimum == (min if oracle.sign == 1 else max)(values, default=None)


@pytest.mark.parametrize("family", ["qbst", "qmst", "qbkp"])
@pytest.mark.parametrize("most", [2, None])
def test_the_optimum_with_added_costs_is_the_best_value(family, most):
    for seed, sense in enumerate(["min", "max"] * 2):
        problem = FAMILIES[family](Draw(seed, "small", "small", sense, SMALL)).oracle
        soft = SoftLimit({k: k for k in range(5)}, 1, 2, most, 3 * problem.sign, is_integer=True)
        added = {(): 7, (0,): -9, (1, 2): 20}
        oracle = Extended(sign=problem.sign, costs=[], problem=problem, added=added, soft=soft)
        values = [
            oracle.value((problem.solution(x), excess))
            for x in problem.listed.tolist()
            for excess in range(1 + (most or 5))
            if soft.row_at(excess).holds(x)
        ]
        assert oracle.optimum == (min if sense == "min" else max)(values, default=None)


@pytest.mark.parametrize("family", ["quadratic-rows", "near-misses", "further-columns"])
def test_the_sieve_agrees_with_plain_enumeration(family):
    compared = 0
    for seed, style in enumerate([*STYLES] * 6):
        draw = Draw(seed, style, ("small", "real")[seed % 2], ("min", "max")[seed // 2 % 2], SMALL)
        sieve = FAMILIES[f"program-{family}"](draw).oracle
        integers = [column for column in sieve.columns.values() if column.is_integer]
        reals = {(name,) for name, column in sieve.columns.items() if not column.is_integer}
        is_bounded = all(None not in (column.lower, column.upper) for column in integers)
        are_apart = all(len(reals & row.weights.keys()) <= 1 for row in sieve.rows)
        if is_bounded and are_apart and math.prod(c.upper - c.lower + 1 for c in integers) <= 256:
            data = {field.name: getattr(sieve, field.name) for field in fields(Mixed)}
            assert sieve.optimum == Mixed(**data).optimum
            compared += 1
    assert compared >= 5


@pytest.mark.parametrize(
    ("values", "objective", "kinds"),
    [
        ((1, 1, 1), -2, []),
        ((1, 1, 1), -3, ["loaded values miss the objective"]),
        ((1, 0, 1), -2, ["loaded values break a row"]),
        ((1, 1, None), 0, ["loaded values break a row"]),
        ((0.5, 0, 0), 0, ["loaded value outside its domain"]),
    ],
)
def test_doctored_loaded_values_are_rejected(values, objective, kinds):
    columns, row = dict.fromkeys("aby", Column(0, 1)), Row({("a", "b"): 1, ("y",): -1}, 0, 0)
    data = {"terms": {("y",): -2}, "rows": [row], "decisions": ("a", "b")}
    model = Written(Sieve(sign=1, costs=[-2], columns=columns, **data)).model
    for variable, value in zip(model.component_data_objects(pyo.Var), values, strict=True):
        variable.set_value(value, skip_validation=True)
    assert [fault.partition(":")[0] for fault in loaded_faults(model, objective)] == kinds


def test_the_oracle_imports_nothing_of_the_package():
    code = "import sys, tests.differential.oracle; sys.exit('qubo_mip' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=True)


@pytest.mark.slow
def test_the_runner_survives_a_crash():
    with closing(Runner(60, os._exit)) as runner:
        for code in (3, 4):
            assert runner.run(code).faults == [f"crash: the process ended with code {code}"]


def test_the_runner_survives_a_hang():
    with closing(Runner(0.1, time.sleep)) as runner:
        assert runner.run(60).faults == ["hang: no answer in 0.1 s"]
