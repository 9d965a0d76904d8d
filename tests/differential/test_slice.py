"""A fixed slice of the cases: a few of each family, each style and each route."""

import itertools

import pytest

from .cases import cases, run_case
from .families import FAMILIES
from .routes import ROUTES
from .styles import STYLES
from .tally import report


def _check(first_seed, count, **wanted):
    runs = ((case, run_case(case)) for case in cases(first_seed, **wanted))
    applicable = itertools.islice((run for run in runs if run[1] is not None), count)
    reports = [report(case, outcome) for case, outcome in applicable if outcome.faults]
    assert not reports, "\n".join(reports)


@pytest.mark.parametrize("family", FAMILIES)
def test_family(family):
    _check(0, 4, family=family)


@pytest.mark.parametrize("style", STYLES)
def test_style(style):
    _check(10_000, 4, style=style)


@pytest.mark.parametrize("route", ROUTES)
def test_route(route):
    _check(20_000, 4, route=route)
