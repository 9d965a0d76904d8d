"""How many nodes a task gets, and for how long."""

_SECONDS, _SECONDS_WHILE_SCARCE = 0.5, 0.02
_MOST_TASKS_A_SECOND = 100
_MOST_BYTES = 4_000_000


class Ration:
    """A task should fill its time, or its messages cost more than its work."""

    def __init__(self) -> None:
        self._batch = 1

    def next_task(self, waiting: int, out: int, threads: int) -> tuple[int, float]:
        """(nodes, seconds), given the waiting nodes, the tasks that are out, and all the threads.

        While there are too few nodes to go round, tasks are short, so that they soon make more; but
        never so short that they come back faster than they can be taken in.
        """
        seconds = _SECONDS if waiting >= threads else _SECONDS_WHILE_SCARCE
        nodes = max(1, min(self._batch, waiting // threads))
        return nodes, max(seconds, min(out, threads) / _MOST_TASKS_A_SECOND)

    def learn(self, nodes: int, untouched: int, is_exhausted: bool, size: int) -> None:
        """From a task of so many nodes and bytes."""
        if 2 * untouched > nodes or size > 2 * _MOST_BYTES:
            self._batch = max(1, min(self._batch, nodes) // 2)
        elif is_exhausted and nodes >= self._batch and size <= _MOST_BYTES:
            self._batch *= 2
