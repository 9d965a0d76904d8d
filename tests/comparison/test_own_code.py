"""A stored run of the user's own code counts for as long as that code stays the same."""

import hashlib
import inspect
import os
import runpy
import sys
from pathlib import Path

import pytest

import qubo_mip as qm
from qubo_mip.comparison.grid import _instance
from qubo_mip.comparison.own_code import formulation_hash
from tests.comparison.formulations import chatty
from tests.test_start import python

HELPERS = """
import dataclasses, enum, functools, logging, re, threading
from random import shuffle
import numpy as np

SCALE, UNUSED = 101, 900
TABLE = {"a": [np.array([102.0])], "b": {"x", "y", "z", frozenset("abc"), 103}}
LOG, LOCK, PATTERN = logging.getLogger("rows"), threading.Lock(), re.compile("104")

def deep(k=105, *, key=106):
    return deep(k - 1) if k else [SCALE for _ in TABLE], LOG, LOCK, PATTERN, shuffle

def wrap(function):
    @functools.wraps(function)
    def wrapper(): return function() + 107
    return wrapper

@wrap
def wrapped(): return 108

@functools.cache
def remembered(): return 109

def times(factor): return lambda: factor

class Kind(enum.Enum):
    ONE = 110

class Base:
    limit = 111
    def inherited(self): return 112

@dataclasses.dataclass
class Builder(Base):
    size: int
    @property
    def rows(self): return 113
    @staticmethod
    def columns(): return 114
    @functools.cached_property
    def cells(self): return 115
    def __call__(self, problem): return Kind.ONE

closure, bound, builder = times(116), Builder(117).inherited, Builder(118)
partial = functools.partial(times, 119)

def late(): return 120

def unused(): return 901
"""
OWN = """
import own_helpers
from own_helpers import builder, wrapped

def formulation(problem):
    from own_helpers import late
    def rule(): return own_helpers.deep(), own_helpers.remembered(), wrapped(), builder(problem)
    return rule, own_helpers.closure, own_helpers.bound, own_helpers.partial, late, problem.unused
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Load the formulation anew, with one number in its helpers changed."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "own.py").write_text(OWN)

    def load(number=0):
        (tmp_path / "own_helpers.py").write_text(HELPERS.replace(str(number or "none"), "7777"))
        sys.modules.pop("own_helpers", None)
        return runpy.run_path(str(tmp_path / "own.py"))["formulation"]

    yield load
    sys.modules.pop("own_helpers", None)


@pytest.mark.parametrize("number", [*range(101, 121), 900, 901])
def test_the_hash_follows_what_the_formulation_reaches(number, load):
    before = formulation_hash(load())
    assert (formulation_hash(load(number)) == before) == (number >= 900)


def test_the_hash_is_the_same_in_every_process(load, tmp_path):
    load()
    code = (
        "import own, qubo_mip.comparison.own_code as c; print(c.formulation_hash(own.formulation))"
    )
    folders = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
    assert len({python(code, PYTHONPATH=folders, PYTHONHASHSEED=k).stdout for k in "123"}) == 1


def test_a_function_that_stands_alone_keeps_the_hash_of_its_stored_runs():
    text = inspect.getsource(chatty) + "([], None)"
    assert formulation_hash(chatty) == hashlib.sha256(text.encode()).hexdigest()


def test_a_function_inside_a_problem_counts_too(load):
    def hash_with(number):
        load(number)
        return _instance("", qm.Submodular(sys.modules["own_helpers"].deep, "ab")).hash

    assert hash_with(0) == hash_with(900) != hash_with(101)


@pytest.mark.slow
def test_a_run_is_repeated_after_a_change_to_a_helper(tmp_path):
    def matrix():
        return [[cost]]

    def own(problem):
        return qm.build(qm.Qubo(matrix()), "standard")

    path, bounds = tmp_path / "runs.jsonl", []
    for cost in (-1, -1, -2):  # noqa: B007 (the helper reads it)
        table = qm.compare(qm.Qubo([[-1]]), own, relaxation_only=True, output=path)
        bounds.append(table.runs[0]["lp_bound"])
    assert (bounds, path.read_text().count("\n")) == ([-1, -1, -2], 2)
