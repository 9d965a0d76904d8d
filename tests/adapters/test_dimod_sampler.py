import unittest

import dimod
import dimod.testing
import pytest

import qubo_mip as qm
from tests.adapters.test_dimod_models import LABELS, cqm_of, dqm_of, mixed
from tests.test_start import python


@dimod.testing.load_sampler_bqm_tests(qm.DimodSampler)
class TestByDimod(unittest.TestCase):
    def test_the_interface(self):
        dimod.testing.assert_sampler_api(qm.DimodSampler())
        assert isinstance(qm.DimodSampler(), dimod.PolySampler)


def bqm_of(vartype="SPIN"):
    return dimod.generators.gnp_random_bqm(LABELS, 0.8, vartype, random_state=3)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("wanted", [{"solutions": 7}, {"num_reads": 100}, {"seed": None}])
def test_the_samples_are_the_pool(vartype, wanted):
    bqm, count = bqm_of(vartype), next(iter(wanted.values())) or 1
    with qm.DimodSampler() as sampler:
        samples = sampler.sample(bqm, **wanted)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    energies = sorted(dimod.ExactSolver().sample(bqm).record.energy)[:count]
    assert samples.aggregate().record.energy == pytest.approx(energies)
    info = dimod.SampleSet.from_serializable(samples.to_serializable()).info
    assert (info["status"], info["gap"], info["pool_complete"]) == ("optimal", 0, count > 1)
    assert info["bound"] == pytest.approx(energies[0])


def test_under_composites():
    bqm = dimod.generators.ran_r(3, 6, seed=1)
    lowest = dimod.ExactSolver().sample(bqm).first.energy
    for sampler in (
        dimod.TruncateComposite(qm.DimodSampler(), 2),
        dimod.TrackingComposite(qm.DimodSampler()),
        dimod.StructureComposite(qm.DimodSampler(), list(bqm.variables), list(bqm.quadratic)),
    ):
        dimod.testing.assert_composite_api(sampler)
        assert sampler.sample(bqm, num_reads=3).first.energy == lowest
    h, J = {"a": 1}, {("a", "b", "c"): 2, ("b", "c"): -1}
    reducing = dimod.HigherOrderComposite(qm.DimodSampler())
    assert reducing.sample_hising(h, J, penalty_strength=10).first.energy == -4
    assert dimod.PolyScaleComposite(qm.DimodSampler()).sample_hising(h, J).first.energy == -4
    assert qm.DimodSampler().sample_hubo(J).first.energy == -1


@pytest.mark.parametrize("seed", range(4))
def test_constrained_and_discrete_models(seed):
    cqm, dqm = cqm_of(mixed(seed), LABELS), dqm_of(seed)
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    samples = qm.DimodSampler().sample_cqm(cqm, num_reads=3)
    assert samples.record.energy.tolist() == sorted(exact.record.energy)[:3]
    assert samples.record.is_feasible.all()
    lowest = dimod.ExactDQMSolver().sample_dqm(dqm).first
    assert qm.DimodSampler().sample_dqm(dqm).first.sample == lowest.sample


def test_real_values_and_no_solution():
    cqm = dimod.CQM()
    cqm.set_objective(dimod.Binary("x") - dimod.Real("r", upper_bound=2.5))
    assert qm.DimodSampler().sample_cqm(cqm).first.sample == {"x": 0, "r": 2.5}
    cqm.add_constraint(dimod.Binary("x") >= 2)
    samples = qm.DimodSampler().sample_cqm(cqm)
    assert (len(samples), samples.info["status"]) == (0, "infeasible")


def test_other_parameters():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="num_sweeps"):
        samples = qm.DimodSampler().sample(bqm_of(), num_sweeps=10, time_limit=60)
    assert samples.info["status"] == "optimal"
    with pytest.raises(qm.InputError, match="only one of them"):
        qm.DimodSampler().sample(bqm_of(), num_reads=2, solutions=3)
    with pytest.raises(qm.InputError, match="num_reads must be a whole number"):
        qm.DimodSampler().sample(bqm_of(), num_reads=0)


def test_it_is_a_sampler_whichever_is_imported_first():
    code = "from qubo_mip import *; import dimod; print(issubclass(DimodSampler, dimod.Sampler))"
    assert python(code).stdout == "True\n"


def test_without_dimod():
    code = (
        "import sys; sys.modules['dimod'] = None\n"
        "from qubo_mip import *\n"
        "try: DimodSampler()\n"
        "except InputError as error: print(error)"
    )
    assert "pip install 'qubo-mip[dimod]'" in python(code).stdout
