import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking would take minutes of solves
    max_examples=int(os.environ.get("QUBO_MIP_EXAMPLES", 30)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public instances; tests that need it skip without it."""
    beside_checkout = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("QUBO_MIP_DATA", beside_checkout))
    if not folder.is_dir():
        pytest.skip("set QUBO_MIP_DATA to the folder of public instances")
    return folder
