"""The command line as a process, which is warned or killed."""

import json
import signal
import subprocess
import sys
import time
from random import Random

import pytest

import qubo_mip as qm
from tests.long_runs.cases import long_qap

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals"),
]

# The process writes all the time, so that a kill is likely to meet a write.
MAIN = """
from qubo_mip.core.checkpoints import store
store._SHORTEST_INTERVAL = store._SHARE_OF_THE_RUN = store._INTERVALS_PER_WRITE = 0.001
from qubo_mip.cli import main
main()
"""


@pytest.fixture(scope="module")
def optimum():
    return qm.solve(long_qap()).objective


@pytest.fixture
def start(tmp_path):
    """Start a solve, and return once it has written its checkpoint anew."""
    file, path = tmp_path / "problem.json", tmp_path / "run.checkpoint"
    qm.write(long_qap(), file)

    def written():
        return path.stat().st_mtime_ns if path.exists() else None

    def start():
        before = written()
        command = [sys.executable, "-c", MAIN, "solve", file, "--checkpoint", path, "--json"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE)
        while written() == before and process.poll() is None:
            time.sleep(0.005)
        return process

    return start


def test_kills_at_random_moments(start, optimum, tmp_path):
    random, options = Random(0), {"checkpoint": tmp_path / "run.checkpoint"}
    for _ in range(4):
        with start() as process:
            time.sleep(random.uniform(0.3, 1.2))
            process.kill()
        glance = qm.solve(long_qap(), time_limit=0, **options)
        assert glance.bound is None or glance.bound <= optimum
    result = qm.solve(long_qap(), **options)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("warning", [signal.SIGTERM, signal.SIGINT])
def test_a_warning_saves_the_search(start, optimum, warning):
    with start() as process:
        process.send_signal(warning)
        result = json.loads(process.stdout.read())
    assert (process.returncode, result["stop"]) == (130, "interrupted")
    assert "the checkpoint holds" in result["notes"][-1]
    with start() as process:
        result = json.loads(process.stdout.read())
    assert (result["status"], result["objective"]) == ("optimal", optimum)
