import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from qubo_mip.cli import main
from qubo_mip.qubo import enumeration

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking would take minutes of solves
    max_examples=int(os.environ["QUBO_MIP_EXAMPLES"]),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def small_problems_reach_presolve(request, monkeypatch):
    """By default they would all be enumerated, which the differential tests cover."""
    if request.path.parent.name != "differential":
        monkeypatch.setattr(enumeration, "LARGEST_WITHOUT_KERNEL", 0)


@pytest.fixture(scope="session")
def data():
    """The folder of public instances; tests that need it skip without it."""
    beside_checkout = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("QUBO_MIP_DATA", beside_checkout))
    if not folder.is_dir():
        pytest.skip("set QUBO_MIP_DATA to the folder of public instances")
    return folder


@pytest.fixture
def run(capfd):
    """Run a command line; return its exit status, standard output and standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return ending.value.code, *capfd.readouterr()

    return run
