import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
EXPECTED_OUTPUT = {
    "graph_bisection.py": "optimal: a bisection cuts a weight of 61",
    "degree_limited_tree.py": "with degrees up to 3: 3019 (optimal)",
    "assignment_on_a_budget.py": "moving 6 places in all: 76 (optimal)",
    "portfolio.py": "optimal: utility 25.28",
    "bounds_and_export.py": "ground state energy: -",
    "assignment_with_conflicts.py": "optimal at cost 13",
    "knapsack_with_conflicts.py": "['tent', 'stove', 'map'] are worth 24",
    "tree_with_conflicts.py": "the plain minimum spanning tree violates",
    "bandwidth.py": "bandwidth 5 (optimal)",
    "facility_layout.py": "as a QUBO: the same",
    "own_formulation.py": "half_sums    highs   optimal",
    "guard_the_streets.py": "guards at ['mill', 'well', 'farm']",
    "guest_list.py": "invite ['aunt', 'neighbour']; wishes of weight 6",
    "cluster_points.py": "sizes [15, 15, 15]",
    "exam_timetable.py": "3 slots (optimal)",
    "halftone.py": "white: 0.5 of the pixels",
    "circuit_layout.py": "wire length 3,",
    "plant_location.py": "dca: optimal, open [6, 8, 16, 17, 18]",
    "own_model.py": "optimal 17",
    "spread_out_sites.py": "optimal: no two of the",
    "max_cut.py": "networkx agrees: True",
}


@pytest.mark.slow
@pytest.mark.parametrize("example", sorted(path.name for path in ROOT.glob("examples/*.py")))
def test_example(example, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / example), run_name="__main__")
    assert EXPECTED_OUTPUT[example] in capsys.readouterr().out


def test_exported_models_are_current():
    written = dict(runpy.run_path(str(ROOT / "models" / "write_models.py"))["exports"]())
    stored = {path: path.read_text() for path in ROOT.glob("models/*/*.lp")}
    assert stored == written, "run python models/write_models.py"
