"""The process that does the runs, one after another. It talks in pickles over its own pipes."""

import _thread
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any

from qubo_mip.comparison.measure import measure
from qubo_mip.core.errors import InputError


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver or the user's code prints must stay out of the replies
    tasks: queue.Queue[Any] = queue.Queue()
    lock = threading.Lock()

    def listen() -> None:
        try:
            while True:
                if (task := pickle.load(requests)) is None:
                    _thread.interrupt_main()
                else:
                    tasks.put(task)
        finally:
            os._exit(0)  # nobody waits for the answer any more

    def tell(fields: dict[str, Any]) -> None:
        with lock:
            pickle.dump(fields, replies)
            replies.flush()

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = tasks.get()
        tell({})
        try:
            fields = measure(task, tell)
        except InputError as error:
            fields = {"stop": "not_applicable", "reason": str(error)}
        except MemoryError:
            fields = {"stop": "memory_limit", "reason": "it ran out of memory"}
        except Exception as error:
            fields = {"stop": "crashed", "reason": f"{type(error).__name__}: {error}"}
        sys.stdout.flush()
        tell(fields | {"is_done": True})


if __name__ == "__main__":
    main()
