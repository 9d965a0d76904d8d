"""Watching a worker process from outside, where no fault of a run can reach."""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

import psutil

from qubo_mip.comparison.task import RunFields, Task

_POLL_SECONDS = 0.02
_SECONDS_TO_COMPILE = 600
_GRACE_SECONDS = 5
_MOST_KEPT_MB = 150
"""A worker that keeps more than this beyond its first run is replaced."""
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

_idle: "queue.SimpleQueue[_Worker]" = queue.SimpleQueue()
_busy: dict["_Worker", object] = {}


def run_isolated(task: Task, caller: object = None) -> RunFields:
    """Any executor may call this, on any machine."""
    worker = _a_worker(task.conditions.threads)
    _busy[worker] = caller
    try:
        fields = worker.run(task)
    finally:
        del _busy[worker]
    _idle.put(worker)
    return task.record(**fields)


def interrupt_workers(caller: object) -> bool:
    """Ask those that work for this caller to hand in what they have. False if there are none."""
    own = [worker for worker, owner in list(_busy.items()) if owner == caller]
    for worker in own:
        worker.send(None)
    return bool(own)


def close_workers(caller: object) -> None:
    """End the idle workers, and those that work for this caller."""
    for worker, owner in list(_busy.items()):
        if owner == caller:
            worker.kill()
    with suppress(queue.Empty):
        while True:
            _idle.get_nowait().close()


def _a_worker(threads: int) -> "_Worker":
    """An idle one if it will do, since they are slow to start."""
    with suppress(queue.Empty):
        while True:
            worker = _idle.get_nowait()
            if worker.threads == threads and worker.is_fresh():
                return worker
            worker.close()
    return _Worker(threads)


class _Worker:
    def __init__(self, threads: int) -> None:
        self.threads, self._first_mb, self._sending = threads, 0.0, threading.Lock()
        settings = dict.fromkeys(_THREAD_COUNTS, str(threads))
        # The user's formulation may come from any module that the caller can import.
        settings["PYTHONPATH"] = os.pathsep.join(path or os.getcwd() for path in sys.path)  # noqa: PTH109
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = psutil.Popen(
            [sys.executable, "-P", "-m", "qubo_mip.comparison.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | settings,
            start_new_session=True,  # Ctrl-C is for the caller alone
        )
        self._replies: queue.SimpleQueue[RunFields | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def is_fresh(self) -> bool:
        return self._process.poll() is None and self._megabytes() <= self._first_mb + _MOST_KEPT_MB

    def kill(self) -> None:
        with suppress(psutil.Error):
            self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        self._errors.close()
        with suppress(OSError):
            self._process.stdin.close()

    def send(self, task: Task | None) -> None:
        """None stands for Ctrl-C."""
        with self._sending, suppress(OSError, ValueError):
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()

    def run(self, task: Task) -> RunFields:
        self.send(task)
        fields: RunFields = {}
        allowed = 1.1 * task.conditions.time_limit + _GRACE_SECONDS
        deadline, peak = time.monotonic() + _SECONDS_TO_COMPILE, 0.0
        cap = task.conditions.memory_limit_mb or 0.8 * psutil.virtual_memory().total / 2**20
        while not fields.pop("is_done", False):
            peak = max(peak, self._megabytes())
            if peak > cap:
                fields |= self._ended("memory_limit", f"it took over {cap:,.0f} MB")
            elif time.monotonic() > deadline:
                fields |= self._ended("hard_time_limit", f"it did not stop within {allowed:.1f} s")
            else:
                with suppress(queue.Empty):
                    reply = self._replies.get(timeout=_POLL_SECONDS)
                    fields |= self._ended("crashed", self._last_words()) if reply is None else reply
                    is_compiling = fields.pop("is_compiling", False)
                    deadline = time.monotonic() + (_SECONDS_TO_COMPILE if is_compiling else allowed)
        self._first_mb = self._first_mb or min(self._megabytes(), 300)
        if fields.get("stop") == "time_limit":  # a solver may still be inside an LP
            self.kill()
        return fields | {"peak_memory_mb": round(peak)}

    def _ended(self, stop: str, reason: str) -> RunFields:
        self.kill()
        return {"is_done": True, "stop": stop, "reason": reason}

    def _last_words(self) -> str:
        with suppress(psutil.TimeoutExpired):
            self._process.wait(1)
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - 300))
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return ": ".join(
            [f"its process ended with the code {self._process.returncode}", *lines[-1:]]
        )

    def _megabytes(self) -> float:
        try:
            return float(self._process.memory_info().rss) / 2**20
        except psutil.Error:
            return 0.0

    def _listen(self) -> None:
        with self._process.stdout as stream, suppress(EOFError, pickle.UnpicklingError, OSError):
            while True:
                self._replies.put(pickle.load(stream))
        self._replies.put(None)
