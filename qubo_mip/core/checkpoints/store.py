"""What a solve has achieved, written to its file from time to time and at its end."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from qubo_mip.core.checkpoints.digest import digest
from qubo_mip.core.checkpoints.file import read_checkpoint, write_checkpoint
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import check_writable

_SHORTEST_INTERVAL, _LONGEST_INTERVAL, _SHARE_OF_THE_RUN = 1.0, 300.0, 0.1
_INTERVALS_PER_WRITE = 100
"""An interval is at least this many times the last write. In a growing tree the next is longer."""


class Checkpoint:
    """An entry's key is the digest of all that it holds for, so it cannot meet the wrong data."""

    def __init__(self, path: Path) -> None:
        check_writable(path)
        self.path, self.is_resumed = path, path.exists()
        self._target = path.absolute()  # the working folder may change during the solve
        self._problem, self._entries = read_checkpoint(path) if self.is_resumed else ("", {})
        self._sources: dict[str, Callable[[], Any]] = {}
        self._is_over = threading.Event()
        self._writer = threading.Thread(target=self._write_at_intervals, name="qubo_mip checkpoint")
        self.failure: str | None = None
        """Why the last write failed. The solve goes on, since it may well finish."""

    @property
    def is_open(self) -> bool:
        return self._writer.ident is not None

    def open_for(self, *problem: object) -> None:
        """The first call names the user's problem. Later ones, for its restatements, do nothing."""
        if self.is_open:
            return
        own = digest(*problem)
        if self.is_resumed and own != self._problem:
            raise InputError(
                f"{self.path} is the checkpoint of another problem, or of this one in another "
                "order. It was left as it is; to start afresh, remove it or name another file"
            )
        self._problem = own
        self._writer.start()

    def saved(self, key: str) -> Any:
        """None if there is no such entry."""
        return self._sources[key]() if key in self._sources else self._entries.get(key)

    def follow(self, key: str, source: Callable[[], Any]) -> None:
        """From now on the entry is what the source returns. Any thread may call it."""
        self._sources[key] = source
        self._entries.pop(key, None)

    def entries(self) -> dict[str, Any]:
        earlier = self._entries.copy()
        return earlier | {key: source() for key, source in self._sources.copy().items()}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: object, __: object) -> None:
        if self.is_open:
            self._is_over.set()
            self._writer.join()
            if not isinstance(error, InputError):
                self._write()

    def _write_at_intervals(self) -> None:
        began, interval = time.monotonic(), _SHORTEST_INTERVAL
        while not self._is_over.wait(interval):
            before = time.monotonic()
            self._write()
            now = time.monotonic()
            usual = min(_SHARE_OF_THE_RUN * (now - began), _LONGEST_INTERVAL)
            interval = max(_SHORTEST_INTERVAL, usual, _INTERVALS_PER_WRITE * (now - before))

    def _write(self) -> None:
        try:
            write_checkpoint(self._target, self._problem, self.entries())
        except InputError as error:
            self.failure = str(error)
        else:
            self.failure = None
