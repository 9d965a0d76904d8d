"""Results and problems as a notebook shows them."""

from dataclasses import replace

import networkx as nx
import pytest

import qubo_mip as qm
from qubo_mip.warmup.samples import SAMPLES


def test_a_large_result_is_a_short_table():
    result = qm.solve(qm.MaxCut(nx.grid_2d_graph(40, 40)), solutions=2)
    result = replace(result, notes=(*(f"row {k} " + "x + " * 99 for k in range(60)), "a <verdict>"))
    for shown in (repr(result), result._repr_html_()):
        assert len(shown) < 2000
        assert all(
            part in shown for part in ("optimal", "3120", "1600 entries", "57 more", "verdict")
        )
    assert "<verdict>" not in result._repr_html_()
    assert "row 59" in str(result)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_problem_is_a_short_table(name):
    problem = SAMPLES[name]()
    shown = problem._repr_html_()
    assert (shown.count("<tr>"), len(shown) < 700) == (4, True)
    assert f">{problem.sense}<" in shown


def test_labels_are_escaped():
    assert "&lt;b&gt;" in qm.Qubo({("<b>", "<b>"): 1})._repr_html_()
