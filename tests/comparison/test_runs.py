import itertools
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest

import qubo_mip as qm
from qubo_mip.comparison import isolation
from tests.comparison import formulations as faulty

MODELS = Path(__file__).parents[2] / "models"
QUBO = qm.read(MODELS / "qubo" / "small.sparse")
OPTIMUM = min(
    QUBO.evaluate(dict(zip(QUBO.labels, bits, strict=True)))
    for bits in itertools.product((0, 1), repeat=len(QUBO.labels))
)


@pytest.mark.slow
def test_by_default_every_formulation_runs_on_both_solvers():
    table = qm.compare(QUBO)
    runs = {(run["formulation"], run["solver"]): run for run in table.runs}
    assert runs.keys() == set(itertools.product(qm.formulations(QUBO), ["highs", "scip"]))
    for name in ("quadratic", "convex"):
        refused = runs.pop((name, "highs"))
        assert refused["stop"] == "not_applicable" and "HiGHS" in refused["reason"]
    for run in runs.values():
        assert (run["status"], run["objective"], run["bound"]) == ("optimal", OPTIMUM, OPTIMUM)
        assert run["peak_memory_mb"] > 0 and run["history"][-1][1:] == [OPTIMUM, OPTIMUM]
        assert run["build_seconds"] + run["solve_seconds"] == pytest.approx(run["seconds"])
    pairs, standard = sum(len(term) == 2 for term in QUBO.terms), runs["standard", "highs"]
    assert (standard["columns"], standard["rows"]) == (len(QUBO.labels) + pairs, 3 * pairs)
    assert standard["nonzeros"] == 7 * pairs
    assert standard["lp_bound"] == pytest.approx(-17.5)
    assert standard["lp_bound"] <= standard["root_bound"] <= OPTIMUM
    assert not table.warnings


def test_methods_seeds_and_other_families_on_an_executor():
    problems = {
        "cycle": qm.MaxCut(nx.cycle_graph(7)),
        "tree": qm.mstc(nx.path_graph(3), [((0, 1), (1, 2))]),
    }
    with ThreadPoolExecutor(1) as pool:
        table = qm.compare(problems, methods=["default", "enumerate"], seeds=[3, 4], executor=pool)
    assert [(run["objective"], run["seed"]) for run in table.runs[:4]] == [(6, 3), (6, 4)] * 2
    assert [run["status"] for run in table.runs[4:6]] == ["infeasible"] * 2
    assert [run["stop"] for run in table.runs[6:]] == ["not_applicable"] * 2


def test_relaxation_only_solves_nothing():
    table = qm.compare(qm.MaxCut(nx.cycle_graph(3)), ["standard", "triangle"], relaxation_only=True)
    assert [(run["lp_bound"], run["objective"]) for run in table.runs] == [(3, None), (2, None)]


@pytest.mark.slow
def test_each_failure_is_a_row_and_the_rest_go_on(monkeypatch):
    monkeypatch.setattr(isolation, "_GRACE_SECONDS", 1)
    expected = {
        faulty.raising: ("crashed", "KeyError: 'no such row'"),
        faulty.no_model: ("not_applicable", "not a Pyomo model"),
        faulty.crashing: ("crashed", "ended with the code"),
        faulty.sleeping: ("hard_time_limit", "did not stop"),
        faulty.greedy_for_memory: ("memory_limit", "900 MB"),
    }
    table = qm.compare(QUBO, [*expected, faulty.chatty], "highs", 3, memory_limit=900, jobs=2)
    for run, (stop, words) in zip(table.runs, expected.values(), strict=False):
        assert (run["status"], run["stop"]) == ("unknown", stop) and words in run["reason"]
    assert table.runs[-1]["objective"] == OPTIMUM


def test_a_wrong_formulation_is_flagged():
    with pytest.warns(UserWarning, match="too_tight on highs says optimal at 0, but"):
        table = qm.compare(QUBO, [faulty.too_tight, "glover"], "highs")
    assert "CONTRADICTION" in str(table) and table.to_pandas()["contradicted"].all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"problems": []}, "no problem"),
        ({"formulations": ["standart"]}, "standard"),
        ({"formulations": {"glover": faulty.chatty}}, "two formulations"),
        ({"formulations": [faulty.chatty], "presolve": True}, "of your own"),
        ({"solvers": ["gurobi"]}, "highs"),
        ({"methods": ["tabu"], "relaxation_only": True}, "no relaxation"),
        ({"time_limit": float("inf")}, "finite"),
        ({"memory_limit": 0}, "positive"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": 2, "scheduler": "tcp://127.0.0.1:1"}, "exclude each other"),
        ({"known": 3}, "known"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(arguments, words):
    with pytest.raises(qm.InputError, match=words):
        qm.compare(**{"problems": QUBO, **arguments})
