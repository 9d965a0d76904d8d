import pytest

from qubo_mip.cli import main


@pytest.fixture
def run(capfd):
    """Run a command line; return its exit status, standard output and standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return ending.value.code, *capfd.readouterr()

    return run
