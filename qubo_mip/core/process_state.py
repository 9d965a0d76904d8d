"""Changing what belongs to the whole process, when calls in several threads may overlap."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

Change = Callable[[], AbstractContextManager[object]]


def shared_by_threads(change: Change) -> Change:
    """Decorator: the first block to begin makes the change, and the last to end undoes it.

    If each undid its own, a block could save, and later restore, the state that another had set.
    """
    lock, undo, blocks = threading.RLock(), ExitStack(), 0

    @contextmanager
    def shared() -> Iterator[None]:
        nonlocal blocks
        with lock:
            if not blocks:
                undo.enter_context(change())
            blocks += 1
        try:
            yield
        finally:
            with lock:
                blocks -= 1
                if not blocks:
                    undo.close()

    return shared
