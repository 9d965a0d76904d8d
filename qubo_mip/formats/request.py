"""What a reader is given."""

from dataclasses import dataclass
from pathlib import Path

from qubo_mip.core.errors import InputError
from qubo_mip.formats.lines import Lines


@dataclass(frozen=True)
class Request:
    path: Path
    text: str
    problem: str | None
    instance: int | None
    sense: str | None
    """Replaces the format's own sense."""

    def lines(self, comments: tuple[str, ...] = ("#",)) -> Lines:
        return Lines(self.path, self.text, comments)

    def chosen_instance(self, count: int) -> int:
        """Which of the file's instances is meant, from 1."""
        if self.instance is None and count > 1:
            raise InputError(
                f"{self.path} holds {count} instances: choose one, from 1 to {count}, "
                "with --instance (in Python, instance=)"
            )
        if (self.instance or 1) > count:
            holds = f"{count} instance" + "s" * (count != 1)
            raise InputError(
                f"{self.path} holds {holds}, so there is no instance {self.instance or 1}"
            )
        return self.instance or 1
