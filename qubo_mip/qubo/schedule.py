"""Sharing the time and the threads of a run among the independent parts of a problem."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed

from qubo_mip.core.blas import single_threaded_blas
from qubo_mip.core.result import Stop
from qubo_mip.core.run import Run
from qubo_mip.qubo.parts import Part

Work = Callable[[Part, Run], None]

_LOPSIDED_SHARE = 0.6


def work_on(parts: list[Part], work: Work, run: Run) -> None:
    """Share the time by size. A part that runs out of its share has another turn at the end.

    The parts go side by side, a thread each, unless one outweighs the rest and takes them all.
    """
    sizes = [part.polynomial.size for part in parts]
    is_lopsided = max(sizes, default=0) > _LOPSIDED_SHARE * sum(sizes)
    lanes = 1 if is_lopsided or run.options.log else min(run.threads, len(parts))
    turns = _Turns(parts, work, lanes)
    if lanes <= 1:
        turns.take(run)
        return
    with single_threaded_blas(), ThreadPoolExecutor(lanes, "qubo_mip part") as pool:
        try:
            narrow = run.on(run.threads // lanes)
            for lane in as_completed(pool.submit(turns.take, narrow) for _ in range(lanes)):
                lane.result()
        except BaseException:
            run.halt(Stop.INTERRUPTED)  # or the pool would wait for the other lanes
            raise


class _Turns:
    def __init__(self, parts: list[Part], work: Work, lanes: int) -> None:
        self._waiting, self._work, self._lanes = deque(parts), work, lanes
        self._size_left = sum(part.polynomial.size for part in parts)
        self._lock = threading.Lock()

    def take(self, run: Run) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    return
                part = self._waiting.popleft()
                share = run.share(self._lanes * part.polynomial.size / self._size_left)
            self._work(part, share)
            with self._lock:
                if part.stop == Stop.TIME_LIMIT and not part.closed and not run.stop:
                    self._waiting.append(part)
                else:
                    self._size_left -= part.polynomial.size
