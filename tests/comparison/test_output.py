import csv
import json
import math
import shutil
from pathlib import Path

import pytest

import qubo_mip as qm
from qubo_mip.comparison import summary

SAMPLE = Path(__file__).parents[1] / "samples" / "runs_v1.jsonl"
AWKWARD = '=<img src=x onerror="document.title=1">_50%|\\input{x}'


def renamed(name):
    return qm.Comparison(run | {"instance": name} for run in qm.Comparison.load(SAMPLE).runs[:3])


def written(table, path):
    table.write(path)
    return path.read_text()


def test_names_stay_text(tmp_path):
    table = renamed(AWKWARD)
    for page in (written(table, tmp_path / "r.html"), table._repr_html_()):
        assert "<img" not in page and "&lt;img" in page
    assert r"\_50\%\textbar{}\textbackslash{}input\{x\}" in written(table, tmp_path / "r.tex")
    assert r"&gt;\_50%\|\\input" in written(table, tmp_path / "r.md")
    row, *_ = csv.DictReader(written(table, tmp_path / "r.csv").splitlines())
    assert (row["instance"], row["objective"]) == (f"'{AWKWARD}", str(table.runs[0]["objective"]))


def test_the_mean_and_the_profile():
    model = qm.Comparison.load(SAMPLE).runs[0]

    def run(instance, solver, seconds, status="optimal"):
        options = model["options"] | {"solver": solver, "time_limit": 8}
        return {
            **model,
            "instance": instance,
            "options": options,
            "seconds": seconds,
            "status": status,
        }

    runs = [run("a", "scip", 1), run("b", "scip", 2, "feasible")]
    runs += [run("a", "highs", 3), run("b", "highs", 7)]
    highs, scip = every = summary.standings(runs)
    assert (highs.solved, highs.mean_seconds) == (2, pytest.approx(math.sqrt(4 * 8) - 1))
    assert (scip.solved, scip.mean_seconds) == (1, pytest.approx(math.sqrt(2 * 9) - 1))
    assert summary.time_ratios(every) == ({highs.configuration: [1, 3], scip.configuration: [1]}, 2)


@pytest.mark.parametrize(
    ("shift", "status", "words"),
    [
        (0, "optimal", None),
        (-1, "optimal", "is known"),
        (-1, "best_known", "is known"),
        (1, "optimal", "known to have the optimum"),
        (1, "best_known", None),
        (0, "infeasible", "known to have no solution"),
    ],
)
def test_known_values(shift, status, words, tmp_path):
    first, path = qm.Comparison.load(SAMPLE).runs[0], tmp_path / "known.csv"
    path.write_text(f"status,path,value\n{status},qubo/small.sparse,{first['objective'] + shift}\n")
    warnings = qm.Comparison.load(SAMPLE, known=path).warnings
    assert warnings == [] if words is None else words in warnings[0]


def test_mean_gaps_are_over_the_instances_that_all_formulations_share(tmp_path):
    first = qm.Comparison.load(SAMPLE).runs[0] | {"objective": -100, "bound": None}

    def run(instance, formulation, lp_bound):
        options = first["options"] | {"formulation": formulation}
        fields = {"instance": instance, "lp_bound": lp_bound, "root_bound": None}
        return first | fields | {"options": options}

    runs = [run("a", "cut", -110), run("a", "glover", -120)]
    runs += [run("b", "cut", -900), run("b", "glover", None)]
    qm.Comparison(runs).write(tmp_path / "report.html")
    bars = (tmp_path / "report.html").read_text().partition('class="bars"')[2]
    assert "</i>10.0%" in bars and "</i>20.0%" in bars


def test_report_command_draws_without_solving(run, tmp_path):
    path = Path(shutil.copy(SAMPLE, tmp_path))
    status, output, _ = run("report", path, "--json")
    assert (status, len(json.loads(output)["runs"])) == (0, len(SAMPLE.read_text().splitlines()))
    assert "Performance profile" in path.with_suffix(".html").read_text()
    status, _, error = run("report", path, "--table", tmp_path / "table.doc")
    assert status == 2 and ".tex" in error


def test_a_browser_sorts_the_table(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    runs = qm.Comparison.load(SAMPLE).runs
    qm.Comparison([*runs, runs[0] | {"instance": AWKWARD}]).write(tmp_path / "report.html")
    rows = sorted(run["rows"] for run in [*runs, runs[0]] if run["rows"] is not None)

    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.set_viewport_size({"width": 390, "height": 800})
        page.goto((tmp_path / "report.html").as_uri())
        heading = page.locator("#runs th", has_text="rows")
        cells = page.locator(f"#runs td:nth-child({heading.evaluate('th => th.cellIndex + 1')})")
        for expected in (rows, rows[::-1]):
            heading.click()
            assert [int(text) for text in cells.all_inner_texts() if text] == expected
        assert page.title() == "Comparison" and len(requests) == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
