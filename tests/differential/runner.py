"""Runs cases in a child process, so that a crash or a hang is one more fault."""

import faulthandler
import multiprocessing
import signal
import warnings

from .cases import run_case
from .trial import Outcome


def _serve(connection, function):
    faulthandler.enable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    warnings.simplefilter("error", RuntimeWarning)  # as under pytest
    try:
        while True:
            connection.send(function(connection.recv()))
    except (EOFError, BrokenPipeError):
        return


class Runner:
    def __init__(self, patience, function=run_case):
        self._patience, self._function, self._child = patience, function, None

    def run(self, case):
        if self._child is None:
            context = multiprocessing.get_context("spawn")
            self._connection, far_end = context.Pipe()
            self._child = context.Process(
                target=_serve, args=(far_end, self._function), daemon=True
            )
            self._child.start()
            far_end.close()
        try:
            self._connection.send(case)
            if self._connection.poll(self._patience):
                return self._connection.recv()
            fault = f"hang: no answer in {self._patience:g} s"
        except (EOFError, ConnectionError):
            self._child.join()
            fault = f"crash: the process ended with code {self._child.exitcode}"
        self.close()
        return Outcome(faults=[fault])

    def close(self):
        if self._child is not None:
            self._child.kill()
            self._child.join()
            self._connection.close()
            self._child = None
