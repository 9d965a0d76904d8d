"""The semidefinite bound under rows, against enumeration."""

import itertools

import numpy as np
import pytest

from qubo_mip.constrained.propagation import Propagator
from qubo_mip.constrained.relaxation import NodeRelaxations
from qubo_mip.core.arrays import FREE
from qubo_mip.core.run import Run
from qubo_mip.semidefinite.frame import Frame
from tests.constrained.programs import planted, program, solutions

NO_EXCLUSIONS = np.empty((0, 2), np.int64)


def after_rounds(relaxation, count):
    for _ in itertools.islice(relaxation.rounds(Run()), count):
        pass
    return relaxation


@pytest.mark.parametrize("share", [0, 0.3, 0.5, 1])
@pytest.mark.parametrize("seed", range(8))
def test_bounds_hold_along_a_dive_in_any_frame(seed, share):
    own, random = planted(seed), np.random.default_rng(seed)
    everything, warm = solutions(own), None
    energies = np.array([own.objective.energy(x) for x in everything])
    relaxations = NodeRelaxations(own, Frame.around(share), random)
    partial, target = np.full(own.size, FREE, np.int8), random.choice(everything)
    while (probed := Propagator(own).probe(partial)) and (probed[0] == FREE).any():
        partial = probed[0]
        relaxation = after_rounds(relaxations.at(*probed, warm), 1 + seed)
        is_inside = (everything[:, partial != FREE] == partial[partial != FREE]).all(axis=1)
        assert relaxation.bound <= energies[is_inside].min()
        if_fixed = relaxation.bounds_if_fixed(energies[is_inside].min() + 5)
        for x, energy in zip(everything[is_inside], energies[is_inside], strict=True):
            assert (if_fixed[x[relaxation.free], np.arange(len(relaxation.free))] <= energy).all()
        warm, partial = relaxation.warm_start(), partial.copy()
        partial[relaxation.free[0]] = target[relaxation.free[0]]


@pytest.mark.parametrize("seed", range(5))
def test_the_root_closes_a_small_cardinality_problem(seed):
    random = np.random.default_rng(seed)
    own = program(random.integers(-9, 10, (12, 12)), np.ones((1, 12)), 4, 4)
    root = NodeRelaxations(own, Frame.around(1 / 3), random).at(
        np.full(12, FREE, np.int8), NO_EXCLUSIONS, None
    )
    optimum = min(map(own.objective.energy, solutions(own)))
    assert optimum - 1 < after_rounds(root, 40).bound <= optimum


def test_equations_that_contradict_each_other_are_refuted_at_once():
    A = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1], [1, 1, 1, 1, 1, 1]]
    own = program(np.ones((6, 6), int), A, [1, 1, 3], [1, 1, 3])
    relaxations = NodeRelaxations(own, Frame.around(0.5), np.random.default_rng(0))
    assert relaxations.at(np.full(6, FREE, np.int8), NO_EXCLUSIONS, None).bound == np.inf
