"""A fixed slice of the cases: a few of each family, each style and each route."""

import itertools

import pytest

from .cases import cases, run_case
from .engines import ENGINES
from .families import FAMILIES, LISTED_STRUCTURES
from .routes import ROUTES
from .styles import STYLES
from .tally import report

pytestmark = pytest.mark.slow


def _check(first_seed, count, **wanted):
    runs = ((case, run_case(case)) for case in cases(first_seed, **wanted))
    applicable = list(itertools.islice((run for run in runs if run[1] is not None), count))
    reports = [report(case, outcome) for case, outcome in applicable if outcome.faults]
    assert not reports, "\n".join(reports)
    return [outcome for _, outcome in applicable]


@pytest.mark.parametrize("family", FAMILIES)
def test_family(family):
    _check(0, 4, family=family)


@pytest.mark.parametrize("style", STYLES)
def test_style(style):
    _check(10_000, 4, style=style)


@pytest.mark.parametrize("route", ROUTES)
def test_route(route):
    _check(20_000, 4, route=route)


@pytest.mark.parametrize("engine", ENGINES)
def test_engine(engine):
    _check(30_000, 4, family="program-*", route="written", engine=engine)


def test_the_tree_under_rows_branches():
    outcomes = _check(40_000, 30, family="program-*", route="written", engine="sdp")
    assert sum(outcome.branched for outcome in outcomes) >= 8


@pytest.mark.parametrize("family", LISTED_STRUCTURES)
def test_side_rows(family):
    _check(50_000, 3, family=family, route="side-rows-*")


@pytest.mark.parametrize("route", ["default", "model-row", "written", "matrices", "limit"])
def test_certificates(route):
    _check(60_000, 8, route=route, is_certified="True")
