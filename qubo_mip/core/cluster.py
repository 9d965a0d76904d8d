"""The connection to a Dask cluster. Once it stands, no call waits for the network."""

import asyncio
import math
import secrets
import time
from collections import Counter
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.extras import optional_module
from qubo_mip.core.result import Progress

_CONNECTING_SECONDS = 10
_SECONDS_BETWEEN_ROLL_CALLS, _SECONDS_FOR_A_ROLL_CALL = 0.25, 30
_SECONDS_BETWEEN_NEWS = 0.5


@contextmanager
def dask_client(scheduler: Any) -> Iterator[Any]:
    """For an address, a cluster or a client. A client of the user's stays open."""
    distributed = optional_module("distributed", "cluster")
    if isinstance(scheduler, distributed.Client):
        if scheduler.status != "running":
            raise InputError(f"cannot use the Dask client: it is {scheduler.status}")
        yield scheduler
        return
    address = getattr(scheduler, "scheduler_address", scheduler)
    if not isinstance(address, str) or not address:
        raise InputError(f"the scheduler is the address of one, or a Dask client, not {address!r}")
    try:
        client = distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot use the scheduler at {address}: {error}") from None
    with client:
        yield client


class Cluster:
    def __init__(self, client: Any, progress: Callable[[Progress], None] | None) -> None:
        self._client, self._progress = client, progress
        self._workers: dict[str, int] = {}
        self._called_at = self._told_at = -math.inf
        self._roll_call: Future[dict[str, int]] | None = None
        self._latest = Progress(0.0, None, None, None, workers=0, open_nodes=0)
        self.nodes_by_worker: Counter[str] = Counter()
        self.notes: list[str] = []

    def workers(self) -> dict[str, int]:
        """The threads of each, as last heard. There are none while the scheduler is silent."""
        call, waited = self._roll_call, time.monotonic() - self._called_at
        if call is not None and (call.done() or waited > _SECONDS_FOR_A_ROLL_CALL):
            has_failed = call.cancel() or call.cancelled() or call.exception() is not None
            self._workers, self._roll_call = {} if has_failed else call.result(), None
        elif call is None and waited > _SECONDS_BETWEEN_ROLL_CALLS:
            self._roll_call, self._called_at = self._started(self._threads()), time.monotonic()
        return self._workers

    def submit(self, worker: str, function: Callable[..., Any], *arguments: object) -> Future[Any]:
        """Cancelling the future withdraws the task."""
        return self._started(self._result(worker, function, arguments))

    def show(self, progress: Progress) -> None:
        """The run's `progress` function: the user's, with what the cluster does."""
        workers, open_nodes = self._latest.workers, self._latest.open_nodes
        self._latest = replace(progress, workers=workers, open_nodes=open_nodes)
        if self._progress is not None:
            self._progress(self._latest)

    def tell(self, seconds: float, workers: int, open_nodes: int) -> None:
        self._latest = replace(
            self._latest, seconds=seconds, workers=workers, open_nodes=open_nodes
        )
        if time.monotonic() > self._told_at + _SECONDS_BETWEEN_NEWS:
            self._told_at = time.monotonic()
            self.show(self._latest)

    async def _threads(self) -> dict[str, int]:
        return dict(await self._client.nthreads(asynchronous=True))

    async def _result(self, worker: str, function: Callable[..., Any], arguments: Any) -> Any:
        key = f"qubo_mip-{secrets.token_hex(16)}"
        task = self._client.submit(function, *arguments, key=key, workers=[worker])
        loop, is_done = asyncio.get_running_loop(), asyncio.Event()
        # A `gather` that is cancelled while it waits would leave a traceback in the log.
        task.add_done_callback(lambda _: loop.is_closed() or loop.call_soon_threadsafe(is_done.set))
        try:
            await is_done.wait()
            return await self._client.gather(task, asynchronous=True)
        finally:
            task.release()

    def _started(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        try:
            return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)
        except (RuntimeError, AttributeError) as error:  # the client has been closed
            coroutine.close()
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed
